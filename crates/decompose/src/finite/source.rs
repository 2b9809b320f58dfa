//! The towers of ever more primes, from jobs.

use std::collections::VecDeque;

use premas_algebra::Modulus;
use premas_cluster::{Cancel, Cancelled, Executor, Job, Lookahead, Shared, Task};
use premas_groebner::modular::{Image, LANES, ReplayPlan};
use premas_modular::Primes;
use premas_modular::tower::{Prime31, Tower};

use crate::Error;

/// The towers of each prime of a batch that was not found unlucky.
pub(super) type Batch = Vec<Vec<Tower>>;

pub(super) fn triangularize(images: Vec<Image>, cancel: &Cancel) -> Result<Batch, Cancelled> {
    let of_prime = |image: Image| {
        cancel.check().map(|()| Tower::of_basis(Prime31(Modulus::new(image.prime.into())), &image.basis))
    };
    images.into_iter().map(of_prime).collect()
}

pub(crate) struct Triangularize;

impl Job for Triangularize {
    const KIND: &'static str = "decompose.primes-3";
    type Context = ReplayPlan;
    type Input = [u32; LANES];
    type Output = Batch;

    fn run(plan: &ReplayPlan, primes: Self::Input, cancel: &Cancel) -> Result<Batch, Cancelled> {
        let images = plan.images(primes, cancel).unwrap_or_default();
        cancel.check()?;
        triangularize(images, cancel)
    }
}

/// Batches in a fixed order, however many are computed ahead.
pub(super) struct TowerSource {
    plan: Shared<ReplayPlan>,
    primes: Primes,
    /// The primes of the batches that have been drawn and have not come back.
    drawn: VecDeque<[u32; LANES]>,
    /// The batches before those, which came back after the consumer had enough.
    finished: VecDeque<Batch>,
}

impl TowerSource {
    pub(super) fn new(plan: ReplayPlan, primes: Primes) -> Self {
        Self { plan: Shared::new(plan), primes, drawn: VecDeque::new(), finished: VecDeque::new() }
    }

    /// Hands batches to `consume` until it has enough. Workers go on to later batches meanwhile.
    pub(super) fn feed(
        &mut self,
        executor: &mut Executor,
        mut consume: impl FnMut(Batch) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        while let Some(batch) = self.finished.pop_front() {
            if consume(batch)? {
                return Ok(());
            }
        }
        let (earlier, lookahead) =
            (self.drawn.clone(), Lookahead::of_stream(executor.workers(), self.plan.batch_bytes()));
        let fresh = std::iter::repeat_with(|| self.primes.batch()).inspect(|&primes| self.drawn.push_back(primes));
        let tasks = earlier.into_iter().chain(fresh).map(|input| Task { input, cost: 1.0 });
        let mut batches = executor.speculate::<Triangularize>(&self.plan, tasks, lookahead);
        let mut taken = 1;
        while !consume(batches.next_result()?.expect("the primes do not end"))? {
            taken += 1;
        }
        self.finished.extend(std::iter::from_fn(|| batches.next_if_ready()));
        drop(batches);
        self.drawn.drain(..taken + self.finished.len());
        Ok(())
    }
}
