//! What a caller can choose.

use premas_algebra::{Ladder, Stability};
use serde::{Deserialize, Serialize};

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
    pub ladder: Ladder,
    /// Run every listed rung, even after a stable one.
    pub all_rungs: bool,
    /// `None` takes the strongest test that the input allows.
    pub stability: Option<Stability>,
    /// Correct decimal digits wanted in each coefficient.
    pub digits: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            strategy: Strategy::default(),
            mode: Mode::default(),
            seed: 0,
            ladder: Ladder::default(),
            all_rungs: false,
            stability: None,
            digits: 16,
        }
    }
}
