//! What `premas solve` takes from Wu's method: back-substitution through chains, and `--at` for their free variables.

use premas_algebra::{RationalPoly, System};
use premas_cluster::Executor;
use premas_groebner::{Solutions, SolveOptions};
use premas_syntax::read_assignment;

use super::groebner::Arith;
use crate::Error;

pub(super) fn solve(
    system: &System,
    arith: Option<Arith>,
    options: &SolveOptions,
    executor: &mut Executor,
) -> Result<Solutions, Error> {
    if !matches!(arith, None | Some(Arith::Exact)) {
        return Err(Error::input("--method wu has only exact arithmetic; --method groebner has the others"));
    }
    if !system.is_rational() {
        return Err(Error::input("--method wu needs rational coefficients; --method groebner takes any"));
    }
    Ok(premas_decompose::solve(system, options, executor)?)
}

/// The system with each `NAME=NUMBER` put in, and kept as an equation so that solutions still list the variable.
pub(super) fn fix_values(mut system: System, assignments: &[String]) -> Result<System, Error> {
    let nvars = system.variables.len() + system.constants.len();
    let mut fixed = Vec::new();
    for assignment in assignments {
        let (name, value) = read_assignment(assignment).map_err(|error| Error::input(format!("--at: {error}")))?;
        let Some(variable) = system.variables.iter().position(|known| *known == name) else {
            return Err(Error::input(format!("--at: `{name}` is not one of {}", system.variables.join(", "))));
        };
        if fixed.contains(&variable) {
            return Err(Error::input(format!("--at: `{name}` is given twice")));
        }
        fixed.push(variable);
        system.equations.iter_mut().for_each(|equation| *equation = equation.substitute(variable, &value));
        system.equations.push(RationalPoly::variable(nvars, variable) - RationalPoly::constant(nvars, &value));
    }
    // An equation that the values satisfy would keep the system from being square.
    system.equations.retain(|equation| fixed.is_empty() || !equation.is_zero());
    Ok(system)
}
