//! The roots of an exact polynomial in one variable, and the polynomial of given roots.

use premas_algebra::{Ball, ComplexBall, UniPoly};
use premas_cluster::Executor;
use premas_numeric::roots::complex_roots;

use crate::linear::Gaussian;
use crate::polynomial::ExactPoly;
use crate::{Error, divisors};

const MOST_REAL_DEGREE: usize = 2000;
/// Arb's root finder, which takes complex coefficients, is slower and cannot be cancelled.
const MOST_COMPLEX_DEGREE: usize = 300;
/// The most bits that are spent, beyond those wanted, on parting the roots of a complex polynomial.
const MOST_GUARD_BITS: u32 = 4096;

pub(crate) fn ball(value: &Gaussian, bits: u32) -> ComplexBall {
    ComplexBall::new(Ball::from_rational(&value.re, bits), Ball::from_rational(&value.im, bits))
}

pub(crate) fn midpoint(ball: &ComplexBall) -> Gaussian {
    Gaussian { re: ball.re.mid(), im: ball.im.mid() }
}

/// The distinct roots with `bits` correct bits, each with its multiplicity, by rising real and then imaginary part.
pub(crate) fn roots(poly: &ExactPoly, bits: u32, executor: &mut Executor) -> Result<Vec<(ComplexBall, u32)>, Error> {
    let most = if poly.is_real() { MOST_REAL_DEGREE } else { MOST_COMPLEX_DEGREE };
    if poly.degree() > most {
        return Err(Error::TooLarge(format!("roots are found up to degree {most}, and a degree is {}", poly.degree())));
    }
    let at_zero = poly.valuation();
    let rest = ExactPoly::from_coefficients(poly.coefficients().split_off(at_zero));
    let mut roots = Vec::from_iter((at_zero > 0).then(|| (ComplexBall::zero(), at_zero as u32)));
    for (factor, multiplicity) in divisors::square_free_factors(&rest, &executor.cancel_token())? {
        roots.extend(simple_roots(&factor, bits, executor)?.into_iter().map(|root| (root, multiplicity)));
    }
    roots.sort_by_cached_key(|(root, _)| (root.re.mid(), root.im.mid()));
    Ok(roots)
}

fn simple_roots(poly: &ExactPoly, bits: u32, executor: &mut Executor) -> Result<Vec<ComplexBall>, Error> {
    if let Some(real) = UniPoly::from_poly(poly.re.primitive(), 0).filter(|_| poly.is_real()) {
        return Ok(complex_roots(&real, bits, executor)?);
    }
    let mut guard = 64;
    while guard <= MOST_GUARD_BITS {
        executor.cancel_token().check()?;
        let coefficients = Vec::from_iter(poly.coefficients().iter().map(|value| ball(value, bits + guard)));
        match ComplexBall::isolated_roots(&coefficients, bits + guard) {
            Some(roots) if roots.iter().all(|root| root.accuracy_bits() >= bits.into()) => return Ok(roots),
            _ => guard *= 4,
        }
    }
    Err(Error::TooLarge(format!("{MOST_GUARD_BITS} bits do not part the roots of a complex polynomial")))
}

/// The monic polynomial with these roots, to about `bits`.
pub(crate) fn with_roots<'a>(roots: impl ExactSizeIterator<Item = &'a ComplexBall>, bits: u32) -> ExactPoly {
    // Partial products can be two bits a root larger than the result.
    let work = bits + 2 * roots.len() as u32;
    let mut product = vec![ComplexBall::one()];
    for root in roots.map(ComplexBall::mid_ball) {
        let lower = std::mem::replace(&mut product, vec![ComplexBall::zero()]);
        product.extend_from_slice(&lower);
        product.iter_mut().zip(&lower).for_each(|(sum, term)| sum.sub_mul(&root, term, work));
    }
    ExactPoly::from_coefficients(product.iter().map(midpoint))
}
