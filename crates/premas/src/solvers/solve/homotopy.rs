//! The route of homotopy continuation, and what can be said of its list.

use std::collections::BTreeSet;

use premas_algebra::{ComplexBall, Poly, Rational, System};
use premas_cluster::Executor;
use premas_groebner::{Count, Counter};
use premas_homotopy::{Continuation, Start, Target};
use premas_numeric::{Solution, Solutions};

use super::SolveOptions;
use super::cost::groebner_work;
use super::found::{Found, Paths};
use crate::{Error, Trust, TrustLevel};

/// A count modulo primes may take an eighth of the work of the paths, and at least this many products of words.
const LEAST_COUNTING_WORK: u64 = 100_000_000;
/// The same for the search for zeros that the count shows to be missing.
const LEAST_SEARCHING_WORK: u64 = 5_000_000_000;

/// The master counts alone. Unless a basis is very sparse it costs many times the square of the solutions, so where that
/// is out of reach only a short try is made.
fn counting_budget(path_work: u64, solutions: usize) -> u64 {
    let budget = LEAST_COUNTING_WORK.max(path_work / 8);
    if (solutions as u64).pow(2).saturating_mul(4) > budget { LEAST_COUNTING_WORK / 30 } else { budget }
}

/// One system on this route.
pub(super) struct Homotopy<'a> {
    pub system: &'a System,
    pub options: &'a SolveOptions,
    /// The variable that is the imaginary unit.
    pub unit: Option<usize>,
    /// `None` unless the coefficients are rational.
    pub counter: Option<Counter>,
    /// Stands for the count where the solutions are known to be no more.
    pub at_most: Option<Count>,
}

impl<'a> Homotopy<'a> {
    pub fn new(system: &'a System, unit: Option<usize>, options: &'a SolveOptions) -> Self {
        let counter =
            system.integer_equations().map(|equations| Counter::new(system.variables.len(), equations, options.seed));
        Self { system, options, unit, counter, at_most: None }
    }

    pub fn target(&self) -> Result<Target, premas_homotopy::Error> {
        Target::new(self.system, self.unit, self.options.digits, self.options.seed)
    }

    /// A count has the solutions for `−i` too, which are the conjugates.
    pub fn solutions_in(&self, count: Count) -> usize {
        count.degree / if self.unit.is_some() { 2 } else { 1 }
    }

    pub fn count(&mut self, budget: u64, executor: &mut Executor) -> Result<Option<Count>, Error> {
        if self.at_most.is_some() {
            return Ok(self.at_most);
        }
        Ok(self.counter.as_mut().map(|counter| counter.confirmed(budget, executor)).transpose()?.flatten())
    }

    /// Tracks all paths. With `must_count`, no effort is spared to learn whether the list is complete.
    pub fn solve(
        &mut self,
        target: &Target,
        start: &Start,
        must_count: bool,
        executor: &mut Executor,
    ) -> Result<Found, Error> {
        let mut run = Continuation::run(target, start, executor)?;
        let work = start.paths().saturating_mul(target.work_of_a_path());
        let is_proved =
            |run: &Continuation| run.meets_root_bound() && (target.is_square() || run.regular().count() == 0);
        let count = if is_proved(&run) {
            None
        } else {
            self.count(if must_count { u64::MAX } else { counting_budget(work, run.regular().count()) }, executor)?
        };
        let degree = count.filter(|count| count.dimension <= 0).map(|count| self.solutions_in(count));
        let mut singular = run.singular();
        if let Some(degree) = degree {
            let otherwise = count.filter(|_| must_count).and_then(|count| groebner_work(self.system, count));
            let budget = otherwise.map_or(LEAST_SEARCHING_WORK.max(work), |work| work / 3);
            // What looks like a multiple zero mostly is one, but may be a cluster.
            let is_explained =
                run.regular().count() + singular.iter().map(|end| end.multiplicity).sum::<usize>() >= degree;
            run.search(degree, if is_explained { budget / 8 } else { budget }, executor)?;
            singular = run.singular();
        }
        let meets_degree = degree == Some(run.regular().count());
        let (trust, is_complete) = match (is_proved(&run), meets_degree) {
            (true, _) => {
                (Trust::proved("Krawczyk's test proved each box, and they are as many as a root bound allows."), true)
            }
            // Here the boxes hold all solutions, so each of them holds one.
            (_, true) if target.is_square() || run.meets_root_bound() || degree == Some(0) => {
                (Trust::of_modular_method(false), true)
            }
            (_, true) => (
                Trust::agreed(
                    "The boxes are as many as the solutions modulo two primes, and fit the surplus equations.",
                ),
                true,
            ),
            _ => (
                Trust::agreed(
                    "Each certified box is proved, but nothing shows that the list is complete: it is a lower bound.",
                ),
                false,
            ),
        };
        let paths = Paths { start: start.kind(), count: start.paths(), fates: run.fates() };
        let mut solutions = run.into_regular();
        solutions.extend(singular.into_iter().filter(|_| !is_complete));
        let is_empty = is_complete && solutions.is_empty();
        let mut found = Found::new(self.system, Solutions::finite(solutions), trust);
        found.set.dimension = if is_empty { -1 } else { count.map_or(0, |count| count.dimension) };
        (found.paths, found.is_complete, found.knows_dimension) =
            (Some(paths), is_complete, is_complete || count.is_some());
        if let Some(degree) = degree.filter(|_| !is_complete) {
            found.notes.push(format!("Modulo two primes there are {degree} solutions, with multiplicity."));
        }
        Ok(found)
    }

    /// Makes each coordinate of a complete list exactly 0 that a count modulo primes shows to be. False if one is not.
    ///
    /// The solutions with some coordinates 0 are among the boxes that allow it. If they are as many, they are those.
    pub fn find_zeros(&self, found: &mut Found, work: u64, executor: &mut Executor) -> Result<bool, Error> {
        let (Some(equations), nvars) = (self.system.integer_equations(), self.system.variables.len()) else {
            return Ok(true);
        };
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
            let budget = LEAST_COUNTING_WORK.max(work / 8) / patterns.len() as u64;
            let count = Counter::new(nvars, face, self.options.seed)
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
            if found.trust.level == TrustLevel::Proved {
                found.trust = Trust::of_modular_method(false);
            }
        }
        Ok(true)
    }
}
