//! The choice of a route for polynomial equations.
//!
//! F4 modulo one prime and the search for a start system take turns, with growing budgets of counted work, until one of
//! them shows which route is cheaper. A homotopy that cannot show its list complete hands over to the algebraic route.

use premas_algebra::System;
use premas_cluster::{Cancel, Executor};
use premas_groebner::Count;
use premas_homotopy::{Continuation, Start, StartKind, Target};
use premas_numeric::Solutions;

use super::cost::{FEW_SOLUTIONS, groebner_work};
use super::family::Family;
use super::found::Found;
use super::homotopy::Homotopy;
use super::{Method, SolveOptions, algebraic};
use crate::solvers::precision::{Choice, check_digits};
use crate::{Error, Trust, TrustLevel};

/// A homotopy is taken once F4 has failed to end within this share of its work. The primes multiply F4's by more.
const WORK_TO_BUDGET: u64 = 64;
/// In products of words: the first turn's budget, the least before few paths are taken, whose solutions may have exact
/// forms, and the most for an algebraic route where a lower bound would do.
const FIRST_BUDGET: u64 = 250_000;
const FEW_PATHS_BUDGET: u64 = 2_000_000;
const OPTIONAL_WORK: u64 = 2_000_000_000;

/// What is asked of a system, beside the options.
#[derive(Clone, Copy, Default)]
pub(super) struct Request<'a> {
    pub isolated: bool,
    /// The variable that is the imaginary unit. A route may leave out the solutions where it is `−i`.
    pub unit: Option<usize>,
    pub family: Option<&'a Family>,
}

pub(super) fn solve(
    system: &System,
    options: &SolveOptions,
    request: Request,
    executor: &mut Executor,
) -> Result<Found, Error> {
    check_digits(options.digits)?;
    let choice =
        Choice { arithmetic: options.arithmetic, precision: &options.precision, significance: &options.significance };
    let algebraic_option =
        choice.approximate_option().or(options.order.map(|_| "--order")).or(options.arithmetic.map(|_| "--arith"));
    let may_track = match (options.method, algebraic_option) {
        (Method::Homotopy, Some(option)) => {
            return Err(Error::input(format!("{option} cannot go with --method homotopy")));
        }
        (Method::Homotopy, None) => true,
        (Method::Auto, None) => {
            request.isolated || system.is_rational() && system.bezout_number().is_none_or(|bound| bound > FEW_SOLUTIONS)
        }
        _ => false,
    };
    if may_track {
        let route = Homotopy::new(system, request.unit, options);
        if let Some(mut found) = (Chooser { route, request }).solve(executor)? {
            found.set.solutions.retain(|solution| !options.real || solution.may_be_real());
            return Ok(found);
        }
    }
    algebraic::solve(system, options, request.isolated, executor)
}

struct Chooser<'a> {
    route: Homotopy<'a>,
    request: Request<'a>,
}

impl Chooser<'_> {
    /// `None` leaves the system to the algebraic route.
    fn solve(mut self, executor: &mut Executor) -> Result<Option<Found>, Error> {
        if let Some(found) = self.within_family(executor)? {
            return Ok(Some(found));
        }
        let Homotopy { system, options, .. } = self.route;
        let target = match self.route.target() {
            Ok(target) => target,
            // The dimension is all there is to find.
            Err(premas_homotopy::Error::NoIsolatedZeros) => return Ok(None),
            Err(_) if options.method == Method::Auto => return Ok(None),
            Err(error) => return Err(error.into()),
        };
        if options.method == Method::Auto {
            return self.by_cheaper_route(&target, executor);
        }
        let start = Start::choose(&target, options.seed, executor)?;
        let mut found = self.route.solve(&target, &start, false, executor)?;
        if options.certify && found.trust.level != TrustLevel::Proved {
            return Err(Error::limit(
                "--certify: the certified solutions do not meet a root bound; --method groebner needs none",
            ));
        }
        if found.set.dimension > 0 && !self.request.isolated {
            found = Found { paths: found.paths, ..of_dimension(system, found.set.dimension) };
        }
        Ok(Some(found))
    }

    fn within_family(&mut self, executor: &mut Executor) -> Result<Option<Found>, Error> {
        let Homotopy { system, options, .. } = self.route;
        let Some(family) = self.request.family.filter(|_| system.is_rational() && !options.certify) else {
            return Ok(None);
        };
        let (target, start) =
            (family.member.sibling(system, options.digits, options.seed).ok(), family.start_for(system));
        let Some(target) = target.filter(|target| target.is_square() && start.fits(target)) else {
            return Ok(None);
        };
        self.route.at_most = family.bounds(system, options.seed, &executor.cancel_token())?.then_some(family.count);
        let found = self.route.solve(&target, start, true, executor)?;
        self.route.at_most = None;
        self.if_complete(found, 0, executor)
    }

    /// The list, if it keeps all that the algebraic route promises.
    fn if_complete(&self, mut found: Found, work: u64, executor: &mut Executor) -> Result<Option<Found>, Error> {
        let is_good = match self.route.options.certify {
            true => found.trust.level == TrustLevel::Proved,
            false => found.trust.level <= TrustLevel::Probable && self.route.find_zeros(&mut found, work, executor)?,
        };
        Ok(is_good.then_some(found))
    }

    fn by_cheaper_route(&mut self, target: &Target, executor: &mut Executor) -> Result<Option<Found>, Error> {
        let (Homotopy { system, options, .. }, cancel) = (&self.route, executor.cancel_token());
        let (system, options) = (*system, *options);
        let is_bound_enough = self.request.isolated && !options.certify;
        if !is_bound_enough && (!target.is_square() || !system.is_rational()) {
            return Ok(None);
        }
        let first_budget = if is_bound_enough { FEW_PATHS_BUDGET } else { FIRST_BUDGET };
        let (mut budget, mut known): (u64, Option<Start>) = (first_budget, None);
        let start = loop {
            let count =
                self.route.counter.as_mut().map(|counter| counter.estimate(budget, &cancel)).transpose()?.flatten();
            // The most that the homotopy may cost.
            let limit = match count {
                Some(count) if count.dimension == 0 => groebner_work(system, count).unwrap_or(0),
                Some(count) if count.dimension < 0 || !is_bound_enough => return self.without_points(count, executor),
                None if system.is_rational() => budget.saturating_mul(WORK_TO_BUDGET),
                _ => match budget == first_budget && system.bezout_number().is_some_and(|bound| bound < 1000) {
                    true => match self.algebraic_within(OPTIONAL_WORK / 100, &cancel)? {
                        Some(found) => return Ok(Some(found)),
                        None => u64::MAX,
                    },
                    false => u64::MAX,
                },
            };
            let mut needed = u64::MAX;
            // A polyhedral start is the best that any budget finds.
            let search = || Start::within(target, options.seed, limit / 4, executor);
            match (limit > 0).then(|| known.take().map_or_else(search, Ok)) {
                Some(Ok(start)) => {
                    let is_few = count.is_none() && start.paths() <= FEW_SOLUTIONS as u64;
                    let least = if is_few { FEW_PATHS_BUDGET * WORK_TO_BUDGET } else { 0 };
                    needed = start.paths().saturating_mul(target.work_of_a_path()).max(least);
                    if needed <= limit {
                        break start;
                    }
                    known = Some(start).filter(|start| start.kind() == StartKind::Polyhedral);
                }
                Some(Err(error)) if limit == u64::MAX || error != premas_homotopy::Error::Paths => {
                    return Err(error.into());
                }
                _ => {}
            }
            if count.is_some() {
                return Ok(None);
            }
            budget = budget.saturating_mul(4).min(needed.div_ceil(WORK_TO_BUDGET));
        };
        let work = start.paths().saturating_mul(target.work_of_a_path());
        if !is_bound_enough && !Continuation::may_meet_root_bound(target, &start, &cancel)? {
            // Only a count can show the list complete, and it tells more of the other route's cost.
            let count = self
                .route
                .counter
                .as_mut()
                .filter(|_| !options.certify)
                .map(|counter| counter.estimate(u64::MAX, &cancel));
            match count.transpose()?.flatten() {
                Some(count) if count.dimension != 0 => return self.without_points(count, executor),
                Some(count) if groebner_work(system, count).is_some_and(|other| other / 3 > work + count.work) => {}
                _ => return Ok(None),
            }
        }
        let found = self.route.solve(target, &start, !is_bound_enough, executor)?;
        if found.is_complete && (!is_bound_enough || found.trust.level <= TrustLevel::Probable) {
            return self.if_complete(found, work, executor);
        }
        Ok(match self.route.count(0, executor)? {
            Some(count) if count.dimension > 0 && !is_bound_enough => return self.without_points(count, executor),
            Some(count)
                if count.dimension == 0 && groebner_work(system, count).is_none_or(|work| work < OPTIONAL_WORK) =>
            {
                None
            }
            _ => is_bound_enough.then_some(found),
        })
    }

    /// The answer for a set that is empty or infinite, once a second prime agrees.
    fn without_points(&mut self, count: Count, executor: &mut Executor) -> Result<Option<Found>, Error> {
        let is_confirmed = !self.route.options.certify && self.route.count(0, executor)?.is_some();
        Ok(is_confirmed.then(|| of_dimension(self.route.system, count.dimension)))
    }

    /// The algebraic route's answer, if it has one within the budget.
    fn algebraic_within(&self, work: u64, cancel: &Cancel) -> Result<Option<Found>, Error> {
        let Homotopy { system, options, .. } = self.route;
        let solve =
            |cancel: &Cancel| Ok(algebraic::solve(system, options, true, &mut Executor::inline_under(cancel)).ok());
        Ok(cancel.within(work, solve)?.0.flatten())
    }
}

fn of_dimension(system: &System, dimension: i32) -> Found {
    Found::new(system, Solutions::of_dimension(dimension), Trust::of_modular_method(false))
}
