//! A run of F4 as a straight-line program: no monomials, no pairs, and no rows that reduce to zero.

use std::sync::Arc;

use premas_cluster::Cancel;
use serde::{Deserialize, Serialize};

use super::PolyId;
use crate::error::Halt;
use crate::lanes::{Field, Lanes, Sums};

/// A multiple of a polynomial: the column of each of its terms.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Row {
    pub poly: PolyId,
    pub columns: Vec<u32>,
}

/// `result = source − Σ multiples of reducers`. All three name rows of the step.
#[derive(Clone, Debug, Serialize, Deserialize)]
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
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Step {
    width: usize,
    /// Shared between the learner and its traces, since they are the bulk of both.
    rows: Arc<Vec<Row>>,
    reductions: Vec<Reduction>,
    /// Polynomials that nothing needs after this step.
    released: Vec<PolyId>,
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
        Self { width, rows: Arc::new(rows), reductions, released: Vec::new() }
    }

    fn replay(&self, field: &Field, polys: &mut [Vec<Lanes>], sums: &mut [Sums], cancel: &Cancel) -> Result<(), Halt> {
        for reduction in &self.reductions {
            cancel.check()?;
            let (source, result) = (&self.rows[reduction.source as usize], &self.rows[reduction.result as usize]);
            field.scatter(sums, field.one(), &source.columns, &polys[source.poly as usize]);
            for &reducer in &reduction.reducers {
                let Row { poly, columns } = &self.rows[reducer as usize];
                field.eliminate(sums, columns, &polys[*poly as usize]);
            }
            let mut values = field.collect(sums, &result.columns);
            // A term that the learning prime lost, or a leading term that only it had, shows the trace to be wrong.
            let start = source.columns.iter().min().map_or(0, |&column| column as usize);
            if !field.vanishes(field.drain(&mut sums[start..])) || reduction.normalize && field.is_zero(values[0]) {
                return Err(Halt::Unlucky);
            }
            if reduction.normalize {
                let inverse = field.inverse(values[0]);
                field.scale(&mut values, inverse);
            }
            polys[result.poly as usize] = values;
        }
        self.released.iter().for_each(|&poly| polys[poly as usize] = Vec::new());
        Ok(())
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
    steps: Vec<Step>,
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
                    reductions.push(reduction.clone());
                }
            }
            reductions.reverse();
            if !reductions.is_empty() {
                kept.push(Step { width: step.width, rows: step.rows.clone(), reductions, released });
            }
        }
        kept.reverse();
        Self { polys, steps: kept, outputs: outputs.to_vec() }
    }

    /// The number of multiplications in a replay.
    pub fn cost(&self) -> usize {
        let of_step = |step: &Step| -> usize {
            step.reductions.iter().flat_map(Reduction::operands).map(|row| step.rows[row].columns.len()).sum()
        };
        self.steps.iter().map(of_step).sum()
    }

    /// The outputs' coefficients, from those of the inputs.
    pub fn replay(
        &self,
        field: &Field,
        inputs: impl Iterator<Item = (PolyId, Vec<Lanes>)>,
        cancel: &Cancel,
    ) -> Result<Vec<Vec<Lanes>>, Halt> {
        let mut polys = vec![Vec::new(); self.polys];
        inputs.for_each(|(poly, coefficients)| polys[poly as usize] = coefficients);
        let mut sums = vec![Sums::ZERO; self.steps.iter().map(|step| step.width).max().unwrap_or(0)];
        for step in &self.steps {
            step.replay(field, &mut polys, &mut sums[..step.width], cancel)?;
        }
        Ok(self.outputs.iter().map(|&poly| std::mem::take(&mut polys[poly as usize])).collect())
    }
}
