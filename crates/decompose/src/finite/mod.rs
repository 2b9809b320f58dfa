//! Chains for a system with finitely many solutions, by way of primes.
//!
//! Each prime's lexicographic Gröbner basis is split into towers. Their coefficients are lifted to ℚ, the lowest
//! polynomials are factored, and the chains are checked against the input.

mod lifting;
mod piece;
mod reconstruct;
mod supply;
mod verify;

use std::sync::Arc;

use premas_algebra::{Poly, Rng};
use premas_cluster::{Executor, Job, Registry, Task};
use premas_groebner::Order;
use premas_groebner::modular::{Primes, Recipe};

use self::supply::{Supply, triangularize};
use self::verify::Verify;
use crate::Error;
use crate::triangular::point_count;

/// How often to start afresh with other primes.
const ATTEMPTS: u64 = 4;

/// How many fresh primes check the lifted chains.
const WITNESSES: usize = 2;

/// The products of residues from which the check is worth sending to workers.
const WORTH_SENDING: f64 = 1e6;

pub(crate) enum Finite {
    /// Disjoint chains of dimension 0, if any, and their number of points with multiplicity, if it is known.
    Chains { chains: Vec<Vec<Poly>>, degree: Option<usize> },
    /// There are infinitely many solutions, or too many for linear algebra.
    Unsuited { dimension: i32 },
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// Split over the factors of the lowest polynomials, with the shortest coefficients.
    Factored,
    /// One chain a tower, and monic where that is cheap.
    Whole,
}

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<supply::Triangularize>();
    registry.add::<reconstruct::Reconstruct>();
    registry.add::<Verify>();
}

/// The equations may have further variables, past the `nvars` that the chains are wanted in. Each is a function of these.
pub(crate) fn chains(
    nvars: usize,
    equations: &[Poly],
    form: Form,
    seed: u64,
    executor: &mut Executor,
) -> Result<Finite, Error> {
    for attempt in 0..ATTEMPTS {
        match chains_once(nvars, equations, form, Rng::stream(seed, attempt).next_u64(), executor) {
            Err(Error::Groebner(premas_groebner::Error::Unlucky)) => tracing::info!("unlucky primes; starting again"),
            outcome => return outcome,
        }
    }
    Err(premas_groebner::Error::Unlucky.into())
}

fn chains_once(
    nvars: usize,
    equations: &[Poly],
    form: Form,
    seed: u64,
    executor: &mut Executor,
) -> Result<Finite, Error> {
    let mut primes = Primes::for_equations(seed, equations);
    let (recipe, first) =
        Recipe::learn_finite(equations.first().map_or(nvars, Poly::nvars), equations, &mut primes, executor)?;
    match recipe.dimension() {
        -1 => return Ok(Finite::Chains { chains: Vec::new(), degree: Some(0) }),
        0 if recipe.order() == Order::Lex && recipe.degree().is_some() => {}
        dimension => return Ok(Finite::Unsuited { dimension }),
    }
    let (degree, first) = (recipe.degree(), triangularize(first, &executor.cancel_token())?);
    let witnesses: [u32; WITNESSES] = std::array::from_fn(|_| primes.single());
    let chains = lifting::lift(first, nvars, form, Supply::new(recipe, primes), executor)?;
    let own = equations.iter().filter(|equation| equation.main_variable() < Some(nvars));
    let own: Vec<Poly> = own.map(|equation| equation.resized(nvars)).collect();
    if !is_confirmed(&chains, &own, witnesses, executor)? {
        return Err(premas_groebner::Error::Unlucky.into());
    }
    Ok(Finite::Chains { chains, degree })
}

/// Whether on each chain some witness confirms the equations, and none refutes them.
fn is_confirmed(
    chains: &[Vec<Poly>],
    equations: &[Poly],
    witnesses: [u32; WITNESSES],
    executor: &mut Executor,
) -> Result<bool, Error> {
    let terms: usize = equations.iter().map(Poly::term_count).sum();
    let tasks = chains.iter().flat_map(|chain| {
        let cost = (point_count(chain).pow(2) * terms) as f64;
        witnesses.map(|prime| Task { input: (chain.clone(), prime), cost })
    });
    let verdicts = run_tasks::<Verify>(Arc::new(equations.to_vec()), tasks.collect(), WORTH_SENDING, executor)?;
    Ok(verdicts.chunks(WITNESSES).all(|verdicts| verdicts.contains(&Some(true)) && !verdicts.contains(&Some(false))))
}

/// Runs the tasks on the workers, or here if together they cost less than `threshold`.
fn run_tasks<J: Job>(
    context: Arc<J::Context>,
    tasks: Vec<Task<J::Input>>,
    threshold: f64,
    executor: &mut Executor,
) -> Result<Vec<J::Output>, Error> {
    if tasks.iter().map(|task| task.cost).sum::<f64>() < threshold {
        return Ok(Executor::inline_under(&executor.cancel_token()).map::<J>(context, tasks)?);
    }
    Ok(executor.map::<J>(context, tasks)?)
}
