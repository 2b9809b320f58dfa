//! Learning and replaying as cluster jobs.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use premas_algebra::Poly;
use premas_cluster::{Cancel, Cancelled, Executor, Job, Task};
use serde::{Deserialize, Serialize};

use super::learning::{Goal, Lesson, Study};
use super::recipe::{Layout, Recipe, Residues};
use super::{Image, LANES, Lifted, Lifter, Primes};
use crate::error::Halt;
use crate::{Error, Order};

/// How often to start afresh after an unlucky learning prime.
const ATTEMPTS: usize = 12;

#[derive(Serialize, Deserialize)]
pub(crate) struct Problem {
    nvars: usize,
    equations: Vec<Poly>,
    goal: Goal,
}

/// What a full run of F4 found.
#[derive(Serialize, Deserialize)]
pub(crate) struct Report {
    leading: Vec<Vec<u32>>,
    lesson: Option<Lesson>,
    spare: Option<(Layout, Residues)>,
}

/// The prime for a full run of F4, and a batch to try its trace on.
#[derive(Serialize, Deserialize)]
pub(crate) struct Assignment {
    prime: u32,
    batch: [u32; LANES],
    /// Otherwise the run is only a second opinion.
    writes_recipe: bool,
}

/// A full run of F4 modulo one prime.
pub(crate) struct Learn;

impl Job for Learn {
    const KIND: &'static str = "groebner-learn";
    type Context = Problem;
    type Input = Assignment;
    type Output = Result<Report, Halt>;

    fn run(problem: &Problem, assignment: Assignment, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        let Assignment { prime, batch, writes_recipe } = assignment;
        // A characteristic set is checked by its user, so its second opinion stops at the graded basis.
        let is_graded = problem.goal == Goal::Characteristic;
        let goal = if is_graded && !writes_recipe { Goal::Basis(Order::Grevlex) } else { problem.goal };
        Halt::in_job(Study::new(problem.nvars, &problem.equations, goal, prime, cancel).and_then(|study| {
            let leading = if is_graded { study.graded_leading.clone() } else { study.leading_monomials() };
            let (lesson, spare) =
                if writes_recipe { (Some(study.lesson(batch)?), None) } else { (None, study.spare_batch(batch)?) };
            Ok(Report { leading, lesson, spare })
        }))
    }
}

/// A recipe modulo eight primes.
pub(crate) struct Replay;

impl Job for Replay {
    const KIND: &'static str = "groebner-primes";
    type Context = Recipe;
    type Input = [u32; LANES];
    type Output = Result<Residues, Halt>;

    fn run(recipe: &Recipe, primes: Self::Input, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        Halt::in_job(recipe.residues(primes, cancel))
    }
}

/// The coefficients of the answer, as the recipe lays them out.
pub(crate) fn compute(
    nvars: usize,
    equations: &[Poly],
    goal: Goal,
    mut primes: Primes,
    executor: &mut Executor,
) -> Result<(Arc<Recipe>, Vec<Lifted>), Error> {
    let problem = Arc::new(Problem { nvars, equations: equations.to_vec(), goal });
    retrying(|| {
        let Lesson { recipe, first } = learn(&problem, &mut primes, executor)?;
        let recipe = Arc::new(recipe);
        Ok((recipe.clone(), lift(recipe, first, primes.fork(), executor)?))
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
fn learn(problem: &Arc<Problem>, primes: &mut Primes, executor: &mut Executor) -> Result<Lesson, Error> {
    // The second opinion goes first, so that a single worker holds one trace at a time.
    let assign = |writes_recipe| Assignment { prime: primes.single(), batch: primes.batch(), writes_recipe };
    let tasks = [false, true].map(assign).map(|input| Task { input, cost: 1.0 }).into();
    let reports = executor.map::<Learn>(problem.clone(), tasks)?.into_iter().collect::<Result<Vec<_>, _>>()?;
    match <[Report; 2]>::try_from(reports) {
        Ok([second, Report { leading, lesson: Some(mut lesson), .. }]) if leading == second.leading => {
            let is_same_form =
                lesson.recipe.form.iter().enumerate().all(|(index, &value)| value == i64::from(index == 0));
            let spare = second.spare.filter(|(layout, _)| is_same_form && *layout == lesson.recipe.layout);
            lesson.first.extend(spare.into_iter().flat_map(|(_, residues)| residues));
            Ok(lesson)
        }
        _ => Err(Error::Unlucky),
    }
}

/// Replays batches of primes until the coefficients lift. Batches count in the order of their submission.
fn lift(
    recipe: Arc<Recipe>,
    first: Residues,
    mut primes: Primes,
    executor: &mut Executor,
) -> Result<Vec<Lifted>, Error> {
    let groups = recipe.layout.groups();
    if groups.is_empty() {
        return Ok(Vec::new());
    }
    tracing::debug!(multiplications = recipe.program.trace.cost(), form = ?recipe.form, "learnt a trace");
    let (mut lifter, mut batch) = (Lifter::new(groups), first);
    let (cancel, window) = (executor.cancel_token(), 2 * executor.workers());
    let mut queue = executor.queue::<Replay>();
    let shared = queue.share(recipe);
    let (mut pending, mut arrived) = (VecDeque::new(), BTreeMap::new());
    loop {
        batch.into_iter().for_each(|(prime, residues)| lifter.push(prime, residues));
        if let Some(lifted) = lifter.attempt(&cancel)? {
            tracing::debug!(primes = lifter.primes(), "lifted");
            return Ok(lifted);
        }
        let tasks = (pending.len()..window).map(|_| Task { input: primes.batch(), cost: 1.0 }).collect();
        pending.extend(queue.submit_in_order(&shared, tasks));
        batch = loop {
            if let Some(residues) = arrived.remove(&pending[0]) {
                pending.pop_front();
                break Result::map_err(residues, Error::from)?;
            }
            arrived.extend(queue.next_result()?);
        };
    }
}

impl Recipe {
    /// The recipe for the reduced basis, from a prime whose leading monomials a second prime confirms.
    pub fn learn(nvars: usize, equations: &[Poly], order: Order, seed: u64, cancel: &Cancel) -> Result<Self, Error> {
        let problem = Arc::new(Problem { nvars, equations: equations.to_vec(), goal: Goal::Basis(order) });
        let (mut primes, mut executor) = (Primes::for_equations(seed, equations), Executor::inline_under(cancel));
        retrying(|| {
            let Lesson { recipe, first } = learn(&problem, &mut primes, &mut executor)?;
            if first.is_empty() {
                recipe.residues(primes.batch(), cancel)?;
            }
            Ok(recipe)
        })
    }

    /// The recipe for the lex basis if linear algebra can change the order, and for the grevlex basis otherwise.
    /// With it come the images that were found on the way, if any.
    pub fn learn_finite(
        nvars: usize,
        equations: &[Poly],
        primes: &mut Primes,
        executor: &mut Executor,
    ) -> Result<(Self, Vec<Image>), Error> {
        let problem = Arc::new(Problem { nvars, equations: equations.to_vec(), goal: Goal::LexIfFinite });
        let Lesson { recipe, first } = retrying(|| learn(&problem, primes, executor))?;
        let images = recipe.as_images(first);
        Ok((recipe, images))
    }
}
