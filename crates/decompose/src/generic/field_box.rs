//! The grevlex bases of the fields in a fibre, as a black box.
//!
//! At a point of the symbols, the lowest unknown takes another value at each solution, and a factor of its polynomial
//! cuts out one field. Its basis comes from linear algebra (`span`).
//! The basis is far shorter than the field's chain, and has no discriminant in its denominators.

use premas_algebra::Poly;
use premas_cluster::{Cancel, Executor};
use premas_groebner::Error::Unlucky;
use premas_groebner::Terms;
use premas_modular::interpolation::{BlackBox, Fractions, Kinds, PolynomialsAtPoints, Values, interpolate};
use premas_modular::lanes::{Field, Lanes};
use premas_modular::tower::Tower;
use serde::{Deserialize, Serialize};

use super::fibre::Fibre;
use super::span::{Span, Step, monic, supports};
use super::symbols::Symbolic;
use super::tower_box::TowerBox;
use crate::Error;

#[derive(Serialize, Deserialize)]
pub(super) struct FieldBox {
    towers: TowerBox,
    fields: Vec<(Factor, Vec<Step>)>,
}

/// An irreducible factor of a tower's lowest polynomial.
#[derive(Serialize, Deserialize)]
pub(super) struct Factor {
    pub tower: usize,
    /// Polynomials in the symbols, by rising power of the lowest unknown.
    pub coefficients: Vec<Poly>,
}

/// The basis of each factor's field, in the unknowns above the lowest, with coefficients in the symbols.
pub(super) fn bases(
    system: &Symbolic,
    fibre: &Fibre,
    factors: Vec<Factor>,
    seed: u64,
    executor: &mut Executor,
) -> Result<Vec<Vec<Terms<Poly>>>, Error> {
    let cancel = &executor.cancel_token();
    let towers = TowerBox::new(system, fibre, &[(0, system.unknowns.len() - 1)]);
    let field = &fibre.field();
    let point = Vec::from_iter(fibre.values.iter().map(|&(_, value)| field.import(Lanes::splat(value))));
    let at_point = towers.towers(field, cancel)(&point)?.ok_or(Unlucky)?;
    let mut fields = Vec::new();
    for factor in factors {
        let values = PolynomialsAtPoints::new(field, factor.coefficients.iter()).at(&point).collect();
        let mut span = span_over(&at_point[factor.tower], values);
        cancel.spend(span.work())?;
        fields.push((factor, span.staircase().0));
    }
    drop(at_point);
    let supports = Vec::from_iter(fields.iter().map(|(_, steps)| supports(steps)));
    let found = interpolate(FieldBox { towers, fields }, seed, u64::MAX, executor);
    let mut found = found.map_err(premas_groebner::Error::from)?.into_iter();
    let poly = |(support, Fractions { numerators, denominator }): (Vec<Vec<u32>>, Fractions)| -> Terms<Poly> {
        support.into_iter().zip([denominator].into_iter().chain(numerators)).collect()
    };
    Ok(supports.into_iter().map(|supports| supports.into_iter().zip(found.by_ref()).map(poly).collect()).collect())
}

/// The span in the part of a tower, linear above its lowest level, that lies over a factor of that level.
fn span_over<'a>(whole: &Tower<&'a Field>, factor: Vec<Lanes>) -> Span<'a> {
    let field = *whole.field();
    let tower = whole.with_factor(0, monic(field, factor));
    let value = |level: usize| tower.level(level)[..tower.size(1)].iter().map(|&value| field.neg(value)).collect();
    let unknowns = (1..tower.height()).map(value).collect();
    Span::new(tower, unknowns)
}

impl BlackBox for FieldBox {
    const KINDS: Kinds = Kinds { degrees: "field.degrees", pilot: "field.pilot", lines: "field.lines" };

    fn parameters(&self) -> usize {
        self.towers.parameters()
    }

    fn groups(&self) -> Vec<usize> {
        self.fields.iter().flat_map(|(_, steps)| supports(steps)).map(|support| support.len() - 1).collect()
    }

    fn modulo<'a>(&'a self, field: &'a Field, cancel: &'a Cancel) -> impl Fn(&[Lanes]) -> Values + 'a {
        let towers = self.towers.towers(field, cancel);
        let factors = PolynomialsAtPoints::new(field, self.fields.iter().flat_map(|(own, _)| &own.coefficients));
        move |point| {
            let Some(towers) = towers(point)? else { return Ok(None) };
            cancel.spend(factors.cost())?;
            let mut coefficients = factors.at(point);
            let mut values = Vec::new();
            for (factor, steps) in &self.fields {
                let own = coefficients.by_ref().take(factor.coefficients.len()).collect();
                let mut span = span_over(&towers[factor.tower], own);
                cancel.spend(span.work())?;
                for step in steps {
                    match span.relation(step.parent, step.unknown) {
                        None if step.is_normal => {}
                        Some(relation) if !step.is_normal => values.extend(&relation[..relation.len() - 1]),
                        _ => return Ok(None),
                    }
                }
            }
            Ok(Some(values))
        }
    }
}
