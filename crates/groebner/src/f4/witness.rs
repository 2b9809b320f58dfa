//! A second prime that follows a run of F4, matrix by matrix.
//!
//! A replay checks every row that it keeps, but not those that reduced to zero. The witness replays each matrix as soon as
//! it is learnt, and then reduces eight random combinations of all its sources. If these give zero, the run is a run of F4
//! modulo the second prime too, with a chance of `1/p⁸` against. That needs no second symbolic preprocessing.

use premas_algebra::Poly;
use premas_modular::lanes::{Field, LANES};

use super::learner::Learner;
use super::reduction::{Arithmetic, Combination, Reducer};
use super::replay::Stage;
use super::rows::Tail;
use super::step::Step;
use crate::error::Halt;

pub(super) struct Witness {
    /// The second prime in every lane.
    field: Field,
    /// Of each polynomial of the run.
    pub tails: Vec<Tail>,
}

impl Witness {
    pub fn new(prime: u32) -> Self {
        Self { field: Field::new([prime; LANES]), tails: Vec::new() }
    }

    pub fn add_input(&mut self, poly: &Poly) {
        self.tails.push(Tail::of(poly, &self.field));
    }
}

impl Learner<'_> {
    /// Keeps the record of a matrix, and has the witness replay it.
    pub(super) fn record(&mut self, mut step: Step) -> Result<(), Halt> {
        if let Some(Witness { field, tails }) = &mut self.witness {
            tails.resize(self.tails.len(), Tail::default());
            let stage = Stage::of_whole(&step);
            self.sums.resize(self.sums.len().max(stage.width()), Default::default());
            stage.replay_narrow(field, tails, &mut self.sums, self.cancel)?;
            step.whole = Some(stage);
        }
        self.steps.push(step);
        Ok(())
    }

    /// Fails unless, modulo the witness, the matrix's pivots and the new ones reduce all its sources to zero.
    pub(super) fn confirm_span(&mut self, matrix: &Reducer, found: &Reducer) -> Result<(), Halt> {
        let seed = self.fork_rng().next_u64();
        let Some(Witness { field, tails }) = &self.witness else { return Ok(()) };
        let with = Arithmetic { field, tails, records: false, cancel: self.cancel };
        self.sums.resize(self.sums.len().max(matrix.width), Default::default());
        let block = matrix.reduce(with, &mut self.sums, &Combination::Random { seed, part: 0, parts: 1 })?;
        let rest = found.reduce_further(with, &mut self.sums, block, 0)?;
        // The new pivots look for a rest only in their own columns.
        let is_zero = rest.columns.is_empty() && field.gather(&mut self.sums, &matrix.free).0.is_empty();
        if is_zero { Ok(()) } else { Err(Halt::Unlucky) }
    }
}
