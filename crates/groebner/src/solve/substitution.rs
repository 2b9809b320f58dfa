//! The proof that a parametrization solves a system, where Krawczyk's test does not serve.

use premas_algebra::{Poly, UniPoly};
use premas_cluster::{Cancel, Cancelled};

use crate::Component;

/// The most products of words for one component.
const MOST_WORK: u64 = 3_000_000_000;

/// Whether each equation, at the component's fractions and cleared of them, is shown to be a multiple of its polynomial.
pub(super) fn solves_exactly(component: &Component, equations: &[Poly], cancel: &Cancel) -> Result<bool, Cancelled> {
    let slope = component.poly.derivative();
    if component.poly.gcd(&slope).degree() > 0 {
        return Ok(false);
    }
    let scale = component.denominators.iter().fold(1.into(), |all, next| next.lcm(&all));
    let numerator = |(poly, own): (&UniPoly, _)| poly.to_poly(1, 0).scale(&scale.div_exact(own));
    let numerators: Vec<Poly> = component.numerators.iter().zip(&component.denominators).map(numerator).collect();
    let denominator = slope.to_poly(1, 0).scale(&scale);
    let modulus = component.poly.primitive().to_poly(1, 0);
    let check = |cancel: &Cancel| {
        for equation in equations {
            let (degree, mut sum) = (equation.total_degree(), Poly::zero(1));
            for (exponents, value) in equation.terms() {
                let missing = degree - exponents.iter().sum::<u32>();
                let mut term = Poly::constant(1, value);
                for (base, exponent) in numerators.iter().zip(exponents).chain([(&denominator, missing)]) {
                    for _ in 0..exponent {
                        cancel.spend(term.product_cost(base))?;
                        term = term * base;
                    }
                }
                sum = sum + term;
            }
            if sum.divide(&modulus).is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    };
    Ok(cancel.within(MOST_WORK, check)?.0 == Some(true))
}
