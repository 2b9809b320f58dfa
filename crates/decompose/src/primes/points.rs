//! The primes of an ideal with finitely many zeros: one for each factor of a rational parametrization.

use premas_algebra::{Poly, UniPoly};
use premas_cluster::{Cancel, Executor};
use premas_groebner::Error::Unlucky;
use premas_groebner::{Component, GradedBasis, parametrize};
use premas_modular::lanes::{Field, Lanes};
use premas_modular::tower::Tower;
use premas_modular::{Group, Lifted, Lifter, Primes};

use super::slice::factors_of;
use crate::Error;
use crate::generic::span::{Span, monic, supports};

pub(super) fn points(ideal: &GradedBasis, seed: u64, executor: &mut Executor) -> Result<Vec<GradedBasis>, Error> {
    let cancel = &executor.cancel_token();
    let found = parametrize(ideal.nvars(), ideal.polynomials(), seed, executor)?;
    let factors = factors_of(&found, cancel)?;
    if factors.len() == 1 && found.components[0].multiplicity == 1 {
        return Ok(vec![ideal.clone()]);
    }
    let seed = premas_modular::problem_seed(ideal, seed);
    factors.iter().map(|(part, factor)| prime(&found.components[*part], factor, seed, cancel)).collect()
}

/// The ideal of the points over an irreducible factor, lifted from its bases modulo primes.
fn prime(part: &Component, factor: &UniPoly, seed: u64, cancel: &Cancel) -> Result<GradedBasis, Error> {
    let nvars = part.numerators.len();
    let mut primes = Primes::new(seed);
    let mut lifting = None;
    let mut batches = 0;
    loop {
        let field = &Field::new(primes.batch());
        let mut span = span_of(part, factor, field).ok_or(Unlucky)?;
        cancel.spend(span.work() + (nvars + 1) as u64 * part.poly.to_poly(1, 0).words() * 8)?;
        let (steps, tails) = span.staircase();
        let supports = supports(&steps);
        let groups = || supports.iter().map(|support| Group { length: support.len() - 1, after: None }).collect();
        let (known, lifter) = lifting.get_or_insert_with(|| (supports.clone(), Lifter::new(groups())));
        if *known != supports {
            return Err(Unlucky.into());
        }
        let tails = field.export(tails);
        for (lane, prime) in field.primes().into_iter().enumerate().filter(|(lane, _)| field.alive() >> lane & 1 == 1) {
            lifter.push(prime, tails.iter().map(|value| value.0[lane]).collect());
        }
        batches += 1;
        // The attempts grow rarer, so that those that fail cost a fixed share.
        if batches % (1 << (u32::ilog2(batches).saturating_sub(2))) == 0
            && let Some(lifted) = lifter.attempt(cancel)?
        {
            let poly = |(support, Lifted { numerators, denominator }): (Vec<Vec<u32>>, Lifted)| {
                Poly::from_terms(nvars, support.into_iter().zip([denominator].into_iter().chain(numerators)))
                    .into_primitive()
            };
            return Ok(GradedBasis::of_reduced(nvars, supports.into_iter().zip(lifted).map(poly).collect()));
        }
    }
}

/// The coordinates modulo the factor, unless the primes are unlucky.
fn span_of<'a>(part: &Component, factor: &UniPoly, field: &'a Field) -> Option<Span<'a>> {
    let image = |poly: &UniPoly| Vec::from_iter(poly.coefficients().iter().map(|value| field.of_integer(value)));
    let mut tower = Tower::new(field);
    tower.push(monic(field, image(factor)));
    let element = |coefficients: Vec<Lanes>| field.divide(&coefficients, tower.level(0)).1;
    let inverse = tower.inverse(&element(field.derivative(&image(&part.poly)))).ok()?;
    let coordinate = |(numerator, denominator)| {
        let mut value = tower.mul(&element(image(numerator)), &inverse);
        field.scale(&mut value, field.inverse(field.of_integer(denominator)));
        value
    };
    let coordinates = part.numerators.iter().zip(&part.denominators).map(coordinate).collect();
    Some(Span::new(tower, coordinates))
}
