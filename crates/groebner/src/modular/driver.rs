//! Learning and replaying as cluster jobs.

use premas_algebra::Poly;
use premas_cluster::{Cancel, Cancelled, Executor, Job, Lookahead, Shared, Task};
use premas_modular::monomials::Order;
use premas_modular::{Lifted, Primes};
use serde::{Deserialize, Serialize};

use super::batch::Batch;
use super::learning::{Goal, LearnedPlan, LearningRun};
use super::plan::{Layout, ReplayPlan, Residues};
use super::reconstruction::Reconstruction;
use super::{Image, LANES};
use crate::Error;
use crate::error::Halt;

/// How often to start afresh after an unlucky learning prime.
const ATTEMPTS: usize = 12;

#[derive(Serialize, Deserialize)]
pub(crate) struct BasisProblem {
    nvars: usize,
    equations: Vec<Poly>,
    goal: Goal,
}

/// What a full run of F4 found.
#[derive(Serialize, Deserialize)]
pub(crate) struct LearningReport {
    leading: Vec<Vec<u32>>,
    learned: Option<LearnedPlan>,
    spare: Option<(Layout, Residues)>,
}

/// The prime for a full run of F4, and a batch to try its trace on.
#[derive(Serialize, Deserialize)]
pub(crate) struct LearningPrimes {
    prime: u32,
    batch: [u32; LANES],
    /// Otherwise the run is only a confirming run.
    writes_plan: bool,
    /// Whether a system that looks generic is spared the trial, for which all other workers would wait.
    may_skip_trial: bool,
}

/// A full run of F4 modulo one prime.
pub(crate) struct Learn;

impl Job for Learn {
    const KIND: &'static str = "groebner-learn-2";
    type Context = BasisProblem;
    type Input = LearningPrimes;
    type Output = Result<LearningReport, Halt>;

    fn run(problem: &BasisProblem, assignment: LearningPrimes, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        let LearningPrimes { prime, batch, writes_plan, may_skip_trial } = assignment;
        // A characteristic set is checked by its user, so its confirming run stops at the graded basis.
        let is_graded = problem.goal == Goal::Characteristic;
        let goal = if is_graded && !writes_plan { Goal::Basis(Order::Grevlex) } else { problem.goal };
        Halt::in_job(LearningRun::new(problem.nvars, &problem.equations, goal, prime, cancel).and_then(|run| {
            let leading = if is_graded { run.graded_leading.clone() } else { run.leading_monomials() };
            let (learned, spare) = match (writes_plan, may_skip_trial && run.looks_generic()) {
                (true, true) => (Some(run.into_generic_plan()?), None),
                (true, false) => (Some(run.into_plan(batch)?), None),
                (false, true) => (None, None),
                (false, false) => (None, run.spare_batch(batch)?),
            };
            Ok(LearningReport { leading, learned, spare })
        }))
    }
}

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

/// The coefficients of the answer, as the plan lays them out.
pub(crate) fn compute(
    nvars: usize,
    equations: &[Poly],
    goal: Goal,
    mut primes: Primes,
    executor: &mut Executor,
) -> Result<(Shared<ReplayPlan>, Vec<Lifted>), Error> {
    let problem = Shared::new(BasisProblem { nvars, equations: equations.to_vec(), goal });
    let mut is_first = true;
    retrying(|| {
        let LearnedPlan { plan, first } = learn(&problem, std::mem::take(&mut is_first), &mut primes, executor)?;
        let plan = Shared::new(plan);
        Ok((plan.clone(), lift(&plan, first, primes.fork(), executor)?))
    })
}

fn retrying<T>(mut attempt: impl FnMut() -> Result<T, Error>) -> Result<T, Error> {
    for _ in 1..ATTEMPTS {
        match attempt() {
            Err(Error::Unlucky) => tracing::info!("a learning prime was unlucky; starting again"),
            outcome => return outcome,
        }
    }
    attempt()
}

/// A replay checks every row that it keeps, but not those that reduced to zero. For these a second prime must reach the
/// same leading monomials on its own.
fn learn(
    problem: &Shared<BasisProblem>,
    may_skip_trial: bool,
    primes: &mut Primes,
    executor: &mut Executor,
) -> Result<LearnedPlan, Error> {
    // The confirming run goes first, so that a single worker holds one trace at a time.
    let assign =
        |writes_plan| LearningPrimes { prime: primes.single(), batch: primes.batch(), writes_plan, may_skip_trial };
    let tasks = [false, true].map(assign).map(|input| Task { input, cost: 1.0 }).into();
    let reports = executor.map::<Learn>(problem, tasks)?.into_iter().collect::<Result<Vec<_>, _>>()?;
    match <[LearningReport; 2]>::try_from(reports) {
        Ok([second, LearningReport { leading, learned: Some(mut learned), .. }]) if leading == second.leading => {
            let is_same_form =
                learned.plan.form.iter().enumerate().all(|(index, &value)| value == i64::from(index == 0));
            let spare = second.spare.filter(|(layout, _)| is_same_form && *layout == learned.plan.layout);
            learned.first.extend(spare.into_iter().flat_map(|(_, residues)| residues));
            Ok(learned)
        }
        _ => Err(Error::Unlucky),
    }
}

/// Replays batches of primes until the coefficients lift. Batches count in the order of their submission.
fn lift(
    plan: &Shared<ReplayPlan>,
    first: Residues,
    primes: Primes,
    executor: &mut Executor,
) -> Result<Vec<Lifted>, Error> {
    let groups = plan.layout.groups();
    if groups.is_empty() {
        return Ok(Vec::new());
    }
    tracing::debug!(form = ?plan.form, "learnt a trace");
    let (cancel, lookahead) = (executor.cancel_token(), Lookahead::of_stream(executor.workers(), plan.batch_bytes()));
    let (mut reconstruction, mut taken) = (Reconstruction::new(groups, executor.workers()), 0);
    let mut are_enough = reconstruction.add(first, &cancel)?;
    loop {
        let mut primes = primes.clone();
        let tasks = std::iter::repeat_with(move || Task { input: primes.batch(), cost: 1.0 }).skip(taken);
        let mut batches = executor.speculate::<Replay>(plan, tasks, lookahead);
        while !std::mem::take(&mut are_enough) {
            are_enough = reconstruction.add(batches.next_result()?.expect("the primes do not end")?.0, &cancel)?;
            taken += 1;
        }
        drop(batches);
        if let Some(lifted) = reconstruction.finish(executor)? {
            tracing::debug!(primes = reconstruction.primes(), "lifted");
            return Ok(lifted);
        }
    }
}

impl ReplayPlan {
    /// The size of the residues modulo one batch of primes.
    pub fn batch_bytes(&self) -> usize {
        self.layout.groups().iter().map(|group| group.length).sum::<usize>() * LANES * size_of::<u32>()
    }

    /// The plan for the reduced basis, from a prime whose leading monomials a second prime confirms.
    pub fn learn(nvars: usize, equations: &[Poly], order: Order, seed: u64, cancel: &Cancel) -> Result<Self, Error> {
        let problem = Shared::new(BasisProblem { nvars, equations: equations.to_vec(), goal: Goal::Basis(order) });
        let (mut primes, mut executor) = (Primes::for_equations(seed, equations), Executor::inline_under(cancel));
        retrying(|| {
            let LearnedPlan { plan, first } = learn(&problem, false, &mut primes, &mut executor)?;
            if first.is_empty() {
                plan.residues(primes.batch(), cancel)?;
            }
            Ok(plan)
        })
    }

    /// The plan for the lex basis if linear algebra can change the order, and for the grevlex basis otherwise.
    /// With it come the images that were found on the way, if any.
    pub fn learn_finite(
        nvars: usize,
        equations: &[Poly],
        primes: &mut Primes,
        executor: &mut Executor,
    ) -> Result<(Self, Vec<Image>), Error> {
        let problem = Shared::new(BasisProblem { nvars, equations: equations.to_vec(), goal: Goal::LexIfFinite });
        let LearnedPlan { plan, first } = retrying(|| learn(&problem, false, primes, executor))?;
        let images = plan.as_images(first);
        Ok((plan, images))
    }
}
