//! The GCD in several variables.
//!
//! 1. On lines the inputs are polynomials in one variable, whose singular values bound the divisor's degrees (`lines`).
//! 2. From the highest total degree that they allow, each is a candidate: interpolation gives cofactors, or rules it
//!    out (`candidates`). A divisor need have no factor of a lower degree, so there is no bisection.
//! 3. Division and Gauss–Newton steps are those of one variable, on other monomials (`jobs`).
//! 4. Terms that are only noise are dropped (`pruning`).
//!
//! Where the coefficients grow or shrink with the degree, the 2-norm hides most of them. The search then runs first in
//! the units that level them.

pub(crate) mod candidates;
pub(crate) mod lines;
mod pruning;

use premas_cluster::{Executor, Shared};

use self::candidates::{Outcome, search};
use self::lines::Lines;
use crate::Error;
use crate::answer::{Found, Warning};
use crate::balance::balancing_radii;
use crate::fit::Fit;
use crate::polynomial::ExactPoly;
use crate::problem::GcdProblem;
use crate::refine::refined;

/// The divisor of the total degree that is `wanted`, or of the highest one within the tolerance.
pub(crate) fn find(problem: &GcdProblem, wanted: Option<usize>, executor: &mut Executor) -> Result<Found, Error> {
    let exact_gcd = problem.exact_gcd(&executor.cancel_token())?;
    let known = problem.known_divisor(exact_gcd.as_ref(), wanted);
    let highest = wanted.unwrap_or_else(|| problem.degrees().min().unwrap_or(0));
    let mut found = match problem.wants_exact() || known.degree() == highest {
        true => Found::new(known, problem.precision),
        false => conclude(problem, in_best_units(problem, known, wanted, executor)?, executor)?,
    };
    found.exact_degree = exact_gcd.as_ref().map(ExactPoly::degree);
    Ok(found)
}

fn in_best_units(
    problem: &GcdProblem,
    known: Fit,
    wanted: Option<usize>,
    executor: &mut Executor,
) -> Result<Outcome, Error> {
    let Some(radii) = balancing_radii(&problem.inputs) else { return search(problem, known, wanted, executor) };
    let stretched = problem.stretched(&radii);
    let known_there = stretched.known_divisor(Some(&known.divisor.stretched(&radii)), None);
    let mut balanced = search(&stretched, known_there, wanted, executor)?;
    balanced.fit = match balanced.fit.degree() == known.degree() {
        true => known.clone(),
        false => balanced.fit.unstretched(&problem.inputs, &radii, stretched.precision.printed_digits()),
    };
    let degree = balanced.fit.degree();
    if degree > 0 && problem.admits(&balanced.fit) && balanced.fit.polygon_change <= problem.keeping_limit() {
        let up_to = Lines::sample(problem, executor)?.bounds(0.0).total;
        balanced
            .warnings
            .extend((wanted.is_none() && up_to > degree).then_some(Warning::HigherHiddenByUnits { up_to }));
        balanced.others.clear();
        return Ok(balanced);
    }
    let mut given = search(problem, known, wanted, executor)?;
    given
        .warnings
        .extend((given.fit.degree() != degree).then_some(Warning::DependsOnUnits { degree, is_univariate: false }));
    Ok(given)
}

fn conclude(problem: &GcdProblem, outcome: Outcome, executor: &mut Executor) -> Result<Found, Error> {
    let Outcome { mut fit, mut others, supports, gap, mut warnings } = outcome;
    if problem.refine && supports.is_some() {
        others.push(fit.clone());
        let problem = Shared::new(GcdProblem { supports, ..problem.clone() });
        fit = refined(&problem, fit, others, &mut warnings, executor)?;
    }
    Ok(Found { gap, warnings, ..Found::new(fit, problem.precision) })
}
