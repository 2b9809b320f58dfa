//! Euclid's algorithm on two polynomials of one class, by Collins's subresultants.
//!
//! Spread over rounds, Euclid's steps mix the remainders of different pairs, and their degrees in the lower variables
//! double each time. Along one pair they grow only linearly, and what is divided out needs no assumption.

use premas_algebra::{Arithmetic, Breakdown, Polynomial};

use crate::prem::{Halt, Limit};

/// `b` and the subresultants of `a` and `b` after it, by falling degree in `x`. All lie in the ideal of `a` and `b`.
///
/// The degrees must satisfy `deg a > deg b`.
pub(crate) fn subresultants<A: Arithmetic>(
    on: &mut A,
    a: &A::Poly,
    b: &A::Poly,
    x: usize,
    limit: Limit,
) -> Result<Vec<A::Poly>, Halt> {
    let nvars = a.nvars();
    let (mut a, mut b) = (a.coefficients_in(x), b.coefficients_in(x));
    let (mut lead, mut scale) = (A::Poly::constant_one(nvars), A::Poly::constant_one(nvars));
    let mut sequence = Vec::new();
    while !b.is_empty() {
        sequence.push(A::Poly::from_coefficients(nvars, x, b.clone()));
        if b.len() == 1 {
            break;
        }
        let gap = a.len() - b.len();
        let rest = full_remainder(on, a, &b, limit)?;
        let divisor = times_power(on, lead, &scale, gap)?;
        let next = rest.iter().map(|c| if c.is_zero() { Ok(c.clone()) } else { on.quotient(c, &divisor) });
        let next = next.collect::<Result<_, _>>()?;
        lead = b[b.len() - 1].clone();
        let top = times_power(on, lead.clone(), &lead, gap - 1)?;
        let bottom = times_power(on, A::Poly::constant_one(nvars), &scale, gap - 1)?;
        scale = on.quotient(&top, &bottom)?;
        (a, b) = (b, next);
    }
    Ok(sequence)
}

/// The remainder of `lead(g)^(deg r − deg g + 1)·r` by `g`, without leading zeros.
fn full_remainder<A: Arithmetic>(
    on: &mut A,
    mut r: Vec<A::Poly>,
    g: &[A::Poly],
    limit: Limit,
) -> Result<Vec<A::Poly>, Halt> {
    let (lead, tail) = g.split_last().expect("a divisor has coefficients");
    let zero = A::Poly::constant_zero(lead.nvars());
    while r.len() > tail.len() {
        let head = r.pop().expect("the remainder is longer than the tail");
        limit.allows(lead, &r, &head, tail)?;
        let power = r.len() - tail.len();
        for (index, coefficient) in r.iter_mut().enumerate() {
            limit.cancel.check()?;
            *coefficient = on.cross(lead, coefficient, &head, index.checked_sub(power).map_or(&zero, |j| &tail[j]))?;
        }
    }
    r.truncate(r.iter().rposition(|c| !c.is_zero()).map_or(0, |last| last + 1));
    Ok(r)
}

fn times_power<A: Arithmetic>(
    on: &mut A,
    start: A::Poly,
    base: &A::Poly,
    exponent: usize,
) -> Result<A::Poly, Breakdown> {
    (0..exponent).try_fold(start, |product, _| on.mul(&product, base))
}
