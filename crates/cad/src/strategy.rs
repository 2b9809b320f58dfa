//! One way to decompose a formula.

use serde::{Deserialize, Serialize};

use crate::logic::Shortcuts;
use crate::order::Heuristic;

/// How far a formula is rewritten, and how its variables are ordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Strategy {
    pub shortcuts: Shortcuts,
    pub heuristic: Heuristic,
}

impl Strategy {
    pub const fn new(shortcuts: Shortcuts, heuristic: Heuristic) -> Self {
        Self { shortcuts, heuristic }
    }
}
