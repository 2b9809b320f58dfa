//! What a caller can choose.

use premas_algebra::DEFAULT_SEED;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The seed from which primes and points are drawn.
    pub seed: u64,
    /// Whether Gröbner bases modulo primes may be used. If not, no result rests on chance.
    pub modular: bool,
    /// Whether whatever primes suggest is proved in exact arithmetic.
    pub certify: bool,
    /// The work for which elimination runs alone, before it takes turns with interpolation. It finds components one by
    /// one, and conditions in the parameters alone. One chain for given parameters needs neither, and gives it none.
    pub head_start: u64,
    /// Without parameters, the work of the first turn of elimination, and of the first of the strata of the minimal primes.
    pub first_turns: [u64; 2],
    /// The work of elimination, in products of words, after which the result is [`Error::OverBudget`].
    pub most_work: Option<u64>,
    /// The work after which a step of elimination is first given up for a Gröbner basis.
    pub step_work: u64,
    /// Whether a decomposition's `generic` must be in the parameters alone even beside interpolated chains. It then
    /// leaves out the solutions at which a chain's initial vanishes, and can take far longer.
    pub generic_in_parameters: bool,
    /// A longer remainder is at first given up for interpolation.
    pub remainder_terms: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: DEFAULT_SEED,
            certify: false,
            modular: true,
            head_start: HEAD_START,
            first_turns: [1_000_000_000, 2_000_000_000],
            most_work: None,
            step_work: STEP_WORK,
            generic_in_parameters: false,
            remainder_terms: 600,
        }
    }
}

const HEAD_START: u64 = 60_000_000;

/// The first budget of one step, in products of words.
pub(crate) const STEP_WORK: u64 = 1_000_000;
