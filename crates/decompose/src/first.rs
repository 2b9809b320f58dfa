//! One chain, and polynomials that vanish on all solutions off it: a characteristic set.

use std::sync::Arc;

use premas_algebra::{Poly, System};
use premas_cluster::Executor;

use crate::elimination::first_branch;
use crate::finite::{self, Finite, Form};
use crate::problem::Problem;
use crate::triangular::Chains;
use crate::{Error, Options};

/// Disjoint square-free chains that hold all solutions, if these are finitely many and suit a Gröbner basis.
pub fn finite_chains(system: &System, options: &Options, executor: &mut Executor) -> Result<Option<Chains>, Error> {
    let Some(problem) = Problem::of(system, options)?.filter(Problem::suits_modular_route) else { return Ok(None) };
    Ok(match finite::chains(problem.nvars, &problem.equations, Form::Whole, problem.seed, executor)? {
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
    let Some(problem) = Problem::of(system, options)? else { return Ok((None, Vec::new())) };
    // A component that is too small for Krull's bound is none, but its points must still be accounted for.
    first_branch(&Arc::new(Problem { least_dimension: 0, ..problem }), executor)
}
