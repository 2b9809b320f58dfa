//! The learning run on the cluster, and another try after an unlucky prime.

use premas_algebra::Poly;
use premas_cluster::{Cancel, Cancelled, Executor, Job, Shared, Task};
use premas_modular::monomials::Order;
use premas_modular::{LiftedGroup, Primes};
use serde::{Deserialize, Serialize};

use super::Image;
use super::learning::{Goal, LearnedPlan, LearningRun};
use super::lifting::lift;
use super::plan::ReplayPlan;
use crate::Error;
use crate::error::Halt;
use crate::f4::{Learner, Workers};
use crate::thresholds::Thresholds;

/// How often to start afresh after an unlucky learning prime.
const ATTEMPTS: usize = 12;

#[derive(Serialize, Deserialize)]
pub(crate) struct BasisProblem {
    nvars: usize,
    equations: Vec<Poly>,
    /// What the second prime takes in place of the equations: others with the same monomials.
    witnessed: Option<Vec<Poly>>,
    goal: Goal,
    #[serde(skip)]
    thresholds: Thresholds,
}

/// The random choices of a learning run.
#[derive(Serialize, Deserialize)]
pub(crate) struct LearningPrimes {
    prime: u32,
    /// The prime that confirms each matrix.
    witness: u32,
    /// The seed of the primes for a trial of the plan.
    trial: u64,
    /// Whether a system that looks generic is spared the trial, for which all other workers would wait.
    may_skip_trial: bool,
}

impl LearningPrimes {
    pub(super) fn new(may_skip_trial: bool, primes: &mut Primes) -> Self {
        Self { prime: primes.single(), witness: primes.single(), trial: primes.seed(), may_skip_trial }
    }
}

/// A full run of F4 modulo one prime, which a second prime confirms.
pub(crate) struct Learn;

impl Job for Learn {
    const KIND: &'static str = "groebner-learn-4";
    type Context = BasisProblem;
    type Input = LearningPrimes;
    type Output = Result<LearnedPlan, Halt>;

    fn run(problem: &BasisProblem, primes: LearningPrimes, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        Halt::in_job(problem.learn(primes, None, cancel))
    }
}

impl BasisProblem {
    pub(crate) fn new(nvars: usize, equations: &[Poly], goal: Goal) -> Self {
        Self { nvars, equations: equations.to_vec(), witnessed: None, goal, thresholds: Thresholds::default() }
    }

    pub(crate) fn with(self, thresholds: Thresholds) -> Self {
        Self { thresholds, ..self }
    }

    pub(super) fn witnessed_by(self, equations: Vec<Poly>) -> Self {
        Self { witnessed: Some(equations), ..self }
    }

    pub(super) fn learn<'a>(
        &self,
        LearningPrimes { prime, witness, trial, may_skip_trial }: LearningPrimes,
        workers: Option<Workers<'a>>,
        cancel: &'a Cancel,
    ) -> Result<LearnedPlan, Halt> {
        let mut learner = Learner::new(self.nvars, prime, cancel).witnessed_by(witness);
        learner.workers = workers;
        learner.thresholds = self.thresholds;
        let witnessed = self.witnessed.as_ref().unwrap_or(&self.equations);
        let run = LearningRun::new(learner, &self.equations, witnessed, self.goal)?;
        if may_skip_trial && run.looks_generic() { run.into_generic_plan() } else { run.into_plan(trial) }
    }
}

/// The coefficients of the answer, as the plan lays them out.
pub(crate) fn compute(
    problem: BasisProblem,
    mut primes: Primes,
    executor: &mut Executor,
) -> Result<(Shared<ReplayPlan>, Vec<LiftedGroup>), Error> {
    let problem = Shared::new(problem);
    let mut is_first = true;
    retrying(|| {
        let drawn = LearningPrimes::new(std::mem::take(&mut is_first), &mut primes);
        let learned = match executor.workers() > 1 && executor.may_reshape_tasks() {
            true => learn_by_blocks(&problem, drawn, executor)?,
            false => learn(&problem, drawn, executor)?,
        };
        lift(learned, primes.fork(), executor)
    })
}

pub(crate) fn retrying<T>(mut attempt: impl FnMut() -> Result<T, Error>) -> Result<T, Error> {
    for _ in 1..ATTEMPTS {
        match attempt() {
            Err(Error::Unlucky) => tracing::info!("a learning prime was unlucky; starting again"),
            outcome => return outcome,
        }
    }
    attempt()
}

/// The whole run is one job.
fn learn(
    problem: &Shared<BasisProblem>,
    primes: LearningPrimes,
    executor: &mut Executor,
) -> Result<LearnedPlan, Error> {
    Ok(executor.map::<Learn>(problem, vec![Task { input: primes, cost: 1.0 }])?.remove(0)?)
}

/// The plan is written here, with large matrices as jobs.
fn learn_by_blocks(
    problem: &BasisProblem,
    primes: LearningPrimes,
    executor: &mut Executor,
) -> Result<LearnedPlan, Error> {
    let cancel = executor.cancel_token();
    let mut failure = None;
    let learned = problem.learn(primes, Workers::new(executor, &mut failure), &cancel);
    failure.map_or(Ok(()), Err)?;
    Ok(learned?)
}

impl ReplayPlan {
    /// The plan for the reduced basis, from a prime whose run a second prime confirms.
    pub fn learn(nvars: usize, equations: &[Poly], order: Order, seed: u64, cancel: &Cancel) -> Result<Self, Error> {
        let problem = BasisProblem::new(nvars, equations, Goal::Basis(order));
        let mut primes = Primes::for_equations(seed, equations);
        retrying(|| Ok(problem.learn(LearningPrimes::new(false, &mut primes), None, cancel)?.plan))
    }

    /// The plan for the lex basis if linear algebra can change the order, and for the grevlex basis otherwise.
    /// With it come the images that were found on the way, if any.
    pub fn learn_finite(
        nvars: usize,
        equations: &[Poly],
        primes: &mut Primes,
        executor: &mut Executor,
    ) -> Result<(Self, Vec<Image>), Error> {
        let problem = Shared::new(BasisProblem::new(nvars, equations, Goal::LexIfFinite));
        let LearnedPlan { plan, first } = retrying(|| learn(&problem, LearningPrimes::new(false, primes), executor))?;
        let images = plan.as_images(first);
        Ok((plan, images))
    }
}
