//! Arithmetic modulo a word-sized prime.

use crate::flint::*;
use serde::{Deserialize, Serialize};

use crate::{Integer, Rational, Rng};

/// A prime below 2^63. Residues are plain `u64` values below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Modulus {
    prime: u64,
    /// The reciprocal of `prime << shift`, for division by multiplication (Möller and Granlund).
    reciprocal: u64,
    shift: u32,
}

impl Modulus {
    pub fn new(prime: u64) -> Self {
        assert!((2..1 << 63).contains(&prime), "a modulus must lie in 2..2^63");
        let shift = prime.leading_zeros();
        Self { prime, reciprocal: (u128::MAX / u128::from(prime << shift)) as u64, shift }
    }

    /// A uniformly drawn prime of exactly `bits` bits, from 3 to 63.
    pub fn random(bits: u32, rng: &mut Rng) -> Self {
        assert!((3..=63).contains(&bits), "a random prime has 3 to 63 bits");
        loop {
            let candidate = rng.next_u64() >> (64 - bits) | 1 << (bits - 1) | 1;
            if Self::is_prime(candidate) {
                return Self::new(candidate);
            }
        }
    }

    pub fn is_prime(number: u64) -> bool {
        // SAFETY: a function of one word.
        unsafe { n_is_prime(number) != 0 }
    }

    pub fn prime(self) -> u64 {
        self.prime
    }

    pub(crate) fn raw(self) -> nmod_t {
        nmod_t { n: self.prime, ninv: self.reciprocal, norm: self.shift.into() }
    }

    #[inline]
    pub fn add(self, a: u64, b: u64) -> u64 {
        let sum = a + b;
        sum.min(sum.wrapping_sub(self.prime))
    }

    #[inline]
    pub fn sub(self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.prime))
    }

    #[inline]
    pub fn neg(self, a: u64) -> u64 {
        self.sub(0, a)
    }

    #[inline]
    pub fn mul(self, a: u64, b: u64) -> u64 {
        self.reduce_shifted(u128::from(a << self.shift) * u128::from(b))
    }

    /// The residue of a number given by its 64-bit digits, least significant first.
    #[inline]
    pub(crate) fn of_limbs<const N: usize>(self, limbs: [u64; N]) -> u64 {
        limbs
            .into_iter()
            .rev()
            .fold(0, |high, limb| self.reduce_shifted((u128::from(high) << 64 | u128::from(limb)) << self.shift))
    }

    /// The residue of a number below `prime · 2^64`, given times `2^shift`.
    #[inline]
    fn reduce_shifted(self, product: u128) -> u64 {
        let divisor = self.prime << self.shift;
        let estimate = (u128::from(self.reciprocal) * (product >> 64)).wrapping_add(product);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let mut rest = (product as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        if rest > estimate as u64 {
            rest = rest.wrapping_add(divisor);
        }
        rest.min(rest.wrapping_sub(divisor)) >> self.shift
    }

    pub fn pow(self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = 1;
        while exponent > 0 {
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
            base = self.mul(base, base);
            exponent >>= 1;
        }
        power
    }

    /// The inverse; 0 has none.
    pub fn inverse(self, a: u64) -> Option<u64> {
        let mut inverse = 0;
        // SAFETY: the first operand is below the second, as FLINT requires.
        (unsafe { n_gcdinv(&mut inverse, a % self.prime, self.prime) } == 1).then_some(inverse)
    }

    /// One of the square roots, if there are any.
    pub fn sqrt(self, a: u64) -> Option<u64> {
        // SAFETY: a function of two words, the second a prime.
        let root = unsafe { n_sqrtmod(a, self.prime) };
        (root != 0 || a == 0).then_some(root)
    }

    pub fn of_integer(self, value: &Integer) -> u64 {
        value.rem_u64(self.prime)
    }

    /// The residue of a fraction, unless the prime divides its denominator.
    pub fn of_rational(self, value: &Rational) -> Option<u64> {
        Some(self.mul(self.of_integer(value.numerator()), self.inverse(self.of_integer(value.denominator()))?))
    }
}
