//! A system as the solvers see it.

use premas_algebra::{Modulus, Poly, RationalPoly, Rng, System};
use premas_cluster::Budget;
use premas_modular::problem_seed;
use serde::{Deserialize, Serialize};

use crate::{Error, Options};

/// From this many equations on, even a linear system goes to the primes.
const MANY_EQUATIONS: usize = 50;

/// What all branches of one search share.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SearchProblem {
    pub(crate) nvars: usize,
    pub(crate) parameters: usize,
    /// The equations, which are primitive and not constant.
    pub(crate) equations: Vec<Poly>,
    /// No component that is wanted has a lower dimension, with the parameters counted as free.
    pub(crate) least_dimension: usize,
    pub(crate) seed: u64,
    pub(crate) modular: bool,
    /// See [`crate::triangular::Triangular`].
    pub(crate) witness: Option<Modulus>,
    pub(crate) most_work: Option<u64>,
    /// A branch whose budget has been raised more often ends the search as over its budget. Only the master reads it.
    #[serde(skip)]
    pub(crate) most_effort: Option<u32>,
    pub(crate) step_work: u64,
    /// Whether the conditions of genericity must be in the parameters alone, which takes longer.
    pub(crate) conditions_on_parameters: bool,
}

impl SearchProblem {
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
            witness: (options.modular && !options.certify).then(|| witness(system, options.seed)),
            most_work: options.most_work,
            most_effort: None,
            step_work: options.step_work.max(1),
            conditions_on_parameters: true,
        }))
    }

    /// The problem of this system as it is without [`Options::certify`].
    pub(crate) fn trusting_primes(self, system: &System) -> Self {
        if self.certifies() { Self { witness: Some(witness(system, self.seed)), ..self } } else { self }
    }

    /// Whether primes only suggest, and each suggestion is proved.
    pub(crate) fn certifies(&self) -> bool {
        self.modular && self.witness.is_none()
    }

    /// A fresh budget of `most_work`.
    pub(crate) fn budget(&self) -> Budget {
        Budget::new(self.most_work.unwrap_or(Budget::UNLIMITED))
    }

    pub(crate) fn suits_modular_route(&self) -> bool {
        self.modular && self.parameters == 0 && favours_primes(self.nvars, self.equations.iter())
    }

    /// Whether there are parameters, and enough equations for finitely many solutions at most of their values.
    pub(crate) fn suits_generic_route(&self) -> bool {
        self.parameters > 0 && self.equations.len() >= self.nvars - self.parameters
    }
}

fn witness(system: &System, seed: u64) -> Modulus {
    Modulus::random(62, &mut Rng::new(problem_seed(system, seed)))
}

/// Whether there are no parameters, and enough equations for finitely many solutions.
pub fn may_be_finite(system: &System) -> bool {
    system.parameters == 0 && !system.variables.is_empty() && system.equations.len() >= system.variables.len()
}

/// Whether the system may have finitely many solutions, and is not triangular already.
pub fn suits_basis(system: &System) -> bool {
    let nvars = system.variables.len();
    let leader =
        |equation: &RationalPoly| equation.primitive().degrees()[..nvars].iter().rposition(|&degree| degree > 0);
    may_be_finite(system) && are_entangled(nvars, system.equations.iter().map(leader))
}

/// Whether [`finite_chains`](crate::finite_chains) is worth calling.
pub fn suits_finite_chains(system: &System) -> bool {
    let equations = system.equations.iter().map(RationalPoly::primitive).filter(|equation| !equation.is_zero());
    system.is_rational() && system.parameters == 0 && favours_primes(system.variables.len(), equations)
}

/// Whether a basis modulo primes is likely to be faster than elimination, for equations without parameters.
fn favours_primes<'a>(nvars: usize, mut equations: impl Iterator<Item = &'a Poly> + Clone) -> bool {
    // Elimination copies a branch at each step, which is slow for many equations however simple.
    are_entangled(nvars, equations.clone().map(Poly::main_variable))
        || equations.clone().count() >= nvars.max(MANY_EQUATIONS) && equations.all(|f| f.total_degree() == 1)
}

/// Whether equations with these main variables are at least as many as the variables, and two share one.
fn are_entangled(nvars: usize, leaders: impl Iterator<Item = Option<usize>>) -> bool {
    let mut leaders: Vec<usize> = leaders.flatten().collect();
    leaders.sort_unstable();
    leaders.len() >= nvars && leaders.windows(2).any(|pair| pair[0] == pair[1])
}
