//! The proof that a decomposition, however it was found, holds exactly the solutions.
//!
//! 1. Each chain is square-free and regular, and reduces every equation to 0 exactly (`soundness`).
//! 2. Finitely many solutions are counted: the chains are disjoint, and the ideal has no more than they have.
//! 3. Otherwise the elimination runs with every suggestion of a prime proved. The chains are subtracted from the cases
//!    that it ends with, and nothing may be left.

use premas_algebra::{Poly, System};
use premas_cluster::{Executor, Shared};

use crate::cover::{chain_of, cover};
use crate::elimination::{Branch, irredundant};
use crate::problem::SearchProblem;
use crate::soundness::{are_all_solutions, are_solutions};
use crate::triangular::{Chains, distinct_factors};
use crate::{Decomposition, Error, Options};

/// The decomposition, if it is proved. The proof may add conditions on the parameters to `generic`.
pub fn certified(
    system: &System,
    mut claimed: Decomposition,
    options: &Options,
    executor: &mut Executor,
) -> Result<Option<Decomposition>, Error> {
    let Some(problem) = SearchProblem::of(system, &Options { certify: true, ..options.clone() })? else {
        return Ok(claimed.chains.is_empty().then_some(claimed));
    };
    let (nvars, equations) = (problem.nvars, &problem.equations);
    let chains: Chains = claimed.chains.iter().map(|chain| chain.polynomials.clone()).collect();
    let is_counted = problem.suits_modular_route() && chains.iter().all(|chain| chain.len() == nvars);
    let is_sound = match is_counted {
        true => are_all_solutions(nvars, &chains, equations, problem.seed, executor)?,
        false => are_solutions(nvars, &chains, equations, executor)?,
    };
    if !is_sound {
        return Ok(None);
    }
    let branches: Vec<Branch> = chains.into_iter().map(|chain| Branch::of_chain(nvars, chain)).collect();
    let is_in_parameters = |poly: &Poly| !poly.is_zero() && poly.main_variable() < Some(problem.parameters);
    if !branches.iter().map(chain_of).eq(claimed.chains.iter().cloned())
        || !claimed.generic.iter().all(is_in_parameters)
    {
        return Ok(None);
    } else if is_counted {
        return Ok(Some(claimed));
    }
    let found = cover(&problem, &[], &[], executor)?;
    let whole = irredundant(&Shared::new(SearchProblem { least_dimension: 0, ..problem }), found, branches, executor)?;
    claimed.generic = distinct_factors(&[claimed.generic, whole.generic].concat());
    Ok((whole.settled.len() == claimed.chains.len()).then_some(claimed))
}
