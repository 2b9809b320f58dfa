//! What a caller can choose.

use premas_algebra::DEFAULT_SEED;
use premas_numeric::{Ladder, Stability};
use serde::{Deserialize, Serialize};

/// The usual [`Options::loop_work`], in products of words.
pub(crate) const LOOP_WORK: u64 = 10_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Strategy {
    /// Keeps the set small and the initials simple.
    #[default]
    Fast,
    /// The loop of the papers, which keeps every remainder.
    Textbook,
}

/// What goes to a worker. The answer is the same in every mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mode {
    /// Nothing: the master does one whole run after another.
    Seq,
    /// Single pseudo-remainders, one rung at a time.
    #[default]
    Prem,
    /// Whole runs, one precision each.
    Prec,
    /// Single pseudo-remainders of several rungs, in one queue.
    Both,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    pub strategy: Strategy,
    pub mode: Mode,
    pub seed: u64,
    /// As [`premas_decompose::Options::certify`], in exact arithmetic.
    pub certify: bool,
    pub ladder: Ladder,
    /// Run every listed rung, even after a stable one.
    pub all_rungs: bool,
    /// `None` takes the strongest test that the input allows.
    pub stability: Option<Stability>,
    /// Correct decimal digits wanted in each coefficient.
    pub digits: u32,
    /// As [`premas_decompose::Options::most_work`].
    pub most_work: Option<u64>,
    /// The work after which the default strategy first leaves Wu's loop for another route.
    pub loop_work: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            strategy: Strategy::default(),
            mode: Mode::default(),
            seed: DEFAULT_SEED,
            certify: false,
            ladder: Ladder::default(),
            all_rungs: false,
            stability: None,
            digits: 16,
            most_work: None,
            loop_work: LOOP_WORK,
        }
    }
}

impl Options {
    /// The options of the routes that the decomposition lends.
    pub fn of_elimination(&self) -> premas_decompose::Options {
        let mut options = premas_decompose::Options::default();
        (options.seed, options.most_work, options.certify) = (self.seed, self.most_work, self.certify);
        options
    }
}

/// How a search works. It is the same in all its rounds.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Rules {
    pub(crate) strategy: Strategy,
    /// Whether a residue other than 0 proves a number non-zero. Otherwise only its ball does.
    pub(crate) trusts_residues: bool,
    /// Whether a remainder that may be 0 for some measured values is left out. That loses no solution.
    pub(crate) is_tolerant: bool,
    /// The products of words after which the search is given up.
    pub(crate) most_work: u64,
}
