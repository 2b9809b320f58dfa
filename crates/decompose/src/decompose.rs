//! The choice between the two routes.

use std::sync::Arc;

use premas_algebra::{Poly, System};
use premas_cluster::Executor;

use crate::elimination::{Branch, Found, Problem, explore, irredundant};
use crate::finite::{self, Finite};
use crate::triangular::{irreducible_factors, main_variable};
use crate::{Chain, Decomposition, Error};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Draws the primes.
    pub seed: u64,
    /// Whether finite solution sets may be found modulo primes. If not, no result rests on chance.
    pub modular: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { seed: 0, modular: true }
    }
}

/// Square-free regular chains that together hold exactly the system's solutions, for generic parameters.
pub fn decompose(system: &System, options: &Options, executor: &mut Executor) -> Result<Decomposition, Error> {
    let Some(problem) = Problem::of(system, options)? else {
        return Ok(Decomposition { chains: Vec::new(), generic: Vec::new() });
    };
    let Found { settled, generic } = match problem.settle(executor)? {
        (found, true) => found,
        (found, false) => irredundant(&problem, found, executor)?,
    };
    let mut chains: Vec<Chain> = settled.iter().map(chain_of).collect();
    chains.sort_by_cached_key(|chain| (chain.polynomials.len(), chain.degree(), chain.polynomials.clone()));
    Ok(Decomposition { chains, generic: distinct_factors(&generic) })
}

fn chain_of(branch: &Branch) -> Chain {
    let polynomials: Vec<Poly> = branch.slots().cloned().collect();
    // The initials of a regular chain without free variables vanish at none of its zeros.
    let is_finite = polynomials.first().is_some_and(|poly| poly.nvars() == polynomials.len());
    let initials: Vec<Poly> = polynomials.iter().filter(|_| !is_finite).map(Poly::initial).collect();
    Chain { polynomials, nonzero: distinct_factors(&initials) }
}

/// The irreducible factors of all the polynomials, the simplest first.
pub(crate) fn distinct_factors(polys: &[Poly]) -> Vec<Poly> {
    let mut factors: Vec<Poly> = polys.iter().flat_map(irreducible_factors).collect();
    factors.sort_by_cached_key(|factor| (factor.term_count(), factor.total_degree(), factor.clone()));
    factors.dedup();
    factors
}

impl Problem {
    /// `None` if an equation is a constant other than 0.
    pub(crate) fn of(system: &System, options: &Options) -> Result<Option<Arc<Self>>, Error> {
        let mut equations = system.integer_equations().ok_or(Error::Inexact)?;
        equations.retain(|equation| !equation.is_zero());
        Ok((!equations.iter().any(Poly::is_constant)).then(|| {
            Arc::new(Self {
                nvars: system.variables.len(),
                parameters: system.parameters,
                equations,
                seed: options.seed,
                modular: options.modular,
                conditions_on_parameters: false,
            })
        }))
    }

    /// Chains that hold the solutions, and whether they are known to be disjoint.
    pub(crate) fn settle(self: &Arc<Self>, executor: &mut Executor) -> Result<(Found, bool), Error> {
        if self.suits_modular_route()
            && let Finite::Chains { chains, .. } = finite::chains(self.nvars, &self.equations, self.seed, executor)?
        {
            let settled = chains.into_iter().map(|chain| Branch::of_chain(self.nvars, chain)).collect();
            return Ok((Found { settled, generic: Vec::new() }, true));
        }
        Ok((explore(self, vec![Branch::new(self.nvars, &self.equations)], executor)?, false))
    }

    /// Whether there are enough equations for finitely many solutions, and they are not triangular already.
    fn suits_modular_route(&self) -> bool {
        let mut leaders: Vec<usize> = self.equations.iter().map(main_variable).collect();
        leaders.sort_unstable();
        let is_triangular = leaders.windows(2).all(|pair| pair[0] < pair[1]);
        self.modular && self.parameters == 0 && self.equations.len() >= self.nvars && !is_triangular
    }
}
