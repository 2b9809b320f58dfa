//! The route for a system, from the options and an estimate.

use premas_algebra::System;
use premas_cluster::Executor;
use premas_homotopy::{Start, Target};

use super::estimate::{Estimate, estimate};
use crate::Error;
use crate::boxes::found::Found;
use crate::boxes::homotopy::Homotopy;
use crate::boxes::options::Method;
use crate::boxes::reason::Reason;
use crate::boxes::task::Task;
use crate::boxes::thresholds::{BasisCost, UNLIMITED};

pub(super) enum Route {
    Algebraic(Reason),
    /// The answer is this dimension alone, which two primes agree on.
    Dimension(i32),
    /// The homotopy that `--method` names. Its list stands, complete or not.
    GivenHomotopy(Box<Target>, Start),
    /// It hands over to another route if it cannot show its list complete.
    CheaperHomotopy(Box<Target>, Start),
    Solved(Box<Found>),
}

/// Why no homotopy is considered, if the options and the degrees tell that.
pub(super) fn against_homotopy(system: &System, task: Task) -> Result<Option<Reason>, Error> {
    Ok(match (task.options.method, task.options.algebraic_option()) {
        (method @ (Method::Homotopy | Method::Monodromy), Some(option)) => {
            let name = if method == Method::Homotopy { "homotopy" } else { "monodromy" };
            return Err(Error::input(format!("{option} cannot go with --method {name}")));
        }
        (Method::Homotopy | Method::Monodromy, None) => None,
        (Method::Groebner | Method::Wu, _) => Some(Reason::MethodGiven),
        (Method::Auto, Some(option)) => Some(Reason::OptionGiven(option)),
        (Method::Auto, None) if task.isolated => None,
        (Method::Auto, None) if !system.is_rational() => Some(Reason::InexactCoefficients),
        (Method::Auto, None) => task.thresholds.has_few_solutions(system).then_some(Reason::FewSolutions),
    })
}

pub(super) fn choose(homotopy: &mut Homotopy, executor: &mut Executor) -> Result<Route, Error> {
    let Homotopy { system, task, .. } = *homotopy;
    let is_given = task.options.method.tracks_paths();
    let target = match homotopy.target() {
        Ok(target) => Box::new(target),
        Err(error) if is_given && error != premas_homotopy::Error::NoIsolatedZeros => return Err(error.into()),
        Err(_) => return Ok(Route::Algebraic(Reason::NoPathsToTrack)),
    };
    if task.options.method == Method::Monodromy {
        homotopy.count_modulo_one_prime(task.thresholds.few_paths_budget, &executor.cancel_token())?;
        let count = homotopy.counted_solutions(executor)?;
        let start = homotopy.starts.given(&target, count, executor)?;
        return Ok(Route::GivenHomotopy(target, start));
    } else if is_given {
        let start = Start::choose(&target, task.options.seed, executor)?;
        return Ok(Route::GivenHomotopy(target, start));
    } else if !task.takes_lower_bound() && !system.is_rational() {
        return Ok(Route::Algebraic(Reason::InexactCoefficients));
    } else if !task.takes_lower_bound() && !target.is_square() {
        return Ok(Route::Algebraic(Reason::SurplusEquations));
    }
    match estimate(homotopy, &target, executor)? {
        Estimate::NoPoints(dimension) => without_points(homotopy, dimension, executor),
        Estimate::FewSolutions => Ok(Route::Algebraic(Reason::FewSolutions)),
        Estimate::BasisCheaper => Ok(Route::Algebraic(Reason::BasisCheaper)),
        Estimate::Solved(found) => Ok(Route::Solved(found)),
        Estimate::PathsCheaper(start)
            if task.takes_lower_bound()
                || start.loops().is_some()
                || homotopy.starts.sample(&target, &start, executor)?.may_meet_root_bound =>
        {
            Ok(Route::CheaperHomotopy(target, *start))
        }
        Estimate::PathsCheaper(_) if task.options.certify => Ok(Route::Algebraic(Reason::ProofNeedsBasis)),
        Estimate::PathsCheaper(start) => with_count(homotopy, target, *start, executor),
    }
}

/// Where paths diverge, only a count can show the list complete. That count also tells the algebraic route's cost.
fn with_count(
    homotopy: &mut Homotopy,
    target: Box<Target>,
    start: Start,
    executor: &mut Executor,
) -> Result<Route, Error> {
    let limits = homotopy.task.thresholds;
    tracing::info!("counting the solutions modulo primes, to show the list complete; --isolated can do without");
    let Some(count) = homotopy.count_modulo_one_prime(UNLIMITED, &executor.cancel_token())? else {
        return Ok(Route::Algebraic(Reason::NoCheapProofOfCompleteness));
    };
    if count.dimension != 0 {
        return without_points(homotopy, count.dimension, executor);
    }
    let BasisCost::Work(basis_work) = limits.basis_cost(homotopy.system, count) else {
        return Ok(Route::Algebraic(Reason::FewSolutions));
    };
    // A second prime must confirm the count.
    let allowed = (basis_work / limits.counted_homotopy_gain).saturating_sub(count.work);
    Ok(match homotopy.cheaper_start(&target, Some(&start), allowed, executor)? {
        Some(solved) => Route::CheaperHomotopy(target, solved),
        None if start.work(&target) < allowed => Route::CheaperHomotopy(target, start),
        None => Route::Algebraic(Reason::NoCheapProofOfCompleteness),
    })
}

/// For a set that one prime shows to be empty or infinite.
pub(super) fn without_points(homotopy: &mut Homotopy, dimension: i32, executor: &mut Executor) -> Result<Route, Error> {
    if homotopy.task.options.certify {
        return Ok(Route::Algebraic(Reason::ProofNeedsBasis));
    }
    Ok(match homotopy.known_count(executor)? {
        Some(_) => Route::Dimension(dimension),
        None => Route::Algebraic(Reason::UnconfirmedCount),
    })
}
