//! Powers of two, which keep complex doubles within their range without rounding.

use num_complex::Complex64 as Complex;

/// `2^exponent`, or 0 below the normal range and infinity above it.
pub(super) fn exp2(exponent: i64) -> f64 {
    f64::from_bits(((exponent.clamp(-1023, 1024) + 1023) as u64) << 52)
}

/// The `e` with `2^e ≤ |value| < 2^(e+1)`, for a normal value.
pub(super) fn exponent(value: f64) -> i64 {
    (value.to_bits() >> 52 & 0x7ff) as i64 - 1023
}

pub(super) trait Scaled: Sized {
    /// The larger part in size: the modulus to within √2.
    fn size(self) -> f64;
    /// A number of size from 1 to 2, and the power of two that it is to be multiplied by.
    fn split(self) -> (Self, i64);
    /// The quotient, without squaring the divisor's size.
    fn over(self, divisor: Self) -> Self;
}

impl Scaled for Complex {
    fn size(self) -> f64 {
        self.re.abs().max(self.im.abs())
    }

    fn split(self) -> (Self, i64) {
        let shift = exponent(self.size());
        (self * exp2(-shift), shift)
    }

    fn over(self, divisor: Self) -> Self {
        let (unit, shift) = divisor.split();
        self * (unit.conj() / unit.norm_sqr()) * exp2(-shift)
    }
}
