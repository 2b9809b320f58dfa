//! A run of F4 as a straight-line program: no monomials, no pairs, and no rows that reduce to zero.

use std::sync::Arc;

use premas_cluster::Cancel;
use serde::{Deserialize, Serialize};

use super::PolyId;
use super::replay::Stage;
use crate::error::Halt;
use crate::lanes::{Field, GROUP, Lanes, Sums};

/// A multiple of a polynomial: the column of each of its terms.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Row {
    pub poly: PolyId,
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
    fn operands(&self) -> impl Iterator<Item = usize> {
        self.reducers.iter().chain([&self.source]).map(|&row| row as usize)
    }
}

/// The useful part of one matrix.
pub(super) struct Step {
    width: usize,
    /// Shared between the learner and its traces, since they are the bulk of both.
    rows: Arc<Vec<Row>>,
    reductions: Vec<Reduction>,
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

/// How to get some polynomials of a run from its inputs, modulo any prime that is not unlucky.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Trace {
    polys: usize,
    stages: Vec<Stage>,
    outputs: Vec<PolyId>,
}

impl Trace {
    /// Keeps the reductions that the outputs, which are distinct, depend on.
    pub(super) fn pruned(steps: &[Step], polys: usize, outputs: &[PolyId]) -> Self {
        let mut needed = vec![false; polys];
        outputs.iter().for_each(|&poly| needed[poly as usize] = true);
        let mut kept = Vec::new();
        for step in steps.iter().rev() {
            let (mut reductions, mut released) = (Vec::new(), Vec::new());
            for reduction in step.reductions.iter().rev() {
                if needed[step.rows[reduction.result as usize].poly as usize] {
                    let operands = reduction.operands().map(|row| step.rows[row].poly);
                    released.extend(operands.filter(|&poly| !std::mem::replace(&mut needed[poly as usize], true)));
                    reductions.push(reduction);
                }
            }
            reductions.reverse();
            if !reductions.is_empty() {
                kept.push(Stage::new(step.width, step.rows.clone(), &reductions, released));
            }
        }
        kept.reverse();
        Self { polys, stages: kept, outputs: outputs.to_vec() }
    }

    /// The number of multiplications in a replay.
    pub fn cost(&self) -> usize {
        self.stages.iter().map(Stage::cost).sum()
    }

    /// The outputs' coefficients, from those of the inputs.
    pub fn replay(
        &self,
        field: &Field,
        inputs: impl Iterator<Item = (PolyId, Vec<Lanes>)>,
        cancel: &Cancel,
    ) -> Result<Vec<Vec<Lanes>>, Halt> {
        cancel.spend(self.cost() as u64 / 2)?;
        let mut polys = vec![Vec::new(); self.polys];
        inputs.for_each(|(poly, coefficients)| polys[poly as usize] = coefficients);
        let mut sums = vec![[Sums::ZERO; GROUP]; self.stages.iter().map(Stage::width).max().unwrap_or(0)];
        for stage in &self.stages {
            stage.replay(field, &mut polys, &mut sums, cancel)?;
        }
        Ok(self.outputs.iter().map(|&poly| std::mem::take(&mut polys[poly as usize])).collect())
    }
}
