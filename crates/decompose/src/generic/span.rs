//! The reduced grevlex basis of a field's ideal, as the first linear relations among its monomials (Buchberger and Möller).

use premas_algebra::Echelon;
use premas_modular::lanes::{Field, Lanes};
use premas_modular::monomials::{Order, divides};
use premas_modular::tower::Tower;
use serde::{Deserialize, Serialize};

/// A monomial other than 1, as the product of an earlier normal one and an unknown.
#[derive(PartialEq, Serialize, Deserialize)]
pub(crate) struct Step {
    exponents: Vec<u32>,
    pub parent: usize,
    pub unknown: usize,
    pub is_normal: bool,
}

/// For each polynomial of the basis, its leading monomial and then the normal ones below that, from 1 up.
pub(crate) fn supports(steps: &[Step]) -> Vec<Vec<Vec<u32>>> {
    let mut normal = vec![vec![0; steps[0].exponents.len()]];
    let mut found = Vec::new();
    for step in steps {
        match step.is_normal {
            true => normal.push(step.exponents.clone()),
            false => found.push([std::slice::from_ref(&step.exponents), &normal].concat()),
        }
    }
    found
}

/// The span of the normal monomials so far, in one field.
pub(crate) struct Span<'a> {
    tower: Tower<&'a Field>,
    unknowns: Vec<Vec<Lanes>>,
    normal: Vec<Vec<Lanes>>,
    echelon: Echelon<&'a Field>,
}

impl<'a> Span<'a> {
    /// The unknowns are elements of the tower's lowest level.
    pub fn new(tower: Tower<&'a Field>, unknowns: Vec<Vec<Lanes>>) -> Self {
        let field = *tower.field();
        let one = tower.one(1);
        let mut echelon = Echelon::new(field);
        echelon.insert(&one);
        Self { tower, unknowns, normal: vec![one], echelon }
    }

    pub fn work(&self) -> u64 {
        let size = self.tower.size(1) as u64;
        (size + self.unknowns.len() as u64) * (8 * size * size + 200)
    }

    /// The relation of a normal monomial times an unknown, ending in 1. If there is none, the product is normal too.
    pub fn relation(&mut self, parent: usize, unknown: usize) -> Option<Vec<Lanes>> {
        let product = self.tower.mul(&self.normal[parent], &self.unknowns[unknown]);
        let relation = self.echelon.insert(&product);
        self.normal.extend(relation.is_none().then_some(product));
        relation
    }

    /// The normal and the leading monomials, in rising order, and the relations without their last entries.
    pub fn staircase(&mut self) -> (Vec<Step>, Vec<Lanes>) {
        let mut tails = Vec::new();
        let count = self.unknowns.len();
        let multiples = |monomial: &[u32], parent: usize| {
            let times = |unknown: usize| {
                let mut exponents = monomial.to_vec();
                exponents[unknown] += 1;
                Step { exponents, parent, unknown, is_normal: false }
            };
            Vec::from_iter((0..count).map(times))
        };
        let mut open = multiples(&vec![0; count], 0);
        let mut steps: Vec<Step> = Vec::new();
        while let Some(next) =
            (0..open.len()).min_by(|&a, &b| Order::Grevlex.compare(&open[a].exponents, &open[b].exponents))
        {
            let mut step = open.swap_remove(next);
            let is_repeated = steps.last().is_some_and(|last| last.exponents == step.exponents);
            if is_repeated || steps.iter().any(|lead| !lead.is_normal && divides(&lead.exponents, &step.exponents)) {
                continue;
            }
            let relation = self.relation(step.parent, step.unknown);
            step.is_normal = relation.is_none();
            tails.extend(relation.iter().flat_map(|relation| &relation[..relation.len() - 1]));
            if step.is_normal {
                open.extend(multiples(&step.exponents, self.normal.len() - 1));
            }
            steps.push(step);
        }
        (steps, tails)
    }
}

pub(crate) fn monic(field: &Field, mut poly: Vec<Lanes>) -> Vec<Lanes> {
    let inverse = field.inverse(poly[poly.len() - 1]);
    field.scale(&mut poly, inverse);
    poly
}
