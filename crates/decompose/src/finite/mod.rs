//! Chains for a system with finitely many solutions, by way of primes.
//!
//! Each prime's lexicographic Gröbner basis is split into towers. Their coefficients are lifted to ℚ, the lowest
//! polynomials are factored, and the chains are checked against the input.

mod lifting;
mod piece;
mod reconstruct;
mod supply;
mod triangularize;
mod verify;

use std::sync::Arc;

use premas_algebra::{Poly, Rng};
use premas_cluster::{Executor, Job, Registry, Task};
use premas_groebner::Order;
use premas_groebner::modular::{Primes, Recipe};

use self::supply::{Supply, triangularize};
use self::verify::{Claim, Verify};
use crate::Error;
use crate::elimination::size;

/// How often to start afresh with other primes.
const ATTEMPTS: u64 = 4;

/// The words of chains times terms of equations from which the check is worth sending to workers.
const WORTH_SENDING: f64 = 100_000.0;

pub(crate) enum Finite {
    /// Disjoint chains of dimension 0, if any, and their number of points with multiplicity, if it is known.
    Chains { chains: Vec<Vec<Poly>>, degree: Option<usize> },
    /// There are infinitely many solutions, or too many for linear algebra.
    Unsuited { dimension: i32 },
}

pub(crate) fn register(registry: &mut Registry) {
    registry.add::<supply::Triangularize>();
    registry.add::<reconstruct::Reconstruct>();
    registry.add::<Verify>();
}

pub(crate) fn chains(nvars: usize, equations: &[Poly], seed: u64, executor: &mut Executor) -> Result<Finite, Error> {
    for attempt in 0..ATTEMPTS {
        match chains_once(nvars, equations, Rng::stream(seed, attempt).next_u64(), executor) {
            Err(Error::Groebner(premas_groebner::Error::Unlucky)) => tracing::info!("unlucky primes; starting again"),
            outcome => return outcome,
        }
    }
    Err(premas_groebner::Error::Unlucky.into())
}

fn chains_once(nvars: usize, equations: &[Poly], seed: u64, executor: &mut Executor) -> Result<Finite, Error> {
    let mut primes = Primes::for_equations(seed, equations);
    let (recipe, first) = Recipe::learn_finite(nvars, equations, &mut primes, executor)?;
    match recipe.dimension() {
        -1 => return Ok(Finite::Chains { chains: Vec::new(), degree: Some(0) }),
        0 if recipe.order() == Order::Lex && recipe.degree().is_some() => {}
        dimension => return Ok(Finite::Unsuited { dimension }),
    }
    let (degree, first) = (recipe.degree(), triangularize(first, &executor.cancel_token())?);
    let chains = lifting::lift(first, Supply::new(recipe, primes), executor)?;
    let claim = Arc::new(Claim { equations: equations.to_vec(), chains, seed });
    if !is_proved(&claim, executor)? {
        return Err(premas_groebner::Error::Unlucky.into());
    }
    Ok(Finite::Chains { chains: Arc::unwrap_or_clone(claim).chains, degree })
}

/// One job a chain, or for a large chain one job an equation.
fn is_proved(claim: &Arc<Claim>, executor: &mut Executor) -> Result<bool, Error> {
    let mut tasks = Vec::new();
    for (index, chain) in claim.chains.iter().enumerate() {
        let words = chain.iter().map(size).sum::<u64>() as f64;
        let costs = claim.equations.iter().map(|equation| words * equation.term_count() as f64);
        match costs.clone().sum() {
            cost if cost < WORTH_SENDING => tasks.push(Task { input: (index, 0..claim.equations.len()), cost }),
            _ => tasks.extend(costs.enumerate().map(|(place, cost)| Task { input: (index, place..place + 1), cost })),
        }
    }
    Ok(run_tasks::<Verify>(claim.clone(), tasks, WORTH_SENDING, executor)?.into_iter().all(|holds| holds))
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
