//! The record of one matrix of F4.

use std::sync::Arc;

use premas_modular::monomials::PolyId;
use serde::{Deserialize, Serialize};

/// A multiple of a polynomial: the column of each of its terms.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Row {
    pub poly: PolyId,
    #[serde(with = "super::differences")]
    pub columns: Vec<u32>,
}

/// `result = source − Σ multiples of reducers`. All three name rows of the step.
pub(super) struct Reduction {
    pub source: u32,
    /// Monic rows, each of which clears its leading column in turn.
    pub reducers: Vec<u32>,
    pub result: u32,
    /// Whether the result is then made monic.
    pub normalize: bool,
}

impl Reduction {
    pub fn operands(&self) -> impl Iterator<Item = usize> {
        self.reducers.iter().chain([&self.source]).map(|&row| row as usize)
    }
}

/// The useful part of one matrix.
pub(super) struct Step {
    pub width: usize,
    /// Shared between the learner and its traces, since they are the bulk of both.
    pub rows: Arc<Vec<Row>>,
    pub reductions: Vec<Reduction>,
}

impl Step {
    /// Drops the rows and the columns that no reduction touches.
    pub fn new(width: usize, rows: Vec<Row>, mut reductions: Vec<Reduction>) -> Self {
        let mut used = vec![false; rows.len()];
        reductions.iter().flat_map(|r| r.operands().chain([r.result as usize])).for_each(|row| used[row] = true);
        let places = renumbering(&used);
        for Reduction { source, reducers, result, .. } in &mut reductions {
            reducers.iter_mut().chain([source, result]).for_each(|row| *row = places[*row as usize]);
        }
        let mut rows: Vec<Row> = rows.into_iter().zip(used).filter_map(|(row, used)| used.then_some(row)).collect();
        let mut touched = vec![false; width];
        rows.iter().flat_map(|row| &row.columns).for_each(|&column| touched[column as usize] = true);
        let places = renumbering(&touched);
        rows.iter_mut().flat_map(|row| &mut row.columns).for_each(|column| *column = places[*column as usize]);
        let width = touched.iter().filter(|&&touched| touched).count();
        Self { width, rows: Arc::new(rows), reductions }
    }
}

/// For each entry, how many before it are kept.
fn renumbering(kept: &[bool]) -> Vec<u32> {
    kept.iter().scan(0, |count, &keep| Some(std::mem::replace(count, *count + u32::from(keep)))).collect()
}
