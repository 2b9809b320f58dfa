//! One whole run of the method: how it starts and ends, and the jobs that do it all on one worker.

use premas_algebra::{
    BallArithmetic, BallPoly, Breakdown, Exact, Modulus, Poly, Rng, Stability, System, ZeroRule, bits_for_digits,
};
use premas_cluster::{Cancel, Cancelled, Job};
use serde::{Deserialize, Serialize};

use crate::deviations::Deviations;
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
    /// If set, the search runs on this form of the system.
    pub(crate) deviations: Option<Deviations>,
}

/// One try at a rung.
#[derive(Clone, Copy, Default)]
pub(crate) struct Attempt {
    unlucky_primes: u64,
    tolerance: Tolerance,
}

/// Which coefficients may be rewritten to 0 where the input is uncertain.
///
/// Balls grow much faster than the true ranges, and a false zero gives a wrong chain. So rewriting is the last resort.
#[derive(Clone, Copy, Default, PartialEq)]
enum Tolerance {
    /// Those of the input alone.
    #[default]
    None,
    /// Also those that cancel while their operands are nearly as accurate as the input: the first try broke down.
    Early,
    /// Also those whose operands have half the input's correct bits: the first try found a doubtful contradiction.
    Wide,
}

/// An arithmetic in which a run can be made, at a precision that exact arithmetic ignores.
pub(crate) trait Runs: Named {
    fn start(problem: &Problem, digits: u32, attempt: Attempt) -> Started<Self>;
    fn finish(&self, problem: &Problem, outcome: Outcome<Self::Poly>) -> Ended<Self::Poly>;
}

impl Runs for Exact {
    fn start(problem: &Problem, _: u32, attempt: Attempt) -> Started<Self> {
        let exact = Self(Modulus::random(62, &mut Rng::stream(problem.seed, attempt.unlucky_primes)));
        let equations = problem.system.equations.iter().map(|equation| equation.primitive().clone()).collect();
        Search::start(exact, equations, problem.system.parameters, problem.strategy)
    }

    fn finish(&self, _: &Problem, outcome: Outcome<Poly>) -> Ended<Poly> {
        Ok(outcome)
    }
}

impl Runs for BallArithmetic {
    fn start(problem: &Problem, digits: u32, attempt: Attempt) -> Started<Self> {
        let bits = bits_for_digits(digits);
        let mut rng = Rng::stream(problem.seed, attempt.unlucky_primes);
        let (arithmetic, equations) =
            Self::for_system(problem.searched(), bits, problem.zero_rule(bits, attempt.tolerance), &mut rng)?;
        Search::start(arithmetic, equations, problem.searched().parameters, problem.strategy)
    }

    fn finish(&self, problem: &Problem, mut outcome: Outcome<BallPoly>) -> Ended<BallPoly> {
        if let Some(deviations) = &problem.deviations {
            outcome = deviations.enclose(self, outcome)?;
        }
        for poly in outcome.polynomials_mut() {
            *poly = self.monic(poly)?;
        }
        Ok(outcome)
    }
}

impl Problem {
    fn searched(&self) -> &System {
        self.deviations.as_ref().map_or(&self.system, |deviations| &deviations.system)
    }

    /// The correct bits of the least certain constant, if one is uncertain.
    pub(crate) fn input_bits(&self, bits: u32) -> Option<i64> {
        let uncertain = self.system.constants.iter().filter(|constant| constant.is_uncertain());
        let accuracy = |ball: premas_algebra::Ball| if ball.contains_zero() { i64::MAX } else { ball.accuracy_bits() };
        uncertain.map(|constant| constant.ball(bits).map_or(0, accuracy).min(bits.into())).min()
    }

    fn zero_rule(&self, bits: u32, tolerance: Tolerance) -> ZeroRule {
        let provable = self.searched().constants.iter().all(|constant| constant.has_faithful_residue());
        match self.input_bits(bits).filter(|_| self.deviations.is_none()) {
            Some(input_bits) => match tolerance {
                Tolerance::None => ZeroRule::Keep,
                Tolerance::Early => ZeroRule::RewriteOrKeep { trusted_bits: input_bits - 3 },
                Tolerance::Wide => ZeroRule::RewriteOrKeep { trusted_bits: input_bits / 2 },
            },
            None if provable && self.stability != Some(Stability::Agree) => ZeroRule::Confirm,
            None => ZeroRule::Rewrite { trusted_bits: i64::from(bits / 2) },
        }
    }
}

impl Attempt {
    /// The try that follows one that ended so, if any does.
    pub(crate) fn after<P>(self, problem: &Problem, ended: &Ended<P>) -> Option<Self> {
        let may_relax = self.tolerance == Tolerance::None && problem.searched().is_uncertain();
        match ended {
            Err(Breakdown::UnluckyPrime) if self.unlucky_primes + 1 < PRIMES => {
                Some(Self { unlucky_primes: self.unlucky_primes + 1, ..self })
            }
            Err(Breakdown::PrecisionLost) if may_relax => Some(Self { tolerance: Tolerance::Early, ..self }),
            Ok(outcome) if may_relax && outcome.chain().is_none() && outcome.rewrites.kept > 0 => {
                Some(Self { tolerance: Tolerance::Wide, ..self })
            }
            _ => None,
        }
    }
}

fn run_here<A: Runs>(problem: &Problem, digits: u32, cancel: &Cancel) -> Result<Ended<A::Poly>, Cancelled> {
    let mut attempt = Attempt::default();
    loop {
        let ended = attempt_here::<A>(problem, digits, attempt, cancel)?;
        let Some(next) = attempt.after(problem, &ended) else { return Ok(ended) };
        attempt = next;
    }
}

fn attempt_here<A: Runs>(
    problem: &Problem,
    digits: u32,
    attempt: Attempt,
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
            Ok(Step::Done(outcome)) => return Ok(search.arithmetic().finish(problem, outcome)),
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
