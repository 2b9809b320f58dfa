//! Balls beside their residues as the scalars of a tower: the residues take each decision, and the balls confirm it.

use std::cell::Cell;

use premas_algebra::{Arithmetic, Ball, BallArithmetic, Breakdown, Integer, Rng, Tracked};

use super::Scalars;

#[derive(Clone, Copy)]
pub struct TrackedBalls<'a> {
    on: &'a BallArithmetic,
    /// The first decision that the balls did not confirm. After it they mean nothing.
    breakdown: &'a Cell<Option<Breakdown>>,
}

impl TrackedBalls<'_> {
    /// The result of `work`, if the balls confirm all its decisions.
    pub fn confirm<T>(on: &BallArithmetic, work: impl FnOnce(TrackedBalls) -> T) -> Result<T, Breakdown> {
        let breakdown = Cell::new(None);
        let result = work(TrackedBalls { on, breakdown: &breakdown });
        breakdown.get().map_or(Ok(result), Err)
    }

    fn note(&self, breakdown: Breakdown) {
        self.breakdown.set(self.breakdown.get().or(Some(breakdown)));
    }

    fn subtract_product(&self, target: &mut Tracked, a: &Tracked, b: &Tracked) {
        self.on.subtract_product(target, a, b).unwrap_or_else(|breakdown| self.note(breakdown));
    }
}

impl Scalars for TrackedBalls<'_> {
    type Scalar = Tracked;

    fn integer(&self, value: u64) -> Tracked {
        self.of_integer(&value.into())
    }

    fn of_integer(&self, value: &Integer) -> Tracked {
        Tracked { ball: Ball::from_integer(value), residue: self.on.modulus().of_integer(value) }
    }

    fn is_zero(scalar: &Tracked) -> bool {
        scalar.is_zero()
    }

    fn mul(&self, a: &Tracked, b: &Tracked) -> Tracked {
        self.on.times(a, b)
    }

    /// A number from 1/2 to 1, so that its powers stay in scale.
    fn random(&self, rng: &mut Rng) -> Tracked {
        self.mul(&self.integer(rng.next_u64() >> 32 | 1 << 31), &self.inverse(&self.integer(1 << 32)))
    }

    fn inverse(&self, scalar: &Tracked) -> Tracked {
        self.on.reciprocal(scalar).unwrap_or_else(|breakdown| {
            self.note(breakdown);
            Tracked { ball: Ball::one(), residue: self.on.modulus().inverse(scalar.residue).unwrap_or(0) }
        })
    }

    fn add(&self, target: &mut [Tracked], other: &[Tracked]) {
        let minus_one = self.on.negated(&Tracked::one());
        target.iter_mut().zip(other).for_each(|(x, y)| self.subtract_product(x, y, &minus_one));
    }

    fn subtract(&self, target: &mut [Tracked], other: &[Tracked]) {
        let one = Tracked::one();
        target.iter_mut().zip(other).for_each(|(x, y)| self.subtract_product(x, y, &one));
    }

    fn scale(&self, values: &[Tracked], scalar: &Tracked) -> Vec<Tracked> {
        values.iter().map(|x| self.on.times(x, scalar)).collect()
    }

    fn reversed_dot(&self, a: &[Tracked], b: &[Tracked]) -> Tracked {
        let mut sum = Tracked::default();
        a.iter().zip(b.iter().rev()).for_each(|(x, y)| self.subtract_product(&mut sum, x, y));
        self.on.negated(&sum)
    }
}
