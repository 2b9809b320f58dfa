//! Pseudo-division.

use premas_algebra::{Arithmetic, Breakdown, Polynomial};
use premas_cluster::{Cancel, Cancelled};

/// Why a computation stopped early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Breakdown(Breakdown),
    Cancelled,
    /// A step was over its [`Limit`].
    TooLarge,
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

/// What any step of a division costs, in products of words.
const STEP_WORK: usize = 500;

/// When a division gives up.
#[derive(Clone, Copy)]
pub(crate) struct Limit<'a> {
    pub(crate) cancel: &'a Cancel,
    /// The most products of two terms that one division step may take.
    pub(crate) products: usize,
}

impl Limit<'_> {
    /// Checks the step `scale·r − digit·g`.
    pub(crate) fn allows<P: Polynomial>(&self, scale: &P, r: &[P], digit: &P, g: &[P]) -> Result<(), Halt> {
        let terms = |coefficients: &[P]| coefficients.iter().map(P::term_count).sum::<usize>();
        let products = scale.term_count() * terms(r) + digit.term_count() * terms(g);
        if products > self.products {
            return Err(Halt::TooLarge);
        }
        Ok(self.cancel.spend((STEP_WORK + products * digit.coefficient_words().max(1)) as u64)?)
    }
}

impl<'a> From<&'a Cancel> for Limit<'a> {
    fn from(cancel: &'a Cancel) -> Self {
        Self { cancel, products: usize::MAX }
    }
}

/// The pseudo-remainder of `f` by `chain`, highest main variable first.
///
/// For a product `h` of factors of the chain's initials, `h·f − result` lies in the chain's ideal.
pub(crate) fn premas<A: Arithmetic>(on: &mut A, f: A::Poly, chain: &[A::Poly], limit: Limit) -> Result<A::Poly, Halt> {
    chain.iter().rev().try_fold(f, |r, g| prem(on, r, g, limit))
}

/// The pseudo-remainder of `f` by `g`, which is not constant, in the main variable of `g`.
pub(crate) fn prem<A: Arithmetic>(on: &mut A, f: A::Poly, g: &A::Poly, limit: Limit) -> Result<A::Poly, Halt> {
    let (x, degree) = g.leader().expect("a divisor that is not constant");
    if f.degree(x) < degree {
        return Ok(f);
    }
    let rest = long_division(on, f.coefficients_in(x), &g.coefficients_in(x), limit, |_, _, _, _| Ok(()))?;
    Ok(A::Poly::from_coefficients(f.nvars(), x, rest))
}

/// `[h, q, r]` with `h·f = q·g + r`, where `h` divides a power of the leading coefficient of `g` in `x`, and `r` has
/// lower degree in `x` than `g`.
pub(crate) fn pseudo_divide<A: Arithmetic>(
    on: &mut A,
    f: &A::Poly,
    g: &A::Poly,
    x: usize,
    limit: Limit,
) -> Result<[A::Poly; 3], Halt> {
    let mut multiplier = A::Poly::constant_one(f.nvars());
    let mut quotient = vec![A::Poly::constant_zero(f.nvars()); f.degree(x).saturating_sub(g.degree(x)) as usize + 1];
    let rest = long_division(on, f.coefficients_in(x), &g.coefficients_in(x), limit, |on, scale, digit, power| {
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
    limit: Limit,
    mut record: impl FnMut(&mut A, &A::Poly, &A::Poly, usize) -> Result<(), Breakdown>,
) -> Result<Vec<A::Poly>, Halt> {
    let (initial, tail) = g.split_last().expect("a divisor has coefficients");
    while r.len() > tail.len() {
        let Some(head) = r.pop().filter(|head| !head.is_zero()) else { continue };
        limit.allows(initial, &r, &head, tail)?;
        let (digit, scale) = if initial.is_one() { (head, initial.clone()) } else { on.lowest_terms(&head, initial)? };
        let power = r.len() - tail.len();
        for (index, coefficient) in r.iter_mut().enumerate() {
            limit.cancel.check()?;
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

#[cfg(test)]
mod tests {
    use premas_algebra::{Exact, Integer, Modulus, Poly, Rng};

    use super::*;

    #[test]
    fn pseudo_division_keeps_its_identity() {
        let mut rng = Rng::new(1);
        let (mut on, cancel) = (Exact(Modulus::new(101)), Cancel::never());
        for _ in 0..300 {
            let mut random = |terms, degree| {
                let term = |_| ([0; 3].map(|_| rng.below(degree) as u32), Integer::from(rng.between(-9, 9)));
                Poly::from_terms(3, (0..terms).map(term).collect::<Vec<_>>())
            };
            let (f, g) = (random(8, 5), random(4, 3));
            let Some((x, degree)) = g.leader() else { continue };
            let [h, q, r] = pseudo_divide(&mut on, &f, &g, x, (&cancel).into()).unwrap();
            assert_eq!(&h * &f, q * &g + &r);
            assert!(r.degree(x) < degree);
            assert!(g.initial().pow(f.degree(x) + 1).divide(&h).is_some());
            assert_eq!(prem(&mut on, f, &g, (&cancel).into()), Ok(r));
        }
    }
}
