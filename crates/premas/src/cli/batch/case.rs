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

/// The header of a sweep: each column's name, and whether it is a label.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Header(pub Vec<(String, bool)>);

impl Header {
    /// The row with this index, from 0. Missing cells are empty.
    pub fn case(&self, index: usize, cells: Vec<String>) -> Case {
        let mut case = Case { row: Some(index + 1), ..Case::default() };
        for ((name, is_label), cell) in self.0.iter().zip(cells.into_iter().chain(std::iter::repeat(String::new()))) {
            if *is_label { &mut case.labels } else { &mut case.constants }.push((name.clone(), cell));
        }
        case
    }
}
