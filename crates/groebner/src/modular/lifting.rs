//! Replaying a plan on the workers, until its answer lifts to the rationals.

use premas_cluster::{Cancel, Cancelled, Executor, Job, Lookahead, Scope, Shared, Speculation, Task, Ticket};
use premas_modular::lanes::LANES;
use premas_modular::{Batches, LiftedGroup, PrimeImages, Primes, Reconstruction, Sampling, Stream};

use super::learning::LearnedPlan;
use super::plan::{Layout, ReplayPlan};
use crate::Error;
use crate::error::Halt;

/// The coefficients of a parametrization mostly have four to eight bits for each solution. Eight take a batch of primes for
/// so many solutions.
const SOLUTIONS_A_BATCH: usize = 32;

/// However long the answer, the residues for so many primes may be computed ahead.
const LEAST_PRIMES_AHEAD: usize = 32;

/// The job that replays a plan modulo one prime, or modulo eight.
pub(crate) struct Replay;

impl Job for Replay {
    const KIND: &'static str = "groebner-primes-3";
    type Context = ReplayPlan;
    type Input = Vec<u32>;
    type Output = Result<PrimeImages, Halt>;

    fn run(plan: &ReplayPlan, primes: Self::Input, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        Halt::in_job(match <[u32; LANES]>::try_from(primes) {
            Ok(batch) => plan.residues(batch, cancel),
            Err(primes) => primes.into_iter().map(|prime| plan.program.run_narrow(prime, cancel)).collect(),
        })
    }
}

/// Replays the plan until its coefficients lift. Primes count in the order of their submission.
pub(super) fn lift(
    LearnedPlan { plan, first }: LearnedPlan,
    primes: Primes,
    executor: &mut Executor,
) -> Result<(Shared<ReplayPlan>, Vec<LiftedGroup>), Error> {
    tracing::debug!(form = ?plan.form, "learnt a trace");
    let plan = Shared::new(plan);
    let groups = plan.layout.groups();
    if groups.is_empty() {
        return Ok((plan, Vec::new()));
    }
    let cancel = executor.cancel_token();
    let mut reconstruction = Reconstruction::new(groups, Sampling::default(), executor.workers());
    // A checkpoint needs the same jobs for any number of workers.
    let workers = if executor.may_reshape_tasks() { executor.workers() } else { 1 };
    let is_narrow = plan.narrow_from.is_some_and(|least| workers >= least);
    let mut stream = Stream::new(primes);
    let mut are_enough = reconstruction.add(first, &cancel)?;
    loop {
        if !are_enough {
            let take = &mut |images: Result<PrimeImages, Halt>| Ok(reconstruction.add(images?, &cancel)?);
            executor.scope(async |scope| match is_narrow {
                true => gather::<1>(&plan, &mut stream, take, scope).await,
                false => gather::<LANES>(&plan, &mut stream, take, scope).await,
            })??;
        }
        if let Some(lifted) = reconstruction.finish(executor)? {
            tracing::debug!(primes = reconstruction.primes(), "lifted");
            return Ok((plan, lifted));
        }
        are_enough = false;
    }
}

/// Hands over the residues of jobs with `N` primes each, until `take` has enough.
async fn gather<const N: usize>(
    plan: &Shared<ReplayPlan>,
    stream: &mut Stream<Result<PrimeImages, Halt>>,
    take: &mut dyn FnMut(Result<PrimeImages, Halt>) -> Result<bool, Error>,
    scope: &Scope,
) -> Result<(), Error> {
    let lookahead = plan.lookahead(scope.workers(), N);
    let task = |primes: [u32; N]| Task { input: primes.to_vec(), cost: 1.0 };
    let speculate =
        |batches: Batches<N>| Speculation::<Ticket<Replay>>::of_jobs(scope, plan, batches.map(task), lookahead);
    stream.feed(|taken| lookahead.held_after(taken), speculate, take).await
}

impl ReplayPlan {
    /// The master keeps every batch that is needed, so those that are likely to be needed cost no memory by running ahead.
    fn lookahead(&self, workers: usize, primes_a_job: usize) -> Lookahead {
        let likely = match &self.layout {
            Layout::Parametrization { parts, .. } => parts.iter().map(|part| part.1).sum::<usize>() / SOLUTIONS_A_BATCH,
            Layout::Basis { .. } => LEAST_PRIMES_AHEAD / primes_a_job,
        };
        let usual = Lookahead::of_stream(workers, self.batch_bytes() / LANES * primes_a_job);
        Lookahead { limit: usual.limit.max(Some(likely)), ..usual }
    }

    /// The size of the residues modulo one batch of primes.
    pub fn batch_bytes(&self) -> usize {
        self.layout.groups().iter().map(|group| group.length).sum::<usize>() * LANES * size_of::<u32>()
    }
}
