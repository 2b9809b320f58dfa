//! One chain, and polynomials that vanish on all solutions off it: a characteristic set.

use premas_algebra::{Poly, System};
use premas_cluster::{Executor, Shared};

use crate::elimination::first_branch;
use crate::finite::{Finite, Form};
use crate::problem::SearchProblem;
use crate::triangular::Chains;
use crate::{Error, Options};

/// Disjoint square-free chains that hold all solutions, if these are finitely many and suit a Gröbner basis.
pub fn finite_chains(system: &System, options: &Options, executor: &mut Executor) -> Result<Option<Chains>, Error> {
    let Some(problem) = SearchProblem::of(system, options)?.filter(SearchProblem::suits_modular_route) else {
        return Ok(None);
    };
    Ok(match problem.finite_chains(&problem.equations, Form::Whole, executor)? {
        Finite::Chains { chains, .. } => Some(chains),
        Finite::Unsuited { .. } => None,
    })
}

/// A square-free regular chain of solutions, unless there is none for generic parameters, and irreducible polynomials.
///
/// They include the factors of the initials. None vanishes on a component of the chain, and one at each other solution.
pub fn first_chain(
    system: &System,
    options: &Options,
    executor: &mut Executor,
) -> Result<(Option<Vec<Poly>>, Vec<Poly>), Error> {
    let Some(problem) = SearchProblem::of(system, options)? else { return Ok((None, Vec::new())) };
    // A component that is too small for Krull's bound is none, but its points must still be accounted for.
    first_branch(&Shared::new(SearchProblem { least_dimension: 0, ..problem }), executor)
}
