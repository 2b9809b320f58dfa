//! The supply of primes.

use premas_algebra::{Modulus, Poly, Rng};
use rustc_hash::FxHashSet;

use crate::problem_seed;

/// Distinct random primes of 31 bits.
#[derive(Clone)]
pub struct Primes {
    rng: Rng,
    used: FxHashSet<u32>,
    /// Primes that are handed out before any random one, from the end of this list.
    planted: Vec<u32>,
}

impl Primes {
    pub fn new(seed: u64) -> Self {
        Self { rng: Rng::new(seed), used: FxHashSet::default(), planted: Vec::new() }
    }

    /// Primes that depend on the equations too, so that no system can be built around those of a known seed.
    pub fn for_equations(seed: u64, equations: &[Poly]) -> Self {
        Self::new(problem_seed(&equations, seed))
    }

    /// Starts with the given primes.
    pub fn planted(primes: &[u32]) -> Self {
        Self { planted: primes.iter().rev().copied().collect(), ..Self::new(0) }
    }

    /// A supply to draw from speculatively: however much is taken from it, this one goes on the same way.
    pub fn fork(&mut self) -> Self {
        Self { rng: Rng::new(self.rng.next_u64()), used: self.used.clone(), planted: std::mem::take(&mut self.planted) }
    }

    /// The seed of another supply, for a job. Its primes may, by a rare chance, be among those of this one.
    pub fn seed(&mut self) -> u64 {
        self.rng.next_u64()
    }

    pub fn single(&mut self) -> u32 {
        loop {
            let prime = self.planted.pop().unwrap_or_else(|| Modulus::random(31, &mut self.rng).prime() as u32);
            if self.used.insert(prime) {
                return prime;
            }
        }
    }

    pub fn batch<const N: usize>(&mut self) -> [u32; N] {
        std::array::from_fn(|_| self.single())
    }
}
