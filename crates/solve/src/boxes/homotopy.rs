//! The route of homotopy continuation, and what can be said of its list.

use std::collections::BTreeSet;

use premas_algebra::{ComplexBall, Poly, Rational, System};
use premas_cluster::{Cancel, Executor};
use premas_groebner::{Count, Counter};
use premas_homotopy::{Continuation, Start, Target};
use premas_numeric::Solution;

use super::core::Core;
use super::found::{Found, Ground, Paths};
use super::monodromy::{Starts, caveat};
use super::reason::Reason;
use super::task::Task;
use super::thresholds::{BasisCost, Thresholds, UNLIMITED};
use crate::Error;

/// The effort to learn, by a count modulo primes, whether a list is complete that meets no root bound.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Counting {
    AtAnyCost,
    IfCheap,
}

/// The master counts alone. Unless a basis is very sparse it costs many times the square of the solutions, so where that
/// is out of reach only a short try is made.
fn counting_budget(limits: &Thresholds, path_work: u64, solutions: usize) -> u64 {
    let budget = limits.counting_work(path_work);
    let least_needed = (2 * solutions as u64).saturating_pow(2);
    if least_needed > budget { limits.hopeless_counting_work } else { budget }
}

/// One system on this route.
pub(super) struct Homotopy<'a> {
    pub system: &'a System,
    pub task: Task<'a>,
    /// For the system's core, with its rank. `None` unless the coefficients are rational.
    counter: Option<(Counter, usize)>,
    /// Stands for the count where the solutions are known to be no more.
    pub at_most: Option<Count>,
    pub starts: Starts<'a>,
}

impl<'a> Homotopy<'a> {
    pub fn new(system: &'a System, task: Task<'a>) -> Self {
        let counter = system
            .integer_equations()
            .map(|equations| Core::of(system.variables.len(), equations))
            .map(|core| (Counter::new(core.nvars, core.equations, task.options.seed), core.rank));
        Self { system, task, counter, at_most: None, starts: Starts::new(task) }
    }

    pub fn target(&self) -> Result<Target, premas_homotopy::Error> {
        Target::new(self.system, self.task.unit, self.task.options.digits, self.task.options.seed)
    }

    /// A count has the solutions for `−i` too, which are the conjugates.
    pub fn solutions_in(&self, count: Count) -> usize {
        count.degree / if self.task.unit.is_some() { 2 } else { 1 }
    }

    /// The number of solutions, if one prime has given it already.
    pub fn counted_solutions(&mut self, executor: &Executor) -> Result<Option<usize>, Error> {
        let count = self.count_modulo_one_prime(0, &executor.cancel_token())?;
        Ok(count.filter(|count| count.dimension == 0).map(|count| self.solutions_in(count)))
    }

    /// A start from monodromy, if that is less work than these paths and than `alternative`. Its list meets no root bound, so
    /// it serves only after a count, or where a lower bound will do.
    pub fn cheaper_start(
        &mut self,
        target: &Target,
        start: Option<&Start>,
        alternative: u64,
        executor: &mut Executor,
    ) -> Result<Option<Start>, Error> {
        match self.counted_solutions(executor)? {
            None if !self.task.takes_lower_bound() => Ok(None),
            count => self.starts.by_monodromy(target, start, alternative, count, executor),
        }
    }

    /// Enough to choose a route. `None` if it takes more than the budget, or the coefficients are not rational.
    pub fn count_modulo_one_prime(&mut self, budget: u64, cancel: &Cancel) -> Result<Option<Count>, Error> {
        let Some((counter, rank)) = &mut self.counter else { return Ok(None) };
        Ok(counter.estimate(budget, cancel)?.map(|count| Count { degree: count.degree * *rank, ..count }))
    }

    /// The count that one prime has already given, if a second prime agrees.
    pub fn known_count(&mut self, executor: &mut Executor) -> Result<Option<Count>, Error> {
        self.count(0, executor)
    }

    /// What two primes agree on, if the first ends within the budget.
    pub fn count(&mut self, budget: u64, executor: &mut Executor) -> Result<Option<Count>, Error> {
        if self.at_most.is_some() {
            return Ok(self.at_most);
        }
        let Some((counter, rank)) = &mut self.counter else { return Ok(None) };
        Ok(counter.confirmed(budget, executor)?.map(|count| Count { degree: count.degree * *rank, ..count }))
    }

    /// Tracks all paths, and searches for the solutions that a count shows to be missing.
    pub fn solve(
        &mut self,
        target: &Target,
        start: &Start,
        counting: Counting,
        reason: Reason,
        executor: &mut Executor,
    ) -> Result<Found, Error> {
        let limits = self.task.thresholds;
        let mut run = Continuation::run(target, start, executor)?;
        let work = start.work(target);
        let is_proved =
            |run: &Continuation| run.meets_root_bound() && (target.is_square() || run.regular().count() == 0);
        let rank = self.counter.as_ref().map_or(1, |counter| counter.1);
        let count = match counting {
            _ if is_proved(&run) => None,
            Counting::AtAnyCost => self.count(UNLIMITED, executor)?,
            Counting::IfCheap => self.count(counting_budget(limits, work, run.regular().count() / rank), executor)?,
        };
        let degree = count.filter(|count| count.dimension <= 0).map(|count| self.solutions_in(count));
        let mut singular = run.singular();
        if let Some(degree) = degree {
            // Where a basis is the alternative, the search must stay well below its cost.
            let alternative = count.filter(|_| counting == Counting::AtAnyCost);
            let budget = match alternative.map(|count| limits.basis_cost(self.system, count)) {
                Some(BasisCost::Work(work)) => work / limits.counted_homotopy_gain,
                Some(BasisCost::FewSolutions) | None => limits.least_searching_work.max(work),
            };
            // What looks like a multiple zero mostly is one, but may be a cluster.
            let is_explained =
                run.regular().count() + singular.iter().map(|end| end.multiplicity).sum::<usize>() >= degree;
            run.search(degree, if is_explained { budget / limits.explained_search_parts } else { budget }, executor)?;
            singular = run.singular();
            // A row of a sweep may well have fewer solutions than its bound.
            if !is_explained && run.regular().count() < degree && self.at_most.is_none() {
                self.starts.recover(&mut run, Some(degree), budget, executor)?;
                singular = run.singular();
            }
        } else if !is_proved(&run) {
            if start.loops().is_some() {
                // Nearly always the target has as many solutions as a random member, so a path that left may lead to a large one.
                run.search(start.paths() as usize, work, executor)?;
                self.starts.cross_check(&mut run, None, limits.cross_check_work, executor)?;
            } else {
                let parts = limits.recovery_parts[usize::from(run.fates().failed == 0)];
                self.starts.recover(&mut run, None, work / parts, executor)?;
            }
            singular = run.singular();
        }
        let meets_degree = degree == Some(run.regular().count());
        let ground = match (is_proved(&run), meets_degree) {
            (true, _) => Ground::RootBound,
            // Here the boxes hold all solutions, so each of them holds one.
            (_, true) if target.is_square() || run.meets_root_bound() || degree == Some(0) => Ground::Primes,
            (_, true) => Ground::FitsSurplus,
            (false, false) => Ground::LowerBound,
        };
        let is_complete = ground != Ground::LowerBound;
        let paths = Paths {
            start: start.kind(),
            count: start.paths(),
            fates: run.fates(),
            monodromy: start.loops(),
            recovered: run.recovered(),
        };
        let set = run.into_solutions(if is_complete { Vec::new() } else { singular });
        let is_empty = is_complete && set.solutions.is_empty();
        let mut found = Found::new(self.system, set, ground, reason);
        found.set.dimension = if is_empty { -1 } else { count.map_or(0, |count| count.dimension) };
        found.paths = Some(paths);
        found.is_complete = is_complete;
        found.knows_dimension = is_complete || count.is_some();
        if let Some(degree) = degree.filter(|_| !is_complete) {
            found.notes.push(format!("Modulo two primes there are {degree} solutions, with multiplicity."));
        }
        found.notes.extend(start.loops().filter(|_| !is_complete).map(caveat));
        Ok(found)
    }

    /// Makes each coordinate of a complete list exactly 0 that a count modulo primes shows to be. False if one is not.
    ///
    /// The solutions with some coordinates 0 are among the boxes that allow it. If they are as many, they are those.
    pub fn find_zeros(&self, found: &mut Found, work: u64, executor: &mut Executor) -> Result<bool, Error> {
        let Some(equations) = self.system.integer_equations() else { return Ok(true) };
        let nvars = self.system.variables.len();
        let open = |solution: &Solution| Vec::from_iter((0..nvars).filter(|&k| solution.point[k].contains_zero()));
        let is_open = |solution: &&Solution| solution.point.iter().any(|x| x.contains_zero() && !x.is_zero());
        let patterns: BTreeSet<Vec<usize>> = found.set.solutions.iter().filter(is_open).map(open).collect();
        for pattern in &patterns {
            let zero = Rational::zero();
            let restricted = |poly: &Poly| {
                pattern
                    .iter()
                    .fold(premas_algebra::RationalPoly::from(poly.clone()), |poly, &k| poly.substitute(k, &zero))
                    .cleared()
            };
            let face =
                equations.iter().map(restricted).chain(pattern.iter().map(|&k| Poly::variable(nvars, k))).collect();
            let budget = self.task.thresholds.counting_work(work) / patterns.len() as u64;
            let count = Counter::new(nvars, face, self.task.options.seed)
                .confirmed(budget, &mut Executor::inline_under(&executor.cancel_token()))?;
            let Some(count) = count else { continue };
            let on_face = |solution: &&mut Solution| pattern.iter().all(|&k| solution.point[k].contains_zero());
            let boxes: Vec<_> = found.set.solutions.iter_mut().filter(on_face).collect();
            if boxes.len() != self.solutions_in(count) {
                return Ok(false);
            }
            boxes
                .into_iter()
                .for_each(|solution| pattern.iter().for_each(|&k| solution.point[k] = ComplexBall::zero()));
            found.ground = Ground::Primes;
        }
        Ok(true)
    }
}
