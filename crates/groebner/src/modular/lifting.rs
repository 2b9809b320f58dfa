//! Replaying a plan on the workers, until its answer lifts to the rationals.

use std::collections::VecDeque;

use premas_cluster::{Cancel, Cancelled, Executor, Job, Lookahead, Scope, Shared, Task};
use premas_modular::{Lifted, Primes};

use super::batch::Batch;
use super::learning::LearnedPlan;
use super::plan::{ReplayPlan, Residues};
use super::reconstruction::Reconstruction;
use crate::Error;
use crate::error::Halt;
use crate::lanes::LANES;

/// A plan modulo eight primes.
pub(crate) struct Replay;

impl Job for Replay {
    const KIND: &'static str = "groebner-primes-2";
    type Context = ReplayPlan;
    type Input = [u32; LANES];
    type Output = Result<Batch, Halt>;

    fn run(plan: &ReplayPlan, primes: Self::Input, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        Halt::in_job(plan.residues(primes, cancel).map(Batch))
    }
}

/// Replays batches of primes until the coefficients lift. Batches count in the order of their submission.
pub(super) struct Lifting {
    pub plan: Shared<ReplayPlan>,
    /// Residues from learning that are yet to be added.
    pub first: Residues,
    /// Those of the first batch that was not taken.
    primes: Primes,
    taken: usize,
    reconstruction: Reconstruction,
    are_enough: bool,
}

impl Lifting {
    pub fn new(LearnedPlan { plan, first }: LearnedPlan, primes: Primes, workers: usize) -> Self {
        tracing::debug!(form = ?plan.form, "learnt a trace");
        let groups = plan.layout.groups();
        let (are_enough, reconstruction) = (groups.is_empty(), Reconstruction::new(groups, workers));
        Self { plan: Shared::new(plan), first, primes, taken: 0, reconstruction, are_enough }
    }

    /// Takes in batches until they seem enough.
    pub async fn gather(&mut self, scope: &Scope, cancel: &Cancel) -> Result<(), Error> {
        if self.are_enough {
            return Ok(());
        }
        self.are_enough = self.reconstruction.add(std::mem::take(&mut self.first), cancel)?;
        let lookahead = Lookahead::of_stream(scope.workers(), self.plan.batch_bytes());
        let (mut ahead, mut batches) = (self.primes.clone(), VecDeque::new());
        scope.note_stream(lookahead.limit);
        while !self.are_enough {
            let tasks =
                (batches.len()..lookahead.held_after(self.taken)).map(|_| Task { input: ahead.batch(), cost: 1.0 });
            batches.extend(scope.submit_in_order::<Replay>(&self.plan, tasks.collect()));
            let batch = batches.pop_front().expect("a batch was submitted").await?;
            self.are_enough = self.reconstruction.add(batch.0, cancel)?;
            self.primes.batch::<LANES>();
            self.taken += 1;
        }
        Ok(())
    }

    pub fn finish(&mut self, executor: &mut Executor) -> Result<Vec<Lifted>, Error> {
        let cancel = executor.cancel_token();
        while !self.plan.layout.groups().is_empty() {
            executor.scope(async |scope| self.gather(scope, &cancel).await)??;
            if let Some(lifted) = self.reconstruction.finish(executor)? {
                tracing::debug!(primes = self.reconstruction.primes(), "lifted");
                return Ok(lifted);
            }
            self.are_enough = false;
        }
        Ok(Vec::new())
    }
}

impl ReplayPlan {
    /// The size of the residues modulo one batch of primes.
    pub fn batch_bytes(&self) -> usize {
        self.layout.groups().iter().map(|group| group.length).sum::<usize>() * LANES * size_of::<u32>()
    }
}
