//! Zero rewriting: deciding whether a coefficient is zero from its ball and its residue.

use serde::{Deserialize, Serialize};

use super::store::BallStore;
use super::{BallPoly, monomials};
use crate::arithmetic::Polynomial;
use crate::breakdown::{Breakdown, Rewrites};
use crate::{Ball, Modulus};

/// What becomes of a *doubtful* coefficient: one whose ball contains 0 while its residue is not 0.
///
/// Where both say zero the term is dropped under every rule. Rewriting is limited to sums whose operands have
/// `trusted_bits` correct bits: the zero then comes from cancellation and not from balls that have grown wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ZeroRule {
    /// The residue proves the value non-zero, so the precision is too low.
    Confirm,
    /// It is rewritten to 0; with wide operands the precision is too low.
    Rewrite { trusted_bits: i64 },
    /// It stays, since no precision narrows an uncertain input. Nothing is divided by it, so the result holds for every
    /// value in the ranges.
    Keep,
}

/// Arithmetic on ball polynomials at one precision, beside one prime.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct BallArithmetic {
    pub(crate) bits: u32,
    pub(crate) modulus: Modulus,
    pub(crate) rule: ZeroRule,
    pub(crate) rewrites: Rewrites,
}

impl BallArithmetic {
    pub fn new(bits: u32, modulus: Modulus, rule: ZeroRule) -> Self {
        Self { bits: bits.max(2), modulus, rule, rewrites: Rewrites::default() }
    }

    /// Appends a computed term to `poly` unless it is zero. `operand_bits` gives the accuracy of what it came from.
    #[inline]
    pub(super) fn settle(
        &mut self,
        poly: &mut BallPoly,
        (monomial, residue, ball): (&[u64], u64, &Ball),
        operand_bits: impl Fn() -> i64,
    ) -> Result<(), Breakdown> {
        if !BallStore::accepts(ball) {
            return Err(Breakdown::PrecisionLost);
        }
        match (ball.contains_zero(), residue == 0) {
            (true, true) => {}
            (false, true) => return Err(Breakdown::UnluckyPrime),
            (false, false) => poly.push(monomial, residue, ball),
            (true, false) => match self.rule {
                ZeroRule::Rewrite { trusted_bits } if operand_bits() >= trusted_bits => {
                    self.rewrites += Rewrites::of(residue);
                }
                ZeroRule::Keep => poly.push(monomial, residue, ball),
                _ => return Err(Breakdown::PrecisionLost),
            },
        }
        Ok(())
    }

    /// The polynomial over its highest coefficient, which becomes exactly 1.
    pub fn monic(&self, poly: &BallPoly) -> Result<BallPoly, Breakdown> {
        if poly.len() == 0 {
            return Ok(poly.clone());
        }
        let inverse = self.modulus.inverse(poly.residues[0]).ok_or(Breakdown::UnluckyPrime)?;
        let head = poly.view(0);
        if head.ball().contains_zero() {
            return Err(Breakdown::PrecisionLost);
        }
        let mut result = BallPoly::zero(poly.nvars);
        result.push(poly.monomial(0), 1, &Ball::one());
        for term in 1..poly.len() {
            let quotient = poly.view(term).ball().div(head.ball(), self.bits);
            if !BallStore::accepts(&quotient) {
                return Err(Breakdown::PrecisionLost);
            }
            result.push(poly.monomial(term), self.modulus.mul(poly.residues[term], inverse), &quotient);
        }
        Ok(result)
    }

    pub(crate) fn differentiate(&self, poly: &BallPoly, variable: usize) -> BallPoly {
        let mut result = BallPoly::zero(poly.nvars());
        let mut monomial = vec![0; poly.width()];
        for term in (0..poly.len()).filter(|&term| poly.exponent(term, variable) > 0) {
            let power = poly.exponent(term, variable);
            monomial.copy_from_slice(poly.monomial(term));
            monomials::set_exponent(&mut monomial, variable, power - 1);
            let ball = poly.view(term).ball().mul_integer(&i64::from(power).into(), self.bits);
            result.push(&monomial, self.modulus.mul(poly.residues[term], power.into()), &ball);
        }
        result
    }
}
