//! What a caller can choose.

use premas_algebra::DEFAULT_SEED;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Draws the primes.
    pub seed: u64,
    /// Whether Gröbner bases modulo primes may be used. If not, no result rests on chance.
    pub modular: bool,
    /// Whether whatever primes suggest is proved in exact arithmetic.
    pub certify: bool,
    /// The work of elimination, in products of words, after which the result is [`Error::OverBudget`].
    pub most_work: Option<u64>,
    /// The work after which a step of elimination is first given up for a Gröbner basis.
    pub step_work: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self { seed: DEFAULT_SEED, certify: false, modular: true, most_work: None, step_work: STEP_WORK }
    }
}

/// The first budget of one step, in products of words.
pub(crate) const STEP_WORK: u64 = 1_000_000;
