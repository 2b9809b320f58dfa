//! Parameter homotopy for the rows of a sweep.
//!
//! The rows' systems span a linear space. A random member of it is solved once in each process, and each row is reached
//! from its solutions along a line, which stays in the space. Rows near the file's own values start from a member near
//! those, so that their paths are short. The members depend only on the file, the columns and the options, so a row's answer
//! does not depend on where or when it is solved.

use std::sync::{Arc, Mutex, PoisonError};

use premas_algebra::{Integer, Poly, Rational, RationalPoly, Rng, System};
use premas_cluster::{Cancel, Cancelled, Executor};
use premas_groebner::{Count, Counter, CountingTrace};
use premas_homotopy::{Continuation, Start, Target};

use super::cost::groebner_work;
use super::homotopy::Homotopy;
use super::{Method, SolveOptions};
use crate::{Error, Problem};

/// More than the dimension of most such spaces. A row outside the samples' span may lose paths, and is then solved anew.
const SAMPLES: usize = 32;
/// The binary logarithm of the samples' weights in a near member.
const NEAR_WEIGHT: i64 = -7;
/// How many families a process keeps.
const MOST_KEPT: usize = 16;
/// The most products of words for counting the member's solutions, and for its paths.
const MOST_WORK: u64 = 100_000_000_000;

pub(super) struct Family {
    pub member: Target,
    start: Start,
    /// The system at the file's own values, and a start near it.
    near: Option<(System, Start)>,
    pub count: Count,
    trace: CountingTrace,
    /// The member's equations, if they have no more solutions with other constant terms.
    of_full_degree: Option<Vec<RationalPoly>>,
}

/// A problem's polynomials, with the variable that is the imaginary unit.
type Polynomials = (System, Option<usize>);

impl Family {
    /// The family of a row's problem, unless its rows are better solved one by one.
    pub fn of(
        row: &Problem,
        options: &SolveOptions,
        read: impl Fn(&Problem) -> Option<Polynomials>,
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
        let samples: Vec<_> = (0..SAMPLES).map(|_| sample()).collect::<Option<_>>().unwrap_or_default();
        let mut family = match samples.first().and_then(|first| random_member(&first.0, &samples[1..], 0, &mut rng)) {
            Some(member) => Self::solved(&member, samples[0].1, options, executor)?,
            None => None,
        };
        if let Some(family) = &mut family
            && let Some((own, _)) = read(&row.without_values())
            && let Some(member) = random_member(&own, &samples, NEAR_WEIGHT, &mut rng)
            && let Some(near) = family.moved(&family.start, &member, options, executor)?
            && family.moved(&near, &own, options, executor)?.is_some()
        {
            family.near = Some((own, near));
        }
        let family = family.map(Arc::new);
        known.truncate(MOST_KEPT - 1);
        known.insert(0, (key, family.clone()));
        Ok(family)
    }

    /// Another member as a start, unless it is so ill-conditioned that doubles do not reach all its solutions.
    fn moved(
        &self,
        from: &Start,
        member: &System,
        options: &SolveOptions,
        executor: &mut Executor,
    ) -> Result<Option<Start>, Error> {
        let target = self.member.sibling(member, options.digits, options.seed).ok();
        let Some(target) = target.filter(|target| target.is_square() && from.fits(target)) else {
            return Ok(None);
        };
        let run = Continuation::run(&target, from, executor)?;
        let fates = run.fates();
        Ok((fates.regular == from.paths() && fates.widened == 0).then(|| run.as_start(options.seed)))
    }

    pub fn start_for(&self, row: &System) -> &Start {
        self.near.as_ref().filter(|(own, _)| is_near(row, own)).map_or(&self.start, |(_, start)| start)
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
        if run.regular().count() != solutions {
            return Ok(None);
        }
        let (nvars, seed) = (system.variables.len(), options.seed);
        let mut rng = Rng::stream(seed, 1);
        let moved = |equation: &Poly| equation + &Poly::constant(nvars, &rng.next_u64().into());
        let generic =
            Counter::new(nvars, equations.iter().map(moved).collect(), seed).confirmed(4 * count.work, executor)?;
        let has_full_degree = generic.is_some_and(|generic| (generic.dimension, generic.degree) == (0, count.degree));
        let of_full_degree = (has_full_degree && unit.is_none()).then(|| system.equations.clone());
        let trace = CountingTrace::learn(nvars, equations, seed, &executor.cancel_token())?;
        Ok(Some(Self { start: run.as_start(seed), near: None, member, count, trace, of_full_degree }))
    }

    /// Whether a row has no other solution, if it has as many regular ones as the member.
    ///
    /// A row that differs only in its constant terms is a fibre of the same map. No fibre has more connected components than
    /// the map's degree, by Zariski's connectedness theorem. Any other row replays the member's trace.
    pub fn bounds(&self, row: &System, seed: u64, cancel: &Cancel) -> Result<bool, Cancelled> {
        let is_fibre = |member: &Vec<RationalPoly>| {
            member.len() == row.equations.len()
                && member
                    .iter()
                    .zip(&row.equations)
                    .all(|(a, b)| a.nvars() == b.nvars() && (a - b).primitive().main_variable().is_none())
        };
        Ok(self.of_full_degree.as_ref().is_some_and(is_fibre)
            || self.trace.bounds(&row.integer_equations().unwrap_or_default(), seed, cancel)?)
    }
}

/// Whether no equation changes by more than the largest coefficient of either of its forms.
fn is_near(row: &System, own: &System) -> bool {
    let height = |poly: &RationalPoly| {
        poly.content().abs()
            * Rational::from(poly.primitive().coefficients().iter().map(Integer::abs).max().unwrap_or_default())
    };
    let is_near = |(a, b): (&RationalPoly, &RationalPoly)| {
        a == b || a.nvars() == b.nvars() && height(&(a - b)) <= height(a).min(height(b))
    };
    row.equations.len() == own.equations.len() && row.equations.iter().zip(&own.equations).all(is_near)
}

/// The centre, moved towards each sample by up to `2^weight` of the way. What they all share stays as it is.
fn random_member(centre: &System, samples: &[Polynomials], weight: i64, rng: &mut Rng) -> Option<System> {
    let is_alike = |other: &System| {
        other.is_rational() && other.variables == centre.variables && other.equations.len() == centre.equations.len()
    };
    if !is_alike(centre) || !samples.iter().all(|sample| is_alike(&sample.0)) {
        return None;
    }
    let mut member = centre.clone();
    for (sample, _) in samples {
        let share = Rational::from(rng.between(-64, 64)).mul_2exp(weight - 6);
        for ((sum, own), first) in member.equations.iter_mut().zip(&sample.equations).zip(&centre.equations) {
            *sum = &*sum + &(own - first).scale(&share);
        }
    }
    Some(member)
}
