//! Parameter homotopy for the rows of a sweep.
//!
//! The rows' systems span a linear space. A random member of it is solved once in each process, and each row is reached
//! from its solutions along a line, which stays in the space. The member depends only on the file, the columns and the
//! options, so a row's answer does not depend on where or when it is solved.

use std::sync::{Arc, Mutex, PoisonError};

use premas_algebra::{Poly, Rational, Rng, System};
use premas_cluster::Executor;
use premas_groebner::{Count, CountingTrace};
use premas_homotopy::{Continuation, Start, Target};

use super::cost::groebner_work;
use super::homotopy::Homotopy;
use super::{Method, SolveOptions};
use crate::{Error, Problem};

/// More than the dimension of most such spaces. A row outside the samples' span may lose paths, and is then solved anew.
const SAMPLES: usize = 32;
/// How many families a process keeps.
const MOST_KEPT: usize = 16;
/// The most products of words for counting the member's solutions, and for its paths.
const MOST_WORK: u64 = 100_000_000_000;

pub(super) struct Family {
    pub member: Target,
    pub start: Start,
    pub count: Count,
    pub trace: CountingTrace,
}

impl Family {
    /// The family of a row's problem, unless its rows are better solved one by one.
    ///
    /// `read` gives the polynomials of a problem, with the variable that is the imaginary unit.
    pub fn of(
        row: &Problem,
        options: &SolveOptions,
        read: impl Fn(&Problem) -> Option<(System, Option<usize>)>,
        executor: &mut Executor,
    ) -> Result<Option<Arc<Self>>, Error> {
        type Known = Vec<((Problem, SolveOptions), Option<Arc<Family>>)>;
        static KNOWN: Mutex<Known> = Mutex::new(Vec::new());
        let key = (row.with_each_value(String::new), options.clone());
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, family)) = known.iter().find(|(other, _)| other.0.is_same(&key.0) && other.1 == key.1) {
            return Ok(family.clone());
        }
        let mut rng = Rng::new(options.seed);
        let mut sample = || read(&row.with_each_value(|| format!("{}/1024", rng.between(256, 1023))));
        let samples: Option<Vec<_>> = (0..SAMPLES).map(|_| sample()).collect();
        let family = match samples.and_then(|samples| random_member(samples, &mut rng)) {
            Some((member, unit)) => Self::solved(&member, unit, options, executor)?.map(Arc::new),
            None => None,
        };
        known.truncate(MOST_KEPT - 1);
        known.insert(0, (key, family.clone()));
        Ok(family)
    }

    fn solved(
        system: &System,
        unit: Option<usize>,
        options: &SolveOptions,
        executor: &mut Executor,
    ) -> Result<Option<Self>, Error> {
        let mut route = Homotopy::new(system, unit, options);
        let Some(member) = route.target().ok().filter(Target::is_square) else { return Ok(None) };
        let Some(count) = route.count(MOST_WORK, executor)?.filter(|count| count.dimension == 0) else {
            return Ok(None);
        };
        let solutions = route.solutions_in(count);
        let work = solutions as u64 * member.work_of_a_path() + count.work / 4;
        if options.method == Method::Auto && groebner_work(system, count).is_none_or(|other| other < work) {
            return Ok(None);
        }
        let start = match Start::within(&member, options.seed, MOST_WORK, executor) {
            Ok(start) if start.paths().saturating_mul(member.work_of_a_path()) < MOST_WORK => start,
            _ => return Ok(executor.cancel_token().check().map(|()| None)?),
        };
        let mut run = Continuation::run(&member, &start, executor)?;
        run.search(solutions, MOST_WORK, executor)?;
        let Some(equations) = system.integer_equations().filter(|all| !all.iter().any(Poly::is_zero)) else {
            return Ok(None);
        };
        let trace = CountingTrace::learn(system.variables.len(), equations, options.seed, &executor.cancel_token())?;
        Ok((run.regular().count() == solutions).then(|| Self {
            start: run.as_start(options.seed),
            member,
            count,
            trace,
        }))
    }
}

fn random_member(samples: Vec<(System, Option<usize>)>, rng: &mut Rng) -> Option<(System, Option<usize>)> {
    let (mut member, unit) = samples.first()?.clone();
    let is_alike = |(other, _): &(System, _)| {
        other.is_rational() && other.variables == member.variables && other.equations.len() == member.equations.len()
    };
    if !samples.iter().all(is_alike) {
        return None;
    }
    // The weights add up to 1, so what all samples share stays as it is.
    for (sample, _) in &samples[1..] {
        let weight = Rational::from(rng.between(-64, 64)).mul_2exp(-6);
        for ((sum, own), first) in member.equations.iter_mut().zip(&sample.equations).zip(&samples[0].0.equations) {
            *sum = &*sum + &(own - first).scale(&weight);
        }
    }
    Some((member, unit))
}
