//! The values that one problem of a batch is solved for.

use serde::{Deserialize, Serialize};

/// One row of a sweep, or nothing.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Case {
    /// From 1, not counting the header and blank lines.
    pub row: Option<usize>,
    pub constants: Vec<(String, String)>,
    pub labels: Vec<(String, String)>,
}
