//! Rational numbers, on FLINT's `fmpq`.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Div;

use crate::flint::*;
use serde::{Deserialize, Deserializer, Serialize};

use crate::Integer;

/// A fraction in lowest terms with a positive denominator. The layout is that of `fmpq`.
#[repr(C)]
#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
pub struct Rational {
    numerator: Integer,
    denominator: Integer,
}

impl Rational {
    pub const fn zero() -> Self {
        Self { numerator: Integer::zero(), denominator: Integer::one() }
    }

    pub const fn one() -> Self {
        Self { numerator: Integer::one(), denominator: Integer::one() }
    }

    /// The denominator must be positive, and have no factor in common with the numerator.
    pub(super) fn of_coprime(numerator: Integer, denominator: Integer) -> Self {
        Self { numerator, denominator }
    }

    /// The fraction, reduced. The denominator must not be 0.
    pub fn new(numerator: Integer, denominator: Integer) -> Self {
        assert!(!denominator.is_zero(), "division by zero");
        let mut result = Self { numerator, denominator };
        // SAFETY: both parts are initialised and the denominator is not 0.
        unsafe { fmpq_canonicalise(result.raw_mut()) };
        result
    }

    /// `mantissa · 2^exponent`.
    pub fn dyadic(mantissa: Integer, exponent: i64) -> Self {
        Self::from(mantissa).mul_2exp(exponent)
    }

    /// The exact value of a finite double.
    pub fn from_f64(value: f64) -> Option<Self> {
        let biased = (value.to_bits() >> 52 & 0x7ff) as i64;
        let fraction = (value.to_bits() & ((1 << 52) - 1)) as i64;
        let mantissa = if biased == 0 { fraction << 1 } else { fraction | 1 << 52 };
        let signed = if value < 0.0 { -mantissa } else { mantissa };
        value.is_finite().then(|| Self::dyadic(signed.into(), biased - 1075))
    }

    pub(crate) fn raw(&self) -> *const fmpq {
        std::ptr::from_ref(self).cast()
    }

    pub(crate) fn raw_mut(&mut self) -> *mut fmpq {
        std::ptr::from_mut(self).cast()
    }

    pub fn numerator(&self) -> &Integer {
        &self.numerator
    }

    pub fn denominator(&self) -> &Integer {
        &self.denominator
    }

    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    pub fn is_one(&self) -> bool {
        self.numerator.is_one() && self.is_integer()
    }

    pub fn is_integer(&self) -> bool {
        self.denominator.is_one()
    }

    /// -1, 0 or 1.
    pub fn sign(&self) -> i32 {
        self.numerator.sign()
    }

    pub fn abs(&self) -> Self {
        Self { numerator: self.numerator.abs(), denominator: self.denominator.clone() }
    }

    /// The reciprocal of a non-zero value.
    pub fn inverse(&self) -> Self {
        &Self::one() / self
    }

    /// A power; 0 has no negative one.
    pub fn pow(&self, exponent: i64) -> Self {
        let size = exponent.unsigned_abs();
        let power = Self { numerator: self.numerator.pow(size), denominator: self.denominator.pow(size) };
        if exponent < 0 { power.inverse() } else { power }
    }

    /// `self · 2^exponent`.
    pub fn mul_2exp(&self, exponent: i64) -> Self {
        let mut result = Self::zero();
        let shift = if exponent < 0 { fmpq_div_2exp } else { fmpq_mul_2exp };
        // SAFETY: both values are initialised.
        unsafe { shift(result.raw_mut(), self.raw(), exponent.unsigned_abs()) };
        result
    }

    pub fn floor(&self) -> Integer {
        self.numerator.div_floor(&self.denominator)
    }

    pub fn ceil(&self) -> Integer {
        -(-self).floor()
    }

    /// The square root, if it is rational.
    pub fn sqrt_exact(&self) -> Option<Self> {
        Some(Self { numerator: self.numerator.sqrt_exact()?, denominator: self.denominator.sqrt_exact()? })
    }

    pub fn to_f64(&self) -> f64 {
        // SAFETY: the value is initialised.
        unsafe { fmpq_get_d(self.raw()) }
    }
}

ring_operators!(Rational, fmpq_add, fmpq_sub, fmpq_mul, fmpq_neg);
owned_operator!(Rational, Div, div);

impl Div<&Rational> for &Rational {
    type Output = Rational;
    fn div(self, divisor: &Rational) -> Rational {
        assert!(!divisor.is_zero(), "division by zero");
        let mut result = Rational::zero();
        // SAFETY: all three values are initialised and the divisor is not 0.
        unsafe { fmpq_div(result.raw_mut(), self.raw(), divisor.raw()) };
        result
    }
}

impl Default for Rational {
    fn default() -> Self {
        Self::zero()
    }
}

impl<T: Into<Integer>> From<T> for Rational {
    fn from(value: T) -> Self {
        Self { numerator: value.into(), denominator: Integer::one() }
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        // SAFETY: both values are initialised.
        unsafe { fmpq_cmp(self.raw(), other.raw()) }.cmp(&0)
    }
}

/// `-7/3`, or `4` for an integer.
impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_integer() { self.numerator.fmt(f) } else { write!(f, "{}/{}", self.numerator, self.denominator) }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<'de> Deserialize<'de> for Rational {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        struct Wire {
            numerator: Integer,
            denominator: Integer,
        }
        let Wire { numerator, denominator } = Wire::deserialize(deserializer)?;
        if denominator.sign() <= 0 {
            return Err(serde::de::Error::custom("a denominator is not positive"));
        }
        Ok(Self { numerator, denominator })
    }
}
