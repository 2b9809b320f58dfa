//! FLINT's polynomials modulo a prime, for their GCD and exact division.

use std::cell::RefCell;
use std::mem::MaybeUninit;

use crate::flint::*;

use super::Poly;
use crate::{Modulus, ffi};

/// The terms of the monic GCD of `polys` modulo a prime, the leading one first.
pub fn gcd_modulo(polys: &[Poly], modulus: Modulus) -> Vec<(Vec<u32>, u64)> {
    let ring = ResidueRing::new(polys.first().map_or(1, Poly::nvars), modulus);
    let mut gcd = ring.zero();
    for poly in polys {
        let mut image = ring.zero();
        poly.terms().for_each(|(exponents, value)| image.push(exponents.into_iter(), modulus.of_integer(value)));
        gcd = gcd.gcd(&image);
    }
    let term = |(term, &residue): (usize, &u64)| {
        let mut exponents = vec![0; ring.nvars];
        gcd.visit_exponents(term, |variable, exponent| exponents[variable] = exponent);
        (exponents, residue)
    };
    gcd.residues().iter().enumerate().map(term).collect()
}

pub(crate) struct ResidueRing {
    raw: nmod_mpoly_ctx_struct,
    nvars: usize,
    /// Room for the exponents of one term, in FLINT's order.
    reversed: RefCell<Vec<u64>>,
}

/// Its terms are in the order of those of a [`Poly`].
pub(crate) struct ResiduePoly<'ring> {
    raw: nmod_mpoly_struct,
    ring: &'ring ResidueRing,
}

impl ResidueRing {
    pub(crate) fn new(nvars: usize, modulus: Modulus) -> Self {
        let mut raw = MaybeUninit::zeroed();
        // SAFETY: FLINT initialises the context, which holds no pointers and needs no clearing.
        let raw = unsafe {
            nmod_mpoly_ctx_init(raw.as_mut_ptr(), nvars as i64, ordering_t_ORD_LEX, modulus.prime());
            raw.assume_init()
        };
        Self { raw, nvars, reversed: RefCell::default() }
    }

    pub(crate) fn zero(&self) -> ResiduePoly<'_> {
        let mut raw = MaybeUninit::uninit();
        // SAFETY: FLINT initialises the polynomial.
        let raw = unsafe {
            nmod_mpoly_init(raw.as_mut_ptr(), &self.raw);
            raw.assume_init()
        };
        ResiduePoly { raw, ring: self }
    }
}

impl ResiduePoly<'_> {
    pub(crate) fn nvars(&self) -> usize {
        self.ring.nvars
    }

    /// Appends a term that is lower than all so far, unless its residue is 0.
    pub(crate) fn push(&mut self, exponents: impl DoubleEndedIterator<Item = u32>, residue: u64) {
        let reversed = &mut *self.ring.reversed.borrow_mut();
        reversed.clear();
        reversed.extend(exponents.rev().map(u64::from));
        assert_eq!(reversed.len(), self.nvars());
        if residue != 0 {
            // SAFETY: the polynomial is initialised, and there is one exponent a variable.
            unsafe { nmod_mpoly_push_term_ui_ui(&mut self.raw, residue, reversed.as_ptr(), &self.ring.raw) };
        }
    }

    pub(crate) fn residues(&self) -> &[u64] {
        // SAFETY: FLINT keeps `length` residues there.
        unsafe { ffi::slice(self.raw.coeffs, self.raw.length) }
    }

    pub(crate) fn len(&self) -> usize {
        self.raw.length as usize
    }

    /// Calls `visit` with each variable and its exponent in a term.
    pub(crate) fn visit_exponents(&self, term: usize, mut visit: impl FnMut(usize, u32)) {
        assert!(term < self.len());
        let reversed = &mut *self.ring.reversed.borrow_mut();
        reversed.resize(self.nvars(), 0);
        // SAFETY: the term exists and there is room for one exponent a variable.
        unsafe { nmod_mpoly_get_term_exp_ui(reversed.as_mut_ptr(), &self.raw, term as i64, &self.ring.raw) };
        reversed.iter().rev().enumerate().for_each(|(variable, &exponent)| visit(variable, exponent as u32));
    }

    /// The monic GCD.
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        let mut gcd = self.ring.zero();
        // SAFETY: all three polynomials are initialised in one ring.
        let done = unsafe { nmod_mpoly_gcd(&mut gcd.raw, &self.raw, &other.raw, &self.ring.raw) };
        assert!(done != 0, "FLINT found no GCD");
        gcd
    }

    /// The quotient, if the division is exact.
    pub(crate) fn divide(&self, divisor: &Self) -> Option<Self> {
        let mut quotient = self.ring.zero();
        // SAFETY: all three polynomials are initialised in one ring, and the divisor is not 0.
        let exact = divisor.len() > 0
            && unsafe { nmod_mpoly_divides(&mut quotient.raw, &self.raw, &divisor.raw, &self.ring.raw) } != 0;
        exact.then_some(quotient)
    }
}

impl Drop for ResiduePoly<'_> {
    fn drop(&mut self) {
        // SAFETY: the polynomial is initialised and not used again.
        unsafe { nmod_mpoly_clear(&mut self.raw, &self.ring.raw) };
    }
}
