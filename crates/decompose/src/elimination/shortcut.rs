//! What a Gröbner basis modulo a prime can say of a branch that has begun to swell.

use premas_algebra::{Poly, Rational, Rng};
use premas_cluster::{Cancel, Cancelled, Executor};
use premas_groebner::Order;
use premas_groebner::modular::Recipe;

use super::Problem;
use super::branch::{Branch, size};
use crate::finite::{self, Finite, Form};
use crate::triangular::Chains;

/// The words in one polynomial from which a branch is worth the look.
const SWOLLEN: u64 = 60;

pub(super) enum Shortcut {
    /// Chains of dimension 0 that hold the branch, and only solutions.
    Finite(Chains),
    /// For generic parameters it has no points.
    Empty,
    /// For generic parameters its dimension is too low for a component.
    Embedded,
}

pub(super) fn shortcut(problem: &Problem, branch: &mut Branch, cancel: &Cancel) -> Result<Option<Shortcut>, Cancelled> {
    let needs_parameters = problem.parameters > 0 && problem.conditions_on_parameters;
    if !problem.modular || branch.is_probed || branch.assumed.is_empty() || needs_parameters || !is_swollen(branch) {
        return Ok(None);
    }
    branch.is_probed = true;
    let equations = problem.equations.iter().cloned().chain(branch.assumptions()).collect::<Vec<_>>();
    // By Krull's theorem, solutions have at least this dimension if there are any.
    let least = problem.nvars.saturating_sub(equations.len());
    let shortcut = if problem.parameters == 0 && problem.least_dimension == 0 && least == 0 {
        match finite::chains(
            problem.nvars,
            &equations,
            Form::Factored,
            problem.seed,
            &mut Executor::inline_under(cancel),
        ) {
            Ok(Finite::Chains { chains, .. }) => Some(Shortcut::Finite(chains)),
            _ => None,
        }
    } else if least >= problem.least_dimension.max(problem.parameters) {
        None
    } else {
        match generic_dimension(problem, equations, cancel) {
            Some(-1) => Some(Shortcut::Empty),
            Some(dimension) if (dimension as usize) < problem.least_dimension => Some(Shortcut::Embedded),
            _ => None,
        }
    };
    // Elimination can go on after any other failure.
    cancel.check()?;
    Ok(shortcut)
}

fn is_swollen(branch: &Branch) -> bool {
    let pending = branch.levels.iter().flat_map(|level| &level.pending).flat_map(|equation| &equation.factors);
    branch.slots().chain(pending).any(|poly| size(poly) >= SWOLLEN)
}

/// The dimension at random values of the parameters, with the parameters counted as free.
fn generic_dimension(problem: &Problem, mut equations: Vec<Poly>, cancel: &Cancel) -> Option<i32> {
    let mut rng = Rng::stream(problem.seed, 2);
    for parameter in 0..problem.parameters {
        let value = Rational::from(rng.next_u64());
        equations.iter_mut().for_each(|equation| *equation = equation.substitute(parameter, &value));
    }
    Recipe::learn(problem.nvars, &equations, Order::Grevlex, problem.seed, cancel).ok().map(|recipe| recipe.dimension())
}
