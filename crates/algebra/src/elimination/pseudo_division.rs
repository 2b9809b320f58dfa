//! Pseudo-division: division with remainder, made exact by scaling with the divisor's leading coefficient.
//!
//! While the remainder `r` is as long as the divisor `g`:
//!
//! 1. write the ratio of their leading coefficients as `digit/scale`;
//! 2. set `r ← scale·r − digit·x^power·g`, which removes the highest term.
//!
//! A coefficient of `r` is scaled only once `g` reaches it, by the product of the scales so far. With the ratio in lowest
//! terms this is the `prem` of Shiraishi, Kai and Noda's stabilized Wu's method.

use super::Domain;
use crate::Polynomial;

/// What each step scales by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scaling {
    /// The divisor's leading coefficient over its GCD with the remainder's.
    Least,
    /// The divisor's leading coefficient, at every step, as subresultants need.
    Full,
}

/// The remainder of `h·f` by `g`, without leading zeros. `h` divides a power of the leading coefficient of `g`.
pub fn pseudo_remainder<D: Domain>(
    on: &mut D,
    f: Vec<D::Poly>,
    g: &[D::Poly],
    scaling: Scaling,
) -> Result<Vec<D::Poly>, D::Error> {
    Ok(divide(on, f, g, scaling, false)?.remainder)
}

/// `h·f = q·g + r`.
pub struct Division<P> {
    /// `h`.
    pub multiplier: P,
    pub remainder: Vec<P>,
    /// The `(power, scale, digit)` of each step, first to last.
    steps: Vec<(usize, P, P)>,
}

impl<P: Polynomial> Division<P> {
    /// `q`: each digit times the scales of the later steps.
    pub fn quotient<D: Domain<Poly = P>>(&self, on: &mut D) -> Result<Vec<P>, D::Error> {
        let nvars = self.multiplier.nvars();
        let mut quotient = vec![P::constant_zero(nvars); self.steps.first().map_or(0, |step| step.0) + 1];
        let mut later = P::constant_one(nvars);
        for (done, (power, scale, digit)) in self.steps.iter().rev().enumerate() {
            quotient[*power] = times(on, &later, digit)?;
            if done + 1 < self.steps.len() {
                later = times(on, &later, scale)?;
            }
        }
        Ok(quotient)
    }
}

/// As [`pseudo_remainder`] under [`Scaling::Least`], with the multiplier and the means to the quotient.
pub fn pseudo_division<D: Domain>(on: &mut D, f: Vec<D::Poly>, g: &[D::Poly]) -> Result<Division<D::Poly>, D::Error> {
    divide(on, f, g, Scaling::Least, true)
}

/// Without `is_whole` only the remainder is right.
fn divide<D: Domain>(
    on: &mut D,
    mut r: Vec<D::Poly>,
    g: &[D::Poly],
    scaling: Scaling,
    is_whole: bool,
) -> Result<Division<D::Poly>, D::Error> {
    let (initial, tail) = g.split_last().expect("a divisor has coefficients");
    debug_assert!(!initial.is_zero());
    let (mut multiplier, mut steps) = (D::Poly::constant_one(initial.nvars()), Vec::new());
    while r.len() > tail.len() {
        let power = r.len() - g.len();
        if !multiplier.is_one() && !r[power].is_zero() {
            r[power] = on.mul(&r[power], &multiplier)?;
        }
        let head = r.pop().expect("the remainder is as long as the divisor");
        if head.is_zero() && scaling == Scaling::Least {
            continue;
        }
        on.begin_step(initial, &r, &head, tail)?;
        let is_reduced = initial.is_one() || scaling == Scaling::Full;
        let (digit, scale) = if is_reduced { (head, initial.clone()) } else { on.lowest_terms(&head, initial)? };
        for (coefficient, below) in r[power..].iter_mut().zip(tail) {
            if !below.is_zero() && !digit.is_zero() {
                *coefficient = on.cross(&scale, coefficient, &digit, below)?;
            } else if !scale.is_one() && !coefficient.is_zero() {
                *coefficient = on.mul(&scale, coefficient)?;
            }
        }
        if power > 0 || is_whole {
            multiplier = times(on, &multiplier, &scale)?;
        }
        steps.extend(is_whole.then_some((power, scale, digit)));
    }
    while r.pop_if(|coefficient| coefficient.is_zero()).is_some() {}
    debug_assert!(r.len() < g.len());
    Ok(Division { multiplier, remainder: r, steps })
}

/// A product that is free where a factor is 1.
pub(super) fn times<D: Domain>(on: &mut D, a: &D::Poly, b: &D::Poly) -> Result<D::Poly, D::Error> {
    match (a.is_one(), b.is_one()) {
        (true, _) => Ok(b.clone()),
        (_, true) => Ok(a.clone()),
        _ => on.mul(a, b),
    }
}
