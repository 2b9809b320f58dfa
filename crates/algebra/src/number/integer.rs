//! Integers of any size, on FLINT's `fmpz`.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ffi::CString;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Shl, Shr};

use crate::flint::*;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::ffi::take_string;

/// An integer. Values below 2^62 in size need no allocation.
#[repr(transparent)]
#[derive(Default)]
pub struct Integer(fmpz);

/// FLINT stores a value in place when its size is at most this.
const SMALL_MAX: i64 = (1 << 62) - 1;

impl Integer {
    pub const fn zero() -> Self {
        Self(0)
    }

    pub const fn one() -> Self {
        Self(1)
    }

    pub(crate) fn raw(&self) -> *const fmpz {
        &self.0
    }

    pub(crate) fn raw_mut(&mut self) -> *mut fmpz {
        &mut self.0
    }

    /// Views a FLINT integer that something else owns.
    pub(crate) fn view(raw: &fmpz) -> &Self {
        // SAFETY: `Integer` is a transparent wrapper of `fmpz`.
        unsafe { &*std::ptr::from_ref(raw).cast() }
    }

    fn is_small(&self) -> bool {
        (-SMALL_MAX..=SMALL_MAX).contains(&self.0)
    }

    /// Reads decimal digits with an optional sign.
    pub fn parse(text: &str) -> Option<Self> {
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        if let Ok(small) = text.parse::<i64>() {
            return Some(small.into());
        }
        let terminated = CString::new(text.strip_prefix('+').unwrap_or(text)).ok()?;
        let mut result = Self::zero();
        // SAFETY: the string is NUL-terminated and the result initialised.
        (unsafe { fmpz_set_str(result.raw_mut(), terminated.as_ptr(), 10) } == 0).then_some(result)
    }

    /// `self += a·b`.
    #[inline]
    pub fn add_mul(&mut self, a: &Self, b: &Self) {
        // SAFETY: all three integers are initialised.
        unsafe { fmpz_addmul(self.raw_mut(), a.raw(), b.raw()) };
    }

    pub fn is_zero(&self) -> bool {
        self.0 == 0
    }

    pub fn is_one(&self) -> bool {
        self.0 == 1
    }

    /// -1, 0 or 1.
    pub fn sign(&self) -> i32 {
        // SAFETY: the value is initialised.
        unsafe { fmpz_sgn(self.raw()) }
    }

    pub fn abs(&self) -> Self {
        if self.sign() < 0 { -self } else { self.clone() }
    }

    /// The bit length of the absolute value; 0 for 0.
    pub fn bits(&self) -> u64 {
        // SAFETY: the value is initialised.
        unsafe { fmpz_bits(self.raw()) }
    }

    pub fn to_i64(&self) -> Option<i64> {
        // SAFETY: the value is initialised, and is read only if it fits.
        unsafe { (fmpz_fits_si(self.raw()) != 0).then(|| fmpz_get_si(self.raw())) }
    }

    /// The value rounded towards 0; infinite beyond the range of doubles.
    pub fn to_f64(&self) -> f64 {
        if self.bits() > 1024 {
            return f64::INFINITY * f64::from(self.sign());
        }
        // SAFETY: the value is initialised and in range.
        unsafe { fmpz_get_d(self.raw()) }
    }

    pub fn pow(&self, exponent: u64) -> Self {
        let mut result = Self::zero();
        // SAFETY: both values are initialised.
        unsafe { fmpz_pow_ui(result.raw_mut(), self.raw(), exponent) };
        result
    }

    fn combine(&self, other: &Self, function: unsafe extern "C" fn(*mut fmpz, *const fmpz, *const fmpz)) -> Self {
        let mut result = Self::zero();
        // SAFETY: all three values are initialised; callers rule out division by zero.
        unsafe { function(result.raw_mut(), self.raw(), other.raw()) };
        result
    }

    /// The non-negative greatest common divisor.
    pub fn gcd(&self, other: &Self) -> Self {
        self.combine(other, fmpz_gcd)
    }

    /// The non-negative least common multiple.
    pub fn lcm(&self, other: &Self) -> Self {
        self.combine(other, fmpz_lcm)
    }

    /// The quotient by a known divisor.
    pub fn div_exact(&self, divisor: &Self) -> Self {
        assert!(!divisor.is_zero(), "division by zero");
        self.combine(divisor, fmpz_divexact)
    }

    /// The quotient rounded down.
    pub fn div_floor(&self, divisor: &Self) -> Self {
        assert!(!divisor.is_zero(), "division by zero");
        self.combine(divisor, fmpz_fdiv_q)
    }

    /// The non-negative remainder.
    pub(super) fn modulo(&self, modulus: &Self) -> Self {
        assert!(!modulus.is_zero(), "division by zero");
        self.combine(modulus, fmpz_mod)
    }

    /// The non-negative remainder.
    pub fn rem_u64(&self, modulus: u64) -> u64 {
        assert!(modulus != 0, "division by zero");
        // SAFETY: the value is initialised and the modulus is not 0.
        unsafe { fmpz_fdiv_ui(self.raw(), modulus) }
    }

    /// The square root of a perfect square.
    pub fn sqrt_exact(&self) -> Option<Self> {
        let mut root = Self::zero();
        // SAFETY: both values are initialised, and the root is taken of a square only.
        unsafe {
            (fmpz_is_square(self.raw()) != 0).then(|| {
                fmpz_sqrt(root.raw_mut(), self.raw());
                root
            })
        }
    }

    /// The absolute value's 64-bit digits, least significant first.
    pub fn limbs(&self) -> Vec<u64> {
        match self.large_limbs() {
            Some(limbs) => limbs.to_vec(),
            None if self.0 == 0 => Vec::new(),
            None => vec![self.0.unsigned_abs()],
        }
    }

    /// The limbs in place, unless the value is small and has none.
    fn large_limbs(&self) -> Option<&[u64]> {
        // SAFETY: a large `fmpz` is the address of an `mpz`, shifted right by two bits under a tag. That has as many
        // limbs as its signed size says, and they stay put while `self` is borrowed.
        (!self.is_small()).then(|| unsafe {
            let large = &*((self.0 << 2) as *const __mpz_struct);
            std::slice::from_raw_parts(large._mp_d, large._mp_size.unsigned_abs() as usize)
        })
    }

    pub fn from_limbs(negative: bool, limbs: &[u64]) -> Self {
        let mut result = Self::zero();
        let raw = result.raw_mut();
        if !limbs.is_empty() {
            // SAFETY: the result is initialised, the length is the slice's, and negation may alias.
            unsafe {
                fmpz_set_ui_array(raw, limbs.as_ptr(), limbs.len() as i64);
                if negative {
                    fmpz_neg(raw, raw);
                }
            }
        }
        result
    }
}

ring_operators!(Integer, fmpz_add, fmpz_sub, fmpz_mul, fmpz_neg);

impl Shl<u64> for &Integer {
    type Output = Integer;
    fn shl(self, bits: u64) -> Integer {
        let mut result = Integer::zero();
        // SAFETY: both values are initialised.
        unsafe { fmpz_mul_2exp(result.raw_mut(), self.raw(), bits) };
        result
    }
}

/// Rounds down.
impl Shr<u64> for &Integer {
    type Output = Integer;
    fn shr(self, bits: u64) -> Integer {
        let mut result = Integer::zero();
        // SAFETY: both values are initialised.
        unsafe { fmpz_fdiv_q_2exp(result.raw_mut(), self.raw(), bits) };
        result
    }
}

impl Drop for Integer {
    fn drop(&mut self) {
        if !self.is_small() {
            // SAFETY: the value is initialised and not used again. FLINT lets any thread free an integer.
            unsafe { fmpz_clear(self.raw_mut()) };
        }
    }
}

impl Clone for Integer {
    fn clone(&self) -> Self {
        if self.is_small() {
            return Self(self.0);
        }
        let mut copy = Self::zero();
        // SAFETY: both values are initialised.
        unsafe { fmpz_set(copy.raw_mut(), self.raw()) };
        copy
    }
}

impl From<i64> for Integer {
    fn from(value: i64) -> Self {
        if (-SMALL_MAX..=SMALL_MAX).contains(&value) {
            Self(value)
        } else {
            Self::from_limbs(value < 0, &[value.unsigned_abs()])
        }
    }
}

impl From<i32> for Integer {
    fn from(value: i32) -> Self {
        Self(value.into())
    }
}

impl From<u64> for Integer {
    fn from(value: u64) -> Self {
        Self::from_limbs(false, &[value])
    }
}

impl PartialEq for Integer {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Integer {}

impl PartialOrd for Integer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Integer {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.is_small() && other.is_small() {
            return self.0.cmp(&other.0);
        }
        // SAFETY: both values are initialised.
        unsafe { fmpz_cmp(self.raw(), other.raw()) }.cmp(&0)
    }
}

impl Hash for Integer {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(if self.is_small() { self.0 as u64 } else { self.rem_u64((1 << 61) - 1) });
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_small() {
            return self.0.fmt(f);
        }
        // SAFETY: given a null buffer, FLINT allocates the string.
        f.write_str(&unsafe { take_string(fmpz_get_str(std::ptr::null_mut(), 10, self.raw())) })
    }
}

impl fmt::Debug for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[derive(Serialize, Deserialize)]
pub(super) enum Wire<'a> {
    /// Under 2⁶² in size.
    Small(i64),
    Large {
        negative: bool,
        limbs: Cow<'a, [u64]>,
    },
}

impl Integer {
    pub(super) fn to_wire(&self) -> Wire<'_> {
        match self.large_limbs() {
            None => Wire::Small(self.0),
            Some(limbs) => Wire::Large { negative: self.sign() < 0, limbs: limbs.into() },
        }
    }

    pub(super) fn from_wire(wire: &Wire) -> Self {
        match wire {
            Wire::Small(value) => (*value).into(),
            Wire::Large { negative, limbs } => Self::from_limbs(*negative, limbs),
        }
    }
}

impl Serialize for Integer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_wire().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Integer {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self::from_wire(&Wire::deserialize(deserializer)?))
    }
}
