//! The whole decomposition: chains for all solutions, then the removal of overlaps.

use premas_algebra::System;
use premas_cluster::{Executor, Shared};

use crate::cover::{chain_of, cover};
use crate::elimination::irredundant;
use crate::generic::{Free, GenericSolver, race};
use crate::options::Options;
use crate::primes::by_strata;
use crate::problem::SearchProblem;
use crate::triangular::distinct_factors;
use crate::{Chain, Decomposition, Error, certified};

const TURN_GROWTH: u64 = 4;

/// In its first turn elimination stops at a branch whose budget has been raised more often than this.
const FIRST_EFFORT: u32 = 2;

/// Square-free regular chains that together hold exactly the system's solutions, for generic parameters.
pub fn decompose(system: &System, options: &Options, executor: &mut Executor) -> Result<Decomposition, Error> {
    let Some(problem) = SearchProblem::of(system, options)? else {
        return Ok(Decomposition { chains: Vec::new(), generic: Vec::new() });
    };
    let mut generic = GenericSolver::new(&problem, options, Free::Refused);
    // Elimination may trust its primes, since its whole answer is certified afterwards.
    let uncertified = problem.clone().trusting_primes(system);
    let mut found = if problem.parameters == 0 && options.modular && !options.certify && options.most_work.is_none() {
        in_turn_with_strata(system, &problem, options, executor)?
    } else {
        race(
            options,
            problem.suits_generic_route(),
            executor,
            |most_work, executor| {
                by_elimination(system, SearchProblem { most_work, ..uncertified.clone() }, options, executor)
            },
            |budget, executor| {
                Ok(generic.chains(budget, executor)?.map(|found| found.into_decomposition(problem.parameters, options)))
            },
        )?
    };
    found.chains.sort_by_cached_key(|chain| (chain.polynomials.len(), chain.degree(), chain.polynomials.clone()));
    Ok(found)
}

/// Elimination is the faster until it swells. It then takes turns with the strata, under growing budgets.
fn in_turn_with_strata(
    system: &System,
    problem: &SearchProblem,
    options: &Options,
    executor: &mut Executor,
) -> Result<Decomposition, Error> {
    let mut budgets = options.first_turns;
    for effort in FIRST_EFFORT.. {
        let limited = SearchProblem { most_work: Some(budgets[0]), most_effort: Some(effort), ..problem.clone() };
        match by_elimination(system, limited, options, executor) {
            Err(Error::OverBudget) => {
                tracing::info!(budget = budgets[0], "put off elimination for the strata of the minimal primes")
            }
            outcome => return outcome,
        }
        match by_strata(problem, budgets[1], executor) {
            Ok(Some(chains)) => return Ok(Decomposition { chains, generic: Vec::new() }),
            Err(Error::OverBudget) => tracing::info!(budget = budgets[1], "put off the strata for elimination"),
            Ok(None) | Err(Error::Groebner(_)) => break,
            Err(error) => return Err(error),
        }
        budgets = budgets.map(|budget| budget.saturating_mul(TURN_GROWTH));
    }
    by_elimination(system, problem.clone(), options, executor)
}

fn by_elimination(
    system: &System,
    problem: SearchProblem,
    options: &Options,
    executor: &mut Executor,
) -> Result<Decomposition, Error> {
    let mut found = cover(&problem, &[], &[], executor)?;
    if !found.is_disjoint {
        found =
            irredundant(&Shared::new(SearchProblem { least_dimension: 0, ..problem }), found, Vec::new(), executor)?;
    }
    let chains: Vec<Chain> = found.settled.iter().map(chain_of).collect();
    let found = Decomposition { chains, generic: distinct_factors(&found.generic) };
    if !options.certify {
        return Ok(found);
    }
    certified(system, found, options, executor)?.ok_or(premas_groebner::Error::NotProved.into())
}
