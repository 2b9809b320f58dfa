//! The whole decomposition: chains for all solutions, then the removal of overlaps.

use premas_algebra::System;
use premas_cluster::{Executor, Shared};

use crate::cover::{chain_of, cover};
use crate::elimination::irredundant;
use crate::options::Options;
use crate::problem::SearchProblem;
use crate::triangular::distinct_factors;
use crate::{Chain, Decomposition, Error, certified};

/// Square-free regular chains that together hold exactly the system's solutions, for generic parameters.
pub fn decompose(system: &System, options: &Options, executor: &mut Executor) -> Result<Decomposition, Error> {
    let Some(problem) = SearchProblem::of(system, &Options { certify: false, ..options.clone() })? else {
        return Ok(Decomposition { chains: Vec::new(), generic: Vec::new() });
    };
    let mut found = cover(&problem, &[], &[], executor)?;
    if !found.is_disjoint {
        found =
            irredundant(&Shared::new(SearchProblem { least_dimension: 0, ..problem }), found, Vec::new(), executor)?;
    }
    let mut chains: Vec<Chain> = found.settled.iter().map(chain_of).collect();
    chains.sort_by_cached_key(|chain| (chain.polynomials.len(), chain.degree(), chain.polynomials.clone()));
    let found = Decomposition { chains, generic: distinct_factors(&found.generic) };
    if !options.certify {
        return Ok(found);
    }
    certified(system, found, options, executor)?.ok_or(premas_groebner::Error::NotProved.into())
}
