//! A single ball with its residue, for dense problems.

use super::{BallArithmetic, BallPoly};
use crate::{Ball, Breakdown};

/// It counts as zero exactly when its residue is 0.
#[derive(Clone, Debug, Default)]
pub struct Tracked {
    pub ball: Ball,
    pub residue: u64,
}

impl Tracked {
    pub fn one() -> Self {
        Self { ball: Ball::one(), residue: 1 }
    }

    pub(super) fn of_term(poly: &BallPoly, term: usize) -> Self {
        Self { ball: poly.view(term).ball().clone(), residue: poly.residues[term] }
    }

    pub fn is_zero(&self) -> bool {
        self.residue == 0
    }
}

impl BallPoly {
    /// Each term's exponents and coefficient, highest term first.
    pub fn tracked_terms(&self) -> Vec<(Vec<u32>, Tracked)> {
        let term = |((exponents, ball), &residue)| (exponents, Tracked { ball, residue });
        self.terms().zip(&self.residues).map(term).collect()
    }
}

impl BallArithmetic {
    pub fn times(&self, a: &Tracked, b: &Tracked) -> Tracked {
        Tracked { ball: a.ball.mul(&b.ball, self.bits), residue: self.modulus.mul(a.residue, b.residue) }
    }

    pub fn negated(&self, a: &Tracked) -> Tracked {
        Tracked { ball: a.ball.neg(), residue: self.modulus.neg(a.residue) }
    }

    pub fn reciprocal(&self, a: &Tracked) -> Result<Tracked, Breakdown> {
        let residue = self.modulus.inverse(a.residue).ok_or(Breakdown::UnluckyPrime)?;
        if a.ball.contains_zero() {
            return Err(Breakdown::PrecisionLost);
        }
        Ok(Tracked { ball: a.ball.inverse(self.bits), residue })
    }

    /// `target -= a·b`.
    pub fn subtract_product(&self, target: &mut Tracked, a: &Tracked, b: &Tracked) -> Result<(), Breakdown> {
        if a.is_zero() || b.is_zero() {
            return Ok(());
        }
        target.ball.sub_mul(&a.ball, &b.ball, self.bits);
        target.residue = self.modulus.sub(target.residue, self.modulus.mul(a.residue, b.residue));
        if target.is_zero() && !std::mem::take(&mut target.ball).contains_zero() {
            return Err(Breakdown::UnluckyPrime);
        }
        Ok(())
    }
}
