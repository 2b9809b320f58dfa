//! Exact balls as the ends of intervals, and the FLINT calls that root isolation needs.

use std::cmp::Ordering;

use crate::flint::*;

use crate::{Ball, Rational};

/// FLINT's precision that means "do not round".
const EXACT: i64 = i64::MAX;

/// A precision at which [`ends`] is exact.
pub const UNROUNDED: u32 = u32::MAX;

/// A ball's lower and upper end, rounded outwards.
#[inline]
pub fn ends(ball: &Ball, bits: u32) -> (Ball, Ball) {
    let (mut low, mut high) = (Ball::zero(), Ball::zero());
    // SAFETY: all three balls are initialised.
    unsafe {
        arb_get_lbound_arf(&raw mut (*low.raw_mut()).mid, ball.raw(), bits.into());
        arb_get_ubound_arf(&raw mut (*high.raw_mut()).mid, ball.raw(), bits.into());
    }
    (low, high)
}

/// The order of two midpoints.
#[inline]
pub fn compare(a: &Ball, b: &Ball) -> Ordering {
    // SAFETY: both balls are initialised.
    unsafe { arf_cmp(&raw const (*a.raw()).mid, &raw const (*b.raw()).mid) }.cmp(&0)
}

/// The exact mean of two exact balls.
#[inline]
pub fn mean(a: &Ball, b: &Ball) -> Ball {
    let mut sum = Ball::zero();
    // SAFETY: all three balls are initialised.
    unsafe {
        arb_add(sum.raw_mut(), a.raw(), b.raw(), EXACT);
        arb_mul_2exp_si(sum.raw_mut(), sum.raw(), -1);
    }
    sum
}

/// An `e` with `|x| < 2^e` for every point of a finite ball; very negative for 0.
#[inline]
pub fn magnitude(ball: &Ball) -> i64 {
    let mut bound = Ball::zero();
    // SAFETY: both balls are initialised.
    let exponent = unsafe {
        arb_get_abs_ubound_arf(&raw mut (*bound.raw_mut()).mid, ball.raw(), 30);
        arf_abs_bound_lt_2exp_si(&raw const (*bound.raw()).mid)
    };
    exponent.clamp(-(1 << 40), 1 << 40)
}

/// `value = value·x + addend`.
#[inline]
pub fn horner_step(value: &mut Ball, x: &Ball, addend: &Ball, bits: u32) {
    let value = value.raw_mut();
    // SAFETY: all three balls are initialised, and FLINT allows the result to alias an operand.
    unsafe {
        arb_mul(value, value, x.raw(), bits.into());
        arb_add(value, value, addend.raw(), bits.into());
    }
}

/// The fraction with the least denominator in `[low, high]`.
#[inline]
pub fn simplest_between(low: &Rational, high: &Rational) -> Rational {
    let mut simplest = Rational::zero();
    // SAFETY: all three fractions are initialised.
    unsafe { fmpq_simplest_between(simplest.raw_mut(), low.raw(), high.raw()) };
    simplest
}
