//! Passes over a matrix, on the master or as jobs.
//!
//! The master builds the matrix and sends it once. Jobs find the useful rows, and reduce blocks of eight rows by the
//! pivots. The master takes their results in order, so the basis and the trace are the same as without jobs.

use std::cell::Cell;
use std::sync::Arc;

use premas_cluster::{Cancel, Cancelled, Job, Shared};
use premas_modular::lanes::{Field, LANES, Lanes, Sums};
use serde::{Deserialize, Serialize};

use super::learner::Learner;
use super::reduction::{Arithmetic, Block, Combination, Reducer};
use super::rows::Tail;

#[derive(Serialize, Deserialize)]
pub(crate) struct SharedMatrix {
    prime: u32,
    records: bool,
    reducer: Arc<Reducer>,
    /// The coefficients of each polynomial, or none if no row is a multiple of it.
    tails: Vec<Tail>,
}

/// One pass over a matrix.
#[derive(Serialize, Deserialize)]
pub(crate) enum Pass {
    Reduce(Combination),
    /// The sources' values under the functionals of this seed, which come as the values of a block.
    Screen(u64),
}

impl Pass {
    pub(super) fn run(&self, reducer: &Reducer, with: Arithmetic, sums: &mut Vec<Sums>) -> Result<Block, Cancelled> {
        match self {
            Pass::Screen(seed) => reducer.images(with, *seed).map(|values| Block { values, ..Block::default() }),
            Pass::Reduce(combination) => {
                sums.resize(sums.len().max(reducer.width), Sums::ZERO);
                reducer.reduce(with, sums, combination)
            }
        }
    }
}

thread_local! {
    /// The sums of a worker's last pass. In a sparse matrix, clearing new ones would take longer than the pass.
    static ZEROS: Cell<Vec<Sums>> = const { Cell::new(Vec::new()) };
}

pub(crate) struct RunPass;

impl Job for RunPass {
    const KIND: &'static str = "f4-pass";
    const IS_STORED: bool = false;
    type Context = SharedMatrix;
    type Input = Pass;
    type Output = Block;

    fn run(matrix: &SharedMatrix, pass: Pass, cancel: &Cancel) -> Result<Block, Cancelled> {
        let field = &Field::new([matrix.prime; LANES]);
        let with = Arithmetic { field, tails: &matrix.tails, records: matrix.records, cancel };
        // A pass that is cut short leaves sums that are not zero.
        let mut sums = ZEROS.take();
        pass.run(&matrix.reducer, with, &mut sums).inspect(|_| ZEROS.set(sums))
    }
}

/// Takes the result of a pass, and says whether it has enough.
type Consumer<'c> = &'c mut dyn FnMut(&mut Learner, Block) -> Result<bool, Cancelled>;

/// A matrix, which the workers have too if that is worth while.
pub(super) struct Passes {
    pub reducer: Arc<Reducer>,
    pub sent: Option<Shared<SharedMatrix>>,
}

impl Passes {
    /// For a matrix in which `count` rows are to be reduced.
    pub fn new(reducer: Reducer, count: usize, learner: &Learner) -> Self {
        let reducer = Arc::new(reducer);
        let rows = &reducer.rows.rows;
        let work = || count * rows.iter().map(|row| row.length as usize + 1).sum::<usize>();
        let is_worth_sending = learner.workers.is_some()
            && count >= learner.thresholds.least_sent_rows
            && work() >= learner.thresholds.least_sent_work;
        let sent = is_worth_sending.then(|| {
            let mut tails = vec![Tail::default(); learner.tails.len()];
            rows.iter().for_each(|row| tails[row.poly as usize] = learner.tails[row.poly as usize].clone());
            let prime = learner.field.primes()[0];
            Shared::new(SharedMatrix { prime, records: learner.records, reducer: reducer.clone(), tails })
        });
        Self { reducer, sent }
    }

    /// Hands the result of one pass after another to `consume`, until it has enough.
    pub fn run(
        &self,
        learner: &mut Learner,
        passes: &mut dyn Iterator<Item = Pass>,
        consume: Consumer,
    ) -> Result<(), Cancelled> {
        let Some(matrix) = &self.sent else {
            for pass in passes {
                let block = learner.with_sums(|with, sums| pass.run(&self.reducer, with, sums))?;
                if consume(learner, block)? {
                    break;
                }
            }
            return Ok(());
        };
        let mut workers = learner.workers.take().expect("only workers are sent a matrix");
        let block_bytes = self.reducer.free.len() * size_of::<Lanes>();
        let outcome = workers.stream::<RunPass>(matrix, passes, block_bytes, &mut |block| consume(learner, block));
        learner.workers = Some(workers);
        outcome
    }
}
