//! One level of a depth-first lifting.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::line::{Line, Mark, sorted};
use super::reason::Verdict;
use crate::projection::Factor;

/// What is known once some number of coordinates is fixed.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Frame {
    /// Where the last coordinate stands on the line below, unless it is a rational that was chosen freely.
    pub mark: Option<Mark>,
    /// The signs of factors whose main variable is the last coordinate.
    #[serde(serialize_with = "sorted")]
    pub signs: FxHashMap<Factor, i32>,
    pub line: Line,
    /// The verdicts of the quantifiers that bind the next level.
    #[serde(serialize_with = "sorted")]
    pub verdicts: FxHashMap<usize, Verdict>,
}
