//! Random formulas and points. Small sparse polynomials make for many degenerate cases.

use premas_algebra::{Formula, Integer, Poly, Quantifier, Rational, Relation, Rng};
use premas_numeric::real_algebraic::Point;

use super::oracle;

pub struct Shape {
    pub nvars: usize,
    pub degree: u64,
}

impl Shape {
    /// A polynomial in the variables below `known`.
    pub fn poly(&self, rng: &mut Rng, known: usize) -> Poly {
        let term = |index| {
            let mut exponents = vec![0; self.nvars];
            for factor in 0..rng.below(self.degree + 1).max(u64::from(index == 0)) {
                exponents[if index == 0 && factor == 0 { known - 1 } else { rng.below(known as u64) as usize }] += 1;
            }
            (exponents, Integer::from([-2, -1, -1, 1, 1, 2, 3][rng.below(7) as usize]))
        };
        Poly::from_terms(self.nvars, (0..3).map(term).collect::<Vec<_>>())
    }

    pub fn atom(&self, rng: &mut Rng, known: usize) -> Formula {
        use Relation::*;
        let relation = [Less, LessEqual, Equal, Equal, NotEqual, GreaterEqual, Greater][rng.below(7) as usize];
        Formula::Atom(self.poly(rng, known), relation)
    }

    /// A formula whose free variables are below `known`, and which binds the others.
    pub fn formula(&self, rng: &mut Rng, known: usize, atoms: u64) -> Formula {
        if known < self.nvars && (known == 0 || atoms <= 2 || rng.below(3) > 0) {
            let quantifier = if rng.below(3) > 0 { Quantifier::Exists } else { Quantifier::ForAll };
            return Formula::Quantified(quantifier, vec![known], self.formula(rng, known + 1, atoms).into());
        }
        if atoms == 1 {
            return self.atom(rng, known);
        }
        let left = if rng.below(4) > 0 { self.atom(rng, known) } else { self.formula(rng, known, 1) };
        let right = self.formula(rng, known, atoms - 1);
        match rng.below(10) {
            0 => Formula::Iff(left.into(), right.into()),
            1 => Formula::Or(vec![Formula::Not(left.into()), right]),
            2 | 3 => Formula::Or(vec![left, right]),
            _ => Formula::And(vec![left, right]),
        }
    }
}

/// Points of some dimension: a rational one, then ones on and between the boundaries that the polynomials make.
pub fn points(rng: &mut Rng, polys: &[Poly], dimension: usize, count: usize) -> Vec<Point> {
    let levels: Vec<_> = (0..dimension).map(|level| oracle::projection(polys, level)).collect();
    let point = |index| {
        let mut point = Point::default();
        for factors in &levels {
            let simple: Vec<Poly> = factors.iter().filter(|factor| factor.total_degree() <= 6).cloned().collect();
            let mut samples = oracle::stack(&simple, &mut point);
            let coordinate = match index % 4 {
                0 => Rational::new(rng.between(-9, 9).into(), rng.between(1, 3).into()).into(),
                _ => samples.swap_remove(rng.below(samples.len() as u64) as usize),
            };
            point = oracle::over(&point, coordinate, |point| point.clone());
        }
        point
    };
    (0..count).map(point).collect()
}
