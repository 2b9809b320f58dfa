//! Checkpoints: a journal of finished jobs.
//!
//! A result is stored under a hash of its job's kind, context and input. A resumed run starts from the beginning and
//! takes the stored results in place of running their jobs. So it may use other workers or another schedule, and no
//! solver has state of its own to save.

mod format;
mod journal;

pub use format::{Contents, Damage, FORMAT, read};
pub(crate) use journal::Journal;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

/// The name of a job's result.
pub(crate) fn key(kind: &str, context_digest: u128, input: &[u8]) -> u128 {
    let mut parts = [0; 40];
    parts[..8].copy_from_slice(&xxh3_64(kind.as_bytes()).to_le_bytes());
    parts[8..24].copy_from_slice(&context_digest.to_le_bytes());
    parts[24..].copy_from_slice(&xxh3_128(input).to_le_bytes());
    xxh3_128(&parts)
}
