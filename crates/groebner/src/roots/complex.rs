//! Complex numbers in double precision.

use std::ops::{Add, Div, Mul, Sub};

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Complex {
    pub re: f64,
    pub im: f64,
}

/// `2^exponent`, or 0 below the normal range and infinity above it.
pub(super) fn exp2(exponent: i64) -> f64 {
    f64::from_bits(((exponent.clamp(-1023, 1024) + 1023) as u64) << 52)
}

/// The `e` with `2^e ≤ |value| < 2^(e+1)`, for a normal value.
pub(super) fn exponent(value: f64) -> i64 {
    (value.to_bits() >> 52 & 0x7ff) as i64 - 1023
}

impl Complex {
    pub const ONE: Self = Self { re: 1.0, im: 0.0 };

    /// The larger part in size: the modulus to within √2.
    pub fn size(self) -> f64 {
        self.re.abs().max(self.im.abs())
    }

    pub fn is_finite(self) -> bool {
        self.re.is_finite() && self.im.is_finite()
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    /// A number of size from 1 to 2, and the power of two that it is to be multiplied by.
    pub fn split(self) -> (Self, i64) {
        let shift = exponent(self.size());
        (self.scaled(exp2(-shift)), shift)
    }
}

impl Add for Complex {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Sub for Complex {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl Mul for Complex {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }
}

impl Div for Complex {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let (unit, shift) = other.split();
        let inverse = Self { re: unit.re, im: -unit.im }.scaled(1.0 / (unit.re * unit.re + unit.im * unit.im));
        (self * inverse).scaled(exp2(-shift))
    }
}
