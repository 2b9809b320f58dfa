//! A zero decomposition from primes alone.
//!
//! A prime's chain holds all its zeros but those at which an initial vanishes. These form primes of one dimension less
//! (Krull), which are treated in the same way. Unlike a case of an elimination, a prime does not depend on the way to
//! it, so it is met once, and its generators do not swell.

use premas_algebra::Poly;
use premas_cluster::{Budget, Cancel, Executor, Shared};
use premas_groebner::GradedBasis;

use super::chain::{Effort, FindChain};
use super::search::search;
use super::splitting::Case;
use super::stage::{Setting, Stage, map};
use crate::cover::chain_of;
use crate::elimination::{Branch, Found, irredundant};
use crate::finite::{self, Finite, Form};
use crate::problem::SearchProblem;
use crate::triangular::Chains;
use crate::{Chain, Error};

/// Chains that hold exactly the solutions of a problem without parameters. None has its generic point on another.
///
/// `None` if some of the special points are too many for linear algebra.
pub(crate) fn by_strata(
    problem: &SearchProblem,
    most_work: u64,
    executor: &mut Executor,
) -> Result<Option<Vec<Chain>>, Error> {
    let (nvars, budget) = (problem.nvars, &Budget::new(most_work));
    let cancel = &executor.cancel_token();
    let setting = |least_dimension: i32| {
        let seed = premas_modular::problem_seed(&problem.equations, problem.seed);
        Shared::new(Setting { nvars, least_dimension, equations: problem.equations.clone(), seed })
    };
    let whole = setting(problem.least_dimension as i32);
    let mut minimal = Vec::new();
    search(&whole, vec![Case::new(&[], &problem.equations, Vec::new())], &mut minimal, budget, executor)?;

    let mut strata: Vec<(GradedBasis, Chain)> = Vec::new();
    let mut boundaries = Vec::new();
    for dimension in (1..=minimal.iter().map(GradedBasis::dimension).max().unwrap_or(0)).rev() {
        let mut primes = Vec::from_iter(minimal.extract_if(.., |prime| prime.dimension() == dimension));
        search(&setting(dimension), std::mem::take(&mut boundaries), &mut primes, budget, executor)?;
        let mut uncovered = Vec::new();
        for prime in primes {
            match covering_chain(&prime, &strata, cancel)? {
                Some(chain) => boundaries.extend(boundary(&prime, &chain.nonzero)),
                None => uncovered.push(prime),
            }
        }
        tracing::info!(dimension, primes = uncovered.len(), work = budget.spent(), "found a layer of strata");
        let inputs = uncovered.iter().map(|prime| (prime.clone(), Effort::Unbounded)).collect();
        for (prime, found) in uncovered.into_iter().zip(map::<FindChain>(&whole, inputs, budget, executor)?) {
            let Chain { polynomials, nonzero } = found.ok_or(Error::OverBudget)?;
            let chain = chain_of(&Branch::of_chain(nvars, polynomials));
            boundaries.extend(boundary(&prime, std::cmp::min_by_key(&chain.nonzero, &nonzero, |own| words(own))));
            strata.push((prime, chain));
        }
    }

    // Points need no primes, whose bases can be far longer than their chains.
    let systems = boundaries.into_iter().map(|case| [case.plain, case.products.concat()].concat());
    let systems = systems.chain(minimal.iter().map(|prime| prime.polynomials().to_vec())).collect();
    let found: Option<Vec<Chains>> = map::<FindPoints>(&whole, systems, budget, executor)?.into_iter().collect();
    let Some(mut points) = found.map(|found| found.concat()) else { return Ok(None) };
    points.sort_by_cached_key(|chain| (words(chain), chain.clone()));
    points.dedup();
    tracing::info!(points = points.len(), work = budget.spent(), "found the last layer of strata");
    let branch = |chain| Branch::of_chain(nvars, chain);
    let points = Found { settled: points.into_iter().map(branch).collect(), ..Found::default() };
    let kept = strata.into_iter().map(|stratum| branch(stratum.1.polynomials)).collect();
    let problem = Shared::new(SearchProblem { least_dimension: 0, ..problem.clone() });
    Ok(Some(irredundant(&problem, points, kept, executor)?.settled.iter().map(chain_of).collect()))
}

/// The chains of equations with finitely many zeros, unless those are too many.
pub(super) struct FindPoints;

impl Stage for FindPoints {
    const KIND: &'static str = "components.points";
    type Input = Vec<Poly>;
    type Output = Option<Chains>;

    fn cost(equations: &Vec<Poly>) -> u64 {
        words(equations)
    }

    fn run(
        setting: &Setting,
        equations: &Vec<Poly>,
        seed: u64,
        executor: &mut Executor,
    ) -> Result<Self::Output, Error> {
        Ok(match finite::chains(setting.nvars, equations, Form::Factored, seed, executor)? {
            Finite::Chains { chains, .. } => Some(chains),
            Finite::Unsuited { .. } => None,
        })
    }
}

fn words(polys: &[Poly]) -> u64 {
    polys.iter().map(Poly::words).sum()
}

/// Among the chains that hold the prime's generic point, the one with the shortest conditions.
fn covering_chain<'a>(
    prime: &GradedBasis,
    strata: &'a [(GradedBasis, Chain)],
    cancel: &Cancel,
) -> Result<Option<&'a Chain>, Error> {
    let mut chains = Vec::new();
    for (larger, chain) in strata {
        if prime.includes(larger, cancel)? && !prime.holds_any(&chain.nonzero, cancel)? {
            chains.push(chain);
        }
    }
    Ok(chains.into_iter().min_by_key(|chain| words(&chain.nonzero)))
}

/// The cases in which one of the conditions vanishes on the prime's zeros.
fn boundary(prime: &GradedBasis, conditions: &[Poly]) -> Vec<Case> {
    let case = |count: usize| Case::new(prime.polynomials(), &conditions[count..=count], conditions[..count].to_vec());
    (0..conditions.len()).map(case).collect()
}
