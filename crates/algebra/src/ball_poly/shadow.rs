//! The residues of a ball polynomial as a FLINT polynomial modulo the prime.

use std::mem::MaybeUninit;

use crate::flint::*;

use super::{BallPoly, monomials};
use crate::{Integer, Modulus, Rational, ffi};

pub(super) struct ShadowRing {
    raw: nmod_mpoly_ctx_struct,
    nvars: usize,
}

pub(super) struct Shadow<'ring> {
    raw: nmod_mpoly_struct,
    ring: &'ring ShadowRing,
}

impl ShadowRing {
    pub(super) fn new(nvars: usize, modulus: Modulus) -> Self {
        let mut raw = MaybeUninit::zeroed();
        // SAFETY: FLINT initialises the context, which holds no pointers and needs no clearing.
        let raw = unsafe {
            nmod_mpoly_ctx_init(raw.as_mut_ptr(), nvars as i64, ordering_t_ORD_LEX, modulus.prime());
            raw.assume_init()
        };
        Self { raw, nvars }
    }

    fn zero(&self) -> Shadow<'_> {
        let mut raw = MaybeUninit::uninit();
        // SAFETY: FLINT initialises the polynomial.
        let raw = unsafe {
            nmod_mpoly_init(raw.as_mut_ptr(), &self.raw);
            raw.assume_init()
        };
        Shadow { raw, ring: self }
    }

    pub(super) fn of(&self, poly: &BallPoly) -> Shadow<'_> {
        assert_eq!(poly.nvars, self.nvars);
        let mut shadow = self.zero();
        let mut reversed = vec![0; self.nvars];
        for (term, &residue) in poly.residues.iter().enumerate() {
            for (variable, exponent) in reversed.iter_mut().rev().enumerate() {
                *exponent = poly.exponent(term, variable).into();
            }
            // SAFETY: there is one exponent a variable; the terms come in FLINT's order with non-zero residues.
            unsafe { nmod_mpoly_push_term_ui_ui(&mut shadow.raw, residue, reversed.as_ptr(), &self.raw) };
        }
        shadow
    }
}

impl Shadow<'_> {
    pub(super) fn residues(&self) -> &[u64] {
        // SAFETY: FLINT keeps `length` residues there.
        unsafe { ffi::slice(self.raw.coeffs, self.raw.length) }
    }

    pub(super) fn len(&self) -> usize {
        self.raw.length as usize
    }

    /// The packed monomials, one after another.
    pub(super) fn monomials(&self) -> Vec<u64> {
        let width = monomials::width(self.ring.nvars);
        let mut packed = vec![0; width * self.len()];
        let mut reversed = vec![0; self.ring.nvars];
        for (term, monomial) in packed.chunks_exact_mut(width).enumerate() {
            // SAFETY: the term exists and there is room for one exponent a variable.
            unsafe { nmod_mpoly_get_term_exp_ui(reversed.as_mut_ptr(), &self.raw, term as i64, &self.ring.raw) };
            for (variable, &exponent) in reversed.iter().rev().enumerate() {
                monomials::set_exponent(monomial, variable, exponent as u32);
            }
        }
        packed
    }

    /// The monic GCD.
    pub(super) fn gcd(&self, other: &Self) -> Self {
        let mut gcd = self.ring.zero();
        // SAFETY: all three polynomials are initialised in one ring.
        let done = unsafe { nmod_mpoly_gcd(&mut gcd.raw, &self.raw, &other.raw, &self.ring.raw) };
        assert!(done != 0, "FLINT found no GCD");
        gcd
    }

    /// The quotient, if the division is exact.
    pub(super) fn divide(&self, divisor: &Self) -> Option<Self> {
        let mut quotient = self.ring.zero();
        // SAFETY: all three polynomials are initialised in one ring, and the divisor is not 0.
        let exact = divisor.len() > 0
            && unsafe { nmod_mpoly_divides(&mut quotient.raw, &self.raw, &divisor.raw, &self.ring.raw) } != 0;
        exact.then_some(quotient)
    }
}

impl Drop for Shadow<'_> {
    fn drop(&mut self) {
        // SAFETY: the polynomial is initialised and not used again.
        unsafe { nmod_mpoly_clear(&mut self.raw, &self.ring.raw) };
    }
}

/// The fraction with this residue whose two parts are at most `2^height_bits`, if there is one.
pub(super) fn small_fraction(residue: u64, modulus: Modulus, height_bits: u32) -> Option<Rational> {
    if modulus.prime() >> (2 * height_bits + 1) == 0 {
        return None;
    }
    let [residue, prime, bound] = [residue, modulus.prime(), 1 << height_bits].map(Integer::from);
    let mut fraction = Rational::zero();
    // SAFETY: all values are initialised, the residue is reduced, and twice the bound's square is below the prime.
    let found =
        unsafe { fmpq_reconstruct_fmpz_2(fraction.raw_mut(), residue.raw(), prime.raw(), bound.raw(), bound.raw()) };
    (found != 0).then_some(fraction)
}
