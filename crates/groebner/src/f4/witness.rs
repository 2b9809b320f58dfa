//! A second prime that follows a run of F4, matrix by matrix.
//!
//! A replay checks every row that it keeps, but not those that reduced to zero. The witness replays each matrix as soon as
//! it is learnt, and then reduces eight random combinations of all its sources. If these give zero, the run is a run of F4
//! modulo the second prime too, with a chance of `1/p⁸` against. That needs no second symbolic preprocessing.

use premas_algebra::Poly;
use premas_cluster::{Cancel, Cancelled};
use premas_modular::lanes::{Field, LANES, Sums};

use super::reduction::{Arithmetic, Combination, Reducer};
use super::replay::Stage;
use super::rows::Tail;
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

    /// Replays a matrix, after which the run has so many polynomials.
    pub fn follow(&mut self, stage: &Stage, polys: usize, sums: &mut Vec<Sums>, cancel: &Cancel) -> Result<(), Halt> {
        self.tails.resize(polys, Tail::default());
        sums.resize(sums.len().max(stage.width()), Sums::ZERO);
        stage.replay_narrow(&self.field, &mut self.tails, sums, cancel)
    }

    /// Whether the matrix's pivots and the new ones reduce the combinations of this seed to zero.
    pub fn finds_no_rest(
        &self,
        [matrix, found]: [&Reducer; 2],
        seed: u64,
        sums: &mut Vec<Sums>,
        cancel: &Cancel,
    ) -> Result<bool, Cancelled> {
        let with = Arithmetic { field: &self.field, tails: &self.tails, records: false, cancel };
        sums.resize(sums.len().max(matrix.width), Sums::ZERO);
        let block = matrix.reduce(with, sums, &Combination::Random { seed, part: 0, parts: 1 })?;
        let rest = found.reduce_further(with, sums, block, 0)?;
        // The new pivots look for a rest only in their own columns.
        Ok(rest.columns.is_empty() && self.field.gather(sums, &matrix.free).0.is_empty())
    }
}
