//! Seeded pseudo-random numbers.

/// SplitMix64. The sequence for a seed is fixed for good, since primes and checkpoints depend on it.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Rng(u64);

impl Rng {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// The `index`-th of many independent sequences for one seed.
    pub fn stream(seed: u64, index: u64) -> Self {
        Self(Self(seed).next_u64() ^ Self(!index).next_u64())
    }

    pub fn next_u64(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// A number in `0..bound`.
    pub fn below(&mut self, bound: u64) -> u64 {
        ((u128::from(self.next_u64()) * u128::from(bound)) >> 64) as u64
    }

    /// A number in `low..=high`.
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        low.wrapping_add_unsigned(self.below(high.abs_diff(low) + 1))
    }

    /// A number in `[0, 1)`.
    pub fn unit(&mut self) -> f64 {
        (self.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }
}

/// How many random cases a test tries: `usual`, times the environment's `PREMAS_TEST_MULTIPLIER`.
///
/// # Panics
/// If that variable is set and is not a positive number.
pub fn trials(usual: u64) -> u64 {
    let Ok(text) = std::env::var("PREMAS_TEST_MULTIPLIER") else { return usual };
    let factor = text.parse().ok().filter(|&factor: &f64| factor > 0.0);
    (usual as f64 * factor.expect("PREMAS_TEST_MULTIPLIER is a positive number")).ceil() as u64
}

/// The seed of every solver whose caller gives none.
pub const DEFAULT_SEED: u64 = 1;
