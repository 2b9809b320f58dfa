//! Arithmetic modulo eight primes at once, one in each lane of a vector register.
//!
//! A computation in lanes is the image of one computation over the rationals as long as all lanes take the same
//! branches. So the only branch is [`Field::is_zero`], and a lane that would take it differently is dropped: its prime
//! divides a number that is not zero, which makes it unlucky.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod echelon;
mod kernels;
mod portable;
mod univariate;

use std::cell::Cell;

use premas_algebra::{Integer, Rng};
use serde::{Deserialize, Serialize};

pub(crate) use echelon::Echelon;

/// How many primes are worked on at once.
pub const LANES: usize = 8;

/// How many rows a replay reduces together.
pub(crate) const GROUP: usize = 4;

/// A residue in each lane, in Montgomery's form `x·2³²` unless it comes from [`Field::export`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[repr(C, align(32))]
pub(crate) struct Lanes(pub [u32; LANES]);

/// A sum of products in each lane, below `p·2³²`. The even lanes come first, as vector multiplication leaves them.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Sums([u64; LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0; LANES]);

    pub fn splat(value: u32) -> Self {
        Self([value; LANES])
    }

    pub fn from_fn(lane: impl FnMut(usize) -> u32) -> Self {
        Self(std::array::from_fn(lane))
    }

    /// A bit for each lane that is not zero.
    pub fn support(self) -> u8 {
        (0..LANES).fold(0, |mask, lane| mask | u8::from(self.0[lane] != 0) << lane)
    }
}

impl Sums {
    pub const ZERO: Self = Self([0; LANES]);

    const fn slot(lane: usize) -> usize {
        lane / 2 + lane % 2 * (LANES / 2)
    }

    /// Whether nothing has been added. A sum that is only congruent to zero is not blank.
    pub fn is_blank(&self) -> bool {
        self.0.iter().fold(0, |bits, sum| bits | sum) == 0
    }
}

/// Eight prime fields, and which of them are still in step with the rationals.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    primes: Lanes,
    /// `1/p` modulo 2³².
    reciprocals: Lanes,
    one: Lanes,
    /// 2⁶⁴ modulo `p`.
    shift: Lanes,
    alive: Cell<u8>,
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    vectorized: bool,
}

impl Field {
    /// For odd primes below 2³¹.
    pub fn new(primes: [u32; LANES]) -> Self {
        let each = |value: fn(u32) -> u32| Lanes(primes.map(value));
        Self {
            primes: Lanes(primes),
            reciprocals: each(|p| (0..4).fold(p, |x: u32, _| x.wrapping_mul(2u32.wrapping_sub(p.wrapping_mul(x))))),
            one: each(|p| ((1u64 << 32) % u64::from(p)) as u32),
            shift: each(|p| ((1u128 << 64) % u128::from(p)) as u32),
            alive: Cell::new(u8::MAX),
            vectorized: kernels::has_vector_unit(),
        }
    }

    pub fn primes(&self) -> [u32; LANES] {
        self.primes.0
    }

    /// A bit for each lane that has not been dropped.
    pub fn alive(&self) -> u8 {
        self.alive.get()
    }

    pub fn one(&self) -> Lanes {
        self.one
    }

    /// Whether the rational behind `value` is zero. If it is not, the lanes where it vanishes are dropped.
    pub fn is_zero(&self, value: Lanes) -> bool {
        let nonzero = value.support() & self.alive();
        if nonzero != 0 {
            self.alive.set(nonzero);
        }
        nonzero == 0
    }

    /// Whether `value` vanishes in all live lanes. Drops none.
    pub fn vanishes(&self, value: Lanes) -> bool {
        value.support() & self.alive() == 0
    }

    pub fn of_integer(&self, value: &Integer) -> Lanes {
        self.mul(Lanes(self.primes.0.map(|prime| value.rem_u64(prime.into()) as u32)), self.shift)
    }

    /// A different integer in each lane.
    pub fn of_each(&self, values: [i64; LANES]) -> Lanes {
        self.mul(Lanes::from_fn(|lane| values[lane].rem_euclid(self.primes.0[lane].into()) as u32), self.shift)
    }

    pub fn random(&self, rng: &mut Rng) -> Lanes {
        Lanes(self.primes.0.map(|prime| rng.below(prime.into()) as u32))
    }

    /// The plain residues.
    pub fn export(&self, mut values: Vec<Lanes>) -> Vec<Lanes> {
        self.scale(&mut values, Lanes::splat(1));
        values
    }

    /// Sets one lane of a sum to a residue.
    pub fn set_lane(&self, sums: &mut Sums, lane: usize, value: u32) {
        sums.0[Sums::slot(lane)] = u64::from(value) * u64::from(self.one.0[lane]);
    }

    pub fn neg(&self, value: Lanes) -> Lanes {
        self.sub(Lanes::ZERO, value)
    }

    /// Sums that hold `values`, and then zeros up to `length`.
    pub fn widen(&self, values: &[Lanes], length: usize) -> Vec<Sums> {
        let mut sums = vec![Sums::ZERO; length];
        self.accumulate(&mut sums, self.one, values);
        sums
    }

    pub fn narrow(&self, sums: &[Sums]) -> Vec<Lanes> {
        sums.iter().map(|sum| self.reduce(sum)).collect()
    }
}

#[cfg(test)]
mod tests;
