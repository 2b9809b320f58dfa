//! The seed of a problem's random choices.

use serde::Serialize;
use sha2::{Digest, Sha256};

/// A SHA-256 digest of the problem and the user's seed.
///
/// Any change to the problem gives unrelated primes, so no input can be built around the primes that will check it.
pub fn problem_seed(problem: &impl Serialize, seed: u64) -> u64 {
    let mut hasher = Sha256::new();
    bincode::serde::encode_into_std_write((seed, problem), &mut hasher, bincode::config::standard())
        .expect("a hasher takes any bytes");
    u64::from_le_bytes(*hasher.finalize().first_chunk().expect("a digest has 32 bytes"))
}
