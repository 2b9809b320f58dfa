//! A run of F4 as a straight-line program: no monomials, no pairs, and no rows that reduce to zero.

use premas_cluster::Cancel;
use premas_modular::Words;
use premas_modular::lanes::{Field, GROUP, Lanes, Sums};
use premas_modular::monomials::PolyId;
use serde::{Deserialize, Serialize};

use super::replay::Stage;
use super::rows::Tail;
use super::step::Step;
use crate::error::Halt;

/// How to get some polynomials of a run from its inputs, modulo any prime that is not unlucky.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Trace {
    polys: usize,
    stages: Vec<Stage>,
    /// Each with whether it has a leading term beside its tail.
    outputs: Vec<(PolyId, bool)>,
}

impl Trace {
    /// Keeps the reductions that the outputs, which are distinct, depend on. A step may have a stage for all of its own.
    pub(super) fn pruned(steps: &[(Step, Option<Stage>)], polys: usize, outputs: Vec<(PolyId, bool)>) -> Self {
        let mut needed = vec![false; polys];
        outputs.iter().for_each(|&(poly, _)| needed[poly as usize] = true);
        let mut kept = Vec::new();
        for (step, whole) in steps.iter().rev() {
            let mut reductions = Vec::new();
            let mut released = Vec::new();
            let mut is_reducer = vec![false; step.rows.rows.len()];
            let poly = |row: u32| step.rows.get(row).poly as usize;
            let mut need = |needed: &mut [bool], row: u32| {
                if !std::mem::replace(&mut needed[poly(row)], true) {
                    released.push(poly(row) as PolyId);
                }
            };
            for record in step.records.iter().rev() {
                // The new pivots of a block reduce its later lanes, and are its last reducers.
                let is_own = |row: u32| record.reductions.iter().any(|reduction| reduction.result == row);
                let own = record.reducers.iter().rev().take_while(|(row, _)| is_own(*row));
                let mut lanes = 0u8;
                for reduction in record.reductions.iter().rev() {
                    let is_used = own.clone().any(|&(row, users)| row == reduction.result && users & lanes != 0);
                    if is_used || needed[poly(reduction.result)] {
                        lanes |= 1 << reduction.lane;
                        need(&mut needed, reduction.source);
                        reductions.push((record, *reduction));
                    }
                }
                for &(row, users) in &record.reducers {
                    if users & lanes != 0 && !std::mem::replace(&mut is_reducer[row as usize], true) {
                        need(&mut needed, row);
                    }
                }
            }
            reductions.reverse();
            if !reductions.is_empty() {
                let is_whole =
                    reductions.len() == step.records.iter().map(|record| record.reductions.len()).sum::<usize>();
                let whole = whole.clone().filter(|_| is_whole);
                let mut stage = whole.unwrap_or_else(|| Stage::new(step, &reductions, &is_reducer));
                stage.released = released;
                kept.push(stage);
            }
        }
        kept.reverse();
        Self { polys, stages: kept, outputs }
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
        Ok(self.replay_with_determinants(field, inputs, cancel)?.0)
    }

    /// The outputs' plain residues, one after another, in a field with one prime.
    pub fn replay_narrow(
        &self,
        field: &Field,
        inputs: impl Iterator<Item = (PolyId, Vec<Lanes>)>,
        cancel: &Cancel,
    ) -> Result<Words, Halt> {
        let mut tails = vec![Tail::default(); self.polys];
        inputs.for_each(|(poly, values)| tails[poly as usize] = Tail(values.iter().map(|value| value.0[0]).collect()));
        let mut sums = vec![Sums::ZERO; self.stages.iter().map(Stage::width).max().unwrap_or(0)];
        self.stages.iter().try_for_each(|stage| stage.replay_narrow(field, &mut tails, &mut sums, cancel))?;
        let length = |&(poly, has_lead): &(PolyId, bool)| tails[poly as usize].len() + usize::from(has_lead);
        let mut residues = Vec::with_capacity(self.outputs.iter().map(length).sum());
        for &(poly, has_lead) in &self.outputs {
            let tail = std::mem::take(&mut tails[poly as usize]).into_plain(field);
            residues.extend(has_lead.then_some(1u32.to_le_bytes()));
            residues.extend(tail.iter().rev().map(|value| value.to_le_bytes()));
        }
        Ok(residues.into())
    }

    /// Keeps the first outputs.
    pub fn truncate(&mut self, outputs: usize) {
        self.outputs.truncate(outputs);
    }

    pub fn matrix_count(&self) -> usize {
        self.stages.len()
    }

    /// The outputs' coefficients, and for each matrix the determinant of its new rows in their leading columns.
    pub fn replay_with_determinants(
        &self,
        field: &Field,
        inputs: impl Iterator<Item = (PolyId, Vec<Lanes>)>,
        cancel: &Cancel,
    ) -> Result<(Vec<Vec<Lanes>>, Vec<Lanes>), Halt> {
        cancel.spend(self.cost() as u64 / 2)?;
        let mut polys = vec![Vec::new(); self.polys];
        inputs.for_each(|(poly, coefficients)| polys[poly as usize] = coefficients);
        let mut sums = vec![[Sums::ZERO; GROUP]; self.stages.iter().map(Stage::width).max().unwrap_or(0)];
        let determinants = self.stages.iter().map(|stage| stage.replay(field, &mut polys, &mut sums, cancel));
        let determinants = determinants.collect::<Result<_, _>>()?;
        let output = |&(poly, has_lead): &(PolyId, bool)| {
            let mut coefficients = std::mem::take(&mut polys[poly as usize]);
            coefficients.extend(has_lead.then(|| field.one()));
            coefficients.reverse();
            coefficients
        };
        Ok((self.outputs.iter().map(output).collect(), determinants))
    }
}
