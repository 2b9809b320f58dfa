//! Pseudo-division.

use premas_algebra::{Arithmetic, Breakdown, Polynomial};
use premas_cluster::{Cancel, Cancelled};

use crate::AscendingSet;

/// Why a computation stopped early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Breakdown(Breakdown),
    Cancelled,
}

impl From<Breakdown> for Halt {
    fn from(breakdown: Breakdown) -> Self {
        Self::Breakdown(breakdown)
    }
}

impl From<Cancelled> for Halt {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// The pseudo-remainder of `f` by `chain`, highest main variable first.
///
/// For a product `h` of factors of the chain's initials, `h·f − result` lies in the chain's ideal.
pub fn premas<A: Arithmetic>(
    on: &mut A,
    f: A::Poly,
    chain: &AscendingSet<A::Poly>,
    cancel: &Cancel,
) -> Result<A::Poly, Halt> {
    reduce(on, f, chain.polynomials(), cancel)
}

/// [`premas`] by a part of a chain.
pub(crate) fn reduce<A: Arithmetic>(
    on: &mut A,
    f: A::Poly,
    chain: &[A::Poly],
    cancel: &Cancel,
) -> Result<A::Poly, Halt> {
    chain.iter().rev().try_fold(f, |r, g| prem(on, r, g, cancel))
}

/// The pseudo-remainder of `f` by `g` in the main variable of `g`.
pub fn prem<A: Arithmetic>(on: &mut A, f: A::Poly, g: &A::Poly, cancel: &Cancel) -> Result<A::Poly, Halt> {
    let Some((x, degree)) = g.leader() else {
        return Ok(if g.is_zero() { f } else { A::Poly::constant_zero(f.nvars()) });
    };
    if f.degree(x) < degree {
        return Ok(f);
    }
    let rest = long_division(on, f.coefficients_in(x), &g.coefficients_in(x), cancel, |_, _, _, _| Ok(()))?;
    Ok(A::Poly::from_coefficients(f.nvars(), x, rest))
}

/// `[h, q, r]` with `h·f = q·g + r`, where `h` divides a power of the initial of `g` and `r` is [`prem`].
///
/// `g` must not be constant.
pub fn pseudo_divide<A: Arithmetic>(
    on: &mut A,
    f: &A::Poly,
    g: &A::Poly,
    cancel: &Cancel,
) -> Result<[A::Poly; 3], Halt> {
    let (x, degree) = g.leader().expect("a divisor that is not constant");
    let mut multiplier = A::Poly::constant_one(f.nvars());
    let mut quotient = vec![A::Poly::constant_zero(f.nvars()); f.degree(x).saturating_sub(degree) as usize + 1];
    let rest = long_division(on, f.coefficients_in(x), &g.coefficients_in(x), cancel, |on, scale, digit, power| {
        for earlier in quotient[power + 1..].iter_mut().chain([&mut multiplier]) {
            *earlier = on.mul(scale, earlier)?;
        }
        quotient[power] = digit.clone();
        Ok(())
    })?;
    let whole = |coefficients| A::Poly::from_coefficients(f.nvars(), x, coefficients);
    Ok([multiplier, whole(quotient), whole(rest)])
}

/// Repeats `r ← scale·r − digit·x^power·g`, where `digit/scale` is the ratio of the leading coefficients in lowest terms.
fn long_division<A: Arithmetic>(
    on: &mut A,
    mut r: Vec<A::Poly>,
    g: &[A::Poly],
    cancel: &Cancel,
    mut record: impl FnMut(&mut A, &A::Poly, &A::Poly, usize) -> Result<(), Breakdown>,
) -> Result<Vec<A::Poly>, Halt> {
    let (initial, tail) = g.split_last().expect("a divisor has coefficients");
    while r.len() > tail.len() {
        let Some(head) = r.pop().filter(|head| !head.is_zero()) else { continue };
        let (digit, scale) = if initial.is_one() { (head, initial.clone()) } else { on.lowest_terms(&head, initial)? };
        let power = r.len() - tail.len();
        for (index, coefficient) in r.iter_mut().enumerate() {
            cancel.check()?;
            match index.checked_sub(power).map(|j| &tail[j]).filter(|below| !below.is_zero()) {
                Some(below) => *coefficient = on.cross(&scale, coefficient, &digit, below)?,
                None if scale.is_one() || coefficient.is_zero() => {}
                None => *coefficient = on.mul(&scale, coefficient)?,
            }
        }
        record(on, &scale, &digit, power)?;
    }
    Ok(r)
}
