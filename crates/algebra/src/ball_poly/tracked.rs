//! A single ball with its residue, for the small dense problems inside a GCD.

use super::{BallArithmetic, BallPoly, Breakdown};
use crate::Ball;

/// It counts as zero exactly when its residue is 0.
#[derive(Clone, Default)]
pub(super) struct Tracked {
    pub(super) ball: Ball,
    pub(super) residue: u64,
}

impl Tracked {
    pub(super) fn one() -> Self {
        Self { ball: Ball::one(), residue: 1 }
    }

    pub(super) fn of_term(poly: &BallPoly, term: usize) -> Self {
        Self { ball: poly.view(term).ball().clone(), residue: poly.residues[term] }
    }

    pub(super) fn is_zero(&self) -> bool {
        self.residue == 0
    }
}

impl BallArithmetic {
    pub(super) fn times(&self, a: &Tracked, b: &Tracked) -> Tracked {
        Tracked { ball: a.ball.mul(&b.ball, self.bits), residue: self.modulus.mul(a.residue, b.residue) }
    }

    pub(super) fn negated(&self, a: &Tracked) -> Tracked {
        Tracked { ball: a.ball.neg(), residue: self.modulus.neg(a.residue) }
    }

    pub(super) fn reciprocal(&self, a: &Tracked) -> Result<Tracked, Breakdown> {
        let residue = self.modulus.inverse(a.residue).ok_or(Breakdown::UnluckyPrime)?;
        if a.ball.contains_zero() {
            return Err(Breakdown::PrecisionLost);
        }
        Ok(Tracked { ball: a.ball.inverse(self.bits), residue })
    }

    /// `target -= a·b`.
    pub(super) fn subtract_product(&self, target: &mut Tracked, a: &Tracked, b: &Tracked) -> Result<(), Breakdown> {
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
