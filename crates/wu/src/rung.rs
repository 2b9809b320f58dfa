//! One whole run of the method: how it starts and ends, and the jobs that do it all on one worker.

use premas_algebra::{
    BallArithmetic, BallPoly, Breakdown, Exact, Modulus, Poly, Rng, Stability, System, ZeroRule, bits_for_digits,
};
use premas_cluster::{Cancel, Cancelled, Job};
use serde::{Deserialize, Serialize};

use crate::jobs::{Named, PremasJob};
use crate::search::{Search, Step};
use crate::{Outcome, Strategy};

/// Primes tried on one rung. Each is unlucky with a probability far below 2^-30.
const PRIMES: u64 = 8;

pub(crate) type Started<A> = Result<(Search<A>, Step<A>), Breakdown>;
pub(crate) type Ended<P> = Result<Outcome<P>, Breakdown>;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Problem {
    pub(crate) system: System,
    pub(crate) strategy: Strategy,
    pub(crate) seed: u64,
    /// As the caller asked.
    pub(crate) stability: Option<Stability>,
}

/// An arithmetic in which a run can be made, at a precision that exact arithmetic ignores.
pub(crate) trait Runs: Named {
    /// `attempt` counts the primes that were unlucky.
    fn start(problem: &Problem, digits: u32, attempt: u64) -> Started<Self>;
    fn finish(&self, outcome: Outcome<Self::Poly>) -> Ended<Self::Poly>;
}

impl Runs for Exact {
    fn start(problem: &Problem, _: u32, attempt: u64) -> Started<Self> {
        let exact = Self(Modulus::random(62, &mut Rng::stream(problem.seed, attempt)));
        let equations = problem.system.equations.iter().map(|equation| equation.primitive().clone()).collect();
        Search::start(exact, equations, problem.system.parameters, problem.strategy)
    }

    fn finish(&self, outcome: Outcome<Poly>) -> Ended<Poly> {
        Ok(outcome)
    }
}

impl Runs for BallArithmetic {
    fn start(problem: &Problem, digits: u32, attempt: u64) -> Started<Self> {
        let bits = bits_for_digits(digits);
        let mut rng = Rng::stream(problem.seed, attempt);
        let (arithmetic, equations) = Self::for_system(&problem.system, bits, problem.zero_rule(bits), &mut rng)?;
        Search::start(arithmetic, equations, problem.system.parameters, problem.strategy)
    }

    fn finish(&self, mut outcome: Outcome<BallPoly>) -> Ended<BallPoly> {
        for poly in outcome.polynomials_mut() {
            *poly = self.monic(poly)?;
        }
        Ok(outcome)
    }
}

impl Problem {
    /// The correct bits of the least certain constant, if one is uncertain.
    pub(crate) fn input_bits(&self, bits: u32) -> Option<i64> {
        let uncertain = self.system.constants.iter().filter(|constant| constant.is_uncertain());
        let accuracy = |ball: premas_algebra::Ball| if ball.contains_zero() { i64::MAX } else { ball.accuracy_bits() };
        uncertain.map(|constant| constant.ball(bits).map_or(0, accuracy).min(bits.into())).min()
    }

    fn zero_rule(&self, bits: u32) -> ZeroRule {
        let provable = self.system.constants.iter().all(|constant| constant.has_faithful_residue());
        match self.input_bits(bits) {
            Some(input_bits) => ZeroRule::RewriteOrKeep { trusted_bits: input_bits / 2 },
            None if provable && self.stability != Some(Stability::Agree) => ZeroRule::Confirm,
            None => ZeroRule::Rewrite { trusted_bits: i64::from(bits / 2) },
        }
    }
}

/// Whether a run that ended so should start again with the next prime.
pub(crate) fn tries_again<P>(ended: &Ended<P>, attempt: u64) -> bool {
    matches!(ended, Err(Breakdown::UnluckyPrime)) && attempt + 1 < PRIMES
}

fn run_here<A: Runs>(problem: &Problem, digits: u32, cancel: &Cancel) -> Result<Ended<A::Poly>, Cancelled> {
    let mut attempt = 0;
    loop {
        let ended = attempt_here::<A>(problem, digits, attempt, cancel)?;
        if !tries_again(&ended, attempt) {
            return Ok(ended);
        }
        attempt += 1;
    }
}

fn attempt_here<A: Runs>(
    problem: &Problem,
    digits: u32,
    attempt: u64,
    cancel: &Cancel,
) -> Result<Ended<A::Poly>, Cancelled> {
    let (mut search, step) = match A::start(problem, digits, attempt) {
        Ok(started) => started,
        Err(breakdown) => return Ok(Err(breakdown)),
    };
    let mut step = Ok(step);
    loop {
        let (round, tasks) = match step {
            Ok(Step::Run(round, tasks)) => (round, tasks),
            Ok(Step::Done(outcome)) => return Ok(search.arithmetic().finish(outcome)),
            Err(breakdown) => return Ok(Err(breakdown)),
        };
        let mut reports = Vec::with_capacity(tasks.len());
        for task in tasks {
            cancel.check()?;
            reports.push(PremasJob::run(&*round, task.input, cancel)?);
            if reports.last().is_some_and(Result::is_err) {
                break;
            }
        }
        step = search.advance(reports);
    }
}

pub(crate) struct WholeRun<A>(std::marker::PhantomData<A>);

impl<A: Runs> Job for WholeRun<A> {
    const KIND: &'static str = A::RUN_KIND;
    type Context = Problem;
    type Input = u32;
    type Output = Ended<A::Poly>;

    fn run(problem: &Problem, digits: u32, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        run_here::<A>(problem, digits, cancel)
    }
}
