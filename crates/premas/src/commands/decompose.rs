//! `premas wu --decompose`: chains that together hold exactly the solutions.

use premas_algebra::{BallPoly, Status, System};
use premas_cluster::Executor;
use premas_decompose::{Chain, Decomposition, OnBalls, Options};
use premas_wu::Polynomials;
use serde_json::{Value, json};

use super::chains::{Printed, Style, count_of};
use crate::{Answer, Error, Request};

const MOST_SURPLUS_MEASUREMENTS: usize = 6;

pub(super) fn run(
    system: &System,
    options: &premas_wu::Options,
    style: Style,
    request: &Request,
    executor: &mut Executor,
) -> Result<Answer, Error> {
    if system.is_rational() {
        let found = premas_decompose::decompose(system, &exact_options(options.seed, options.most_work), executor)?;
        return Ok(request.answer(
            style.names,
            || result(system, &found, None, style),
            || page(system, &found, None, style),
        ));
    }
    let (found, digits) = on_balls(system, options, executor)?;
    let digits = Some(digits);
    Ok(request.answer(style.names, || result(system, &found, digits, style), || page(system, &found, digits, style)))
}

pub(super) fn exact_options(seed: u64, most_work: Option<u64>) -> Options {
    let mut options = Options::default();
    (options.seed, options.most_work) = (seed, most_work);
    options
}

/// Finitely many solutions come from a Gröbner basis on balls, and any others from the exact method.
fn on_balls(
    system: &System,
    options: &premas_wu::Options,
    executor: &mut Executor,
) -> Result<(Decomposition<BallPoly>, u32), Error> {
    if let Some(answer) = premas_wu::finite_decomposition(system, options, executor)?
        && let Polynomials::Chains(chains) = answer.outcome.found
    {
        let chains = chains.into_iter().map(|polynomials| Chain { polynomials, nonzero: Vec::new() }).collect();
        return Ok((Decomposition { chains, generic: Vec::new() }, answer.digits));
    }
    // Each would become a parameter, and the conditions under which they agree are far too long to eliminate.
    let measurements = system.constants.iter().filter(|constant| constant.is_uncertain()).count();
    if measurements > MOST_SURPLUS_MEASUREMENTS && system.equations.len() > system.variables.len() {
        return Err(Error::limit(format!(
            "undecided: an overdetermined system with {measurements} measurements has solutions for some of their \
             values at most; `premas solve` encloses those"
        )));
    }
    let on_balls = OnBalls { digits: options.digits, max_digits: options.ladder.max_digits() };
    Ok(on_balls.decompose(system, &exact_options(options.seed, options.most_work), executor)?)
}

/// The unknowns that a chain leaves free.
fn free<'a, P: Printed>(system: &'a System, chain: &Chain<P>) -> Vec<&'a str> {
    let free = chain.free_variables(system.variables.len()).into_iter().skip(system.parameters);
    free.map(|variable| system.variables[variable].as_str()).collect()
}

fn result<P: Printed>(system: &System, found: &Decomposition<P>, digits: Option<u32>, style: Style) -> Value {
    let chain = |chain: &Chain<P>| {
        Value::from_iter([
            ("polynomials", style.json(&chain.polynomials)),
            ("nonzero", style.json(&chain.nonzero)),
            ("free", free(system, chain).into()),
        ])
    };
    let mut result = json!({"status": digits.map_or(Status::Exact, |_| Status::Checked), "digits": digits});
    (result["chains"], result["generic"]) = (found.chains.iter().map(chain).collect(), style.json(&found.generic));
    result
}

fn page<P: Printed>(system: &System, found: &Decomposition<P>, digits: Option<u32>, style: Style) -> String {
    let mut page = style.page();
    page.line(summary(system, &found.chains));
    for (number, chain) in (1..).zip(&found.chains) {
        let size = match free(system, chain).as_slice() {
            [] => count_of(chain.degree(), "point"),
            free => format!("dimension {} ({} free)", free.len(), free.join(", ")),
        };
        page.line(format!("\nChain {number}: {size}"));
        page.chain(&chain.polynomials);
        page.conditions("  where ", &chain.nonzero, " != 0");
    }
    if !found.generic.is_empty() {
        page.line("\nSpecial values of the parameters may give more solutions, where one of these is 0:");
        page.conditions("  ", &found.generic, "");
    }
    page.error_bound();
    if let Some(digits) = digits {
        let ranges = if system.is_uncertain() { " The answer holds for every value in the ranges." } else { "" };
        page.line(format!("Trust: checked at {digits} digits.{ranges}"));
    }
    page.into_text()
}

fn summary<P: Printed>(system: &System, chains: &[Chain<P>]) -> String {
    let Some(first) = chains.first() else {
        return if system.parameters > 0 { "No solution for generic parameters." } else { "No solution." }.into();
    };
    let size = match free(system, first).len() {
        0 => count_of(chains.iter().map(Chain::degree).fold(0, u128::saturating_add), "point"),
        dimension => format!("dimension {dimension}"),
    };
    format!("{} for {}: {size}.", count_of(chains.len() as u128, "chain"), system.variables.join(" < "))
}

impl From<premas_decompose::Error> for Error {
    fn from(error: premas_decompose::Error) -> Self {
        match error.exit_status() {
            2 => Self::input(error),
            3 => Self::limit(error),
            _ => Self::other(error),
        }
    }
}
