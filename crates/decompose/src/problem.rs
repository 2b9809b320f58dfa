//! A system as the solvers see it, and the choice between the two routes.

use std::sync::Arc;

use premas_algebra::{Poly, System};
use premas_cluster::Executor;
use serde::{Deserialize, Serialize};

use crate::elimination::{Branch, Found, explore};
use crate::finite::{self, Finite};
use crate::triangular::main_variable;
use crate::{Error, Options};

/// What all branches of one search share.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Problem {
    pub(crate) nvars: usize,
    pub(crate) parameters: usize,
    /// Primitive and not constant.
    pub(crate) equations: Vec<Poly>,
    /// No component that is wanted has a lower dimension, with the parameters counted as free.
    pub(crate) least_dimension: usize,
    pub(crate) seed: u64,
    pub(crate) modular: bool,
    /// Whether the conditions of genericity must be in the parameters alone, which takes longer.
    pub(crate) conditions_on_parameters: bool,
}

impl Problem {
    /// `None` if an equation is a constant other than 0.
    pub(crate) fn of(system: &System, options: &Options) -> Result<Option<Self>, Error> {
        let mut equations = system.integer_equations().ok_or(Error::Inexact)?;
        equations.retain(|equation| !equation.is_zero());
        Ok((!equations.iter().any(Poly::is_constant)).then(|| Self {
            nvars: system.variables.len(),
            parameters: system.parameters,
            // Krull's theorem.
            least_dimension: system.variables.len().saturating_sub(equations.len()),
            equations,
            seed: options.seed,
            modular: options.modular,
            conditions_on_parameters: false,
        }))
    }

    /// Settled branches that hold the generic point of every component that is wanted.
    ///
    /// Only points where the `known` polynomials vanish are wanted. They give the elimination a head start.
    pub(crate) fn components(&self, known: &[Poly], executor: &mut Executor) -> Result<Found, Error> {
        if self.suits_modular_route()
            && let Finite::Chains { chains, .. } = finite::chains(self.nvars, &self.equations, self.seed, executor)?
        {
            let settled = chains.into_iter().map(|chain| Branch::of_chain(self.nvars, chain)).collect();
            return Ok(Found { settled, is_disjoint: true, ..Found::default() });
        }
        explore(&Arc::new(self.clone()), vec![Branch::new(self.nvars, &[&self.equations, known].concat())], executor)
    }

    /// Whether there are enough equations for finitely many solutions, and they are not triangular already.
    fn suits_modular_route(&self) -> bool {
        let mut leaders: Vec<usize> = self.equations.iter().map(main_variable).collect();
        leaders.sort_unstable();
        let is_triangular = leaders.windows(2).all(|pair| pair[0] < pair[1]);
        self.modular && self.parameters == 0 && self.equations.len() >= self.nvars && !is_triangular
    }
}
