//! The residues of a ball polynomial as a FLINT polynomial modulo the prime.

use crate::flint::*;

use super::{BallPoly, monomials};
use crate::poly::{ResiduePoly, ResidueRing};
use crate::{Integer, Modulus, Rational};

impl BallPoly {
    pub(super) fn shadow<'ring>(&self, ring: &'ring ResidueRing) -> ResiduePoly<'ring> {
        let mut shadow = ring.zero();
        for (term, &residue) in self.residues.iter().enumerate() {
            shadow.push((0..self.nvars).map(|variable| self.exponent(term, variable)), residue);
        }
        shadow
    }
}

impl ResiduePoly<'_> {
    /// The monomials as a ball polynomial stores them, one after another.
    pub(super) fn packed_monomials(&self) -> Vec<u64> {
        let width = monomials::width(self.nvars());
        let mut packed = vec![0; width * self.len()];
        for (term, monomial) in packed.chunks_exact_mut(width).enumerate() {
            self.visit_exponents(term, |variable, exponent| monomials::set_exponent(monomial, variable, exponent));
        }
        packed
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
