//! `premas wu --decompose`: chains that together hold exactly the solutions.

use premas_algebra::{Poly, Status, System};
use premas_cluster::Executor;
use premas_decompose::{Chain, Decomposition, Options, decompose};
use premas_syntax::{json, text};
use serde_json::{Value, json};

use super::groebner::counted;
use crate::{Answer, Error, Request};

pub fn run(system: &System, request: &Request, executor: &mut Executor) -> Result<Answer, Error> {
    let mut options = Options::default();
    options.seed = request.seed;
    let found = decompose(system, &options, executor)?;
    Ok(request.answer(&system.variables, || result(system, &found), || page(system, &found)))
}

/// The unknowns that a chain leaves free.
fn free<'a>(system: &'a System, chain: &Chain) -> Vec<&'a str> {
    let free = chain.free_variables(system.variables.len()).into_iter().skip(system.parameters);
    free.map(|variable| system.variables[variable].as_str()).collect()
}

fn result(system: &System, found: &Decomposition) -> Value {
    let list = |polys: &[Poly]| polys.iter().map(|poly| json::poly(poly, &system.variables)).collect::<Value>();
    let chain = |chain: &Chain| {
        Value::from_iter([
            ("polynomials", list(&chain.polynomials)),
            ("nonzero", list(&chain.nonzero)),
            ("free", free(system, chain).into()),
        ])
    };
    let mut result = json!({"status": Status::Exact, "digits": null});
    (result["chains"], result["generic"]) = (found.chains.iter().map(chain).collect(), list(&found.generic));
    result
}

fn page(system: &System, found: &Decomposition) -> String {
    let names = &system.variables;
    let mut lines = vec![summary(system, &found.chains)];
    for (number, chain) in (1..).zip(&found.chains) {
        let size = match free(system, chain).as_slice() {
            [] => points(chain.degree()),
            free => format!("dimension {} ({} free)", free.len(), free.join(", ")),
        };
        lines.push(format!("\nChain {number}: {size}"));
        lines.extend(chain_lines(&chain.polynomials, names));
        lines.extend(chain.nonzero.iter().map(|poly| format!("  where {} != 0", text::poly(poly, names))));
    }
    if !found.generic.is_empty() {
        lines.push("\nSpecial values of the parameters may give more solutions, where one of these is 0:".into());
        lines.extend(found.generic.iter().map(|poly| format!("  {}", text::poly(poly, names))));
    }
    lines.join("\n")
}

fn points(count: u128) -> String {
    match count {
        1 => "1 point".into(),
        u128::MAX => "over 10^38 points".into(),
        _ => format!("{count} points"),
    }
}

fn summary(system: &System, chains: &[Chain]) -> String {
    let Some(first) = chains.first() else {
        return if system.parameters > 0 { "No solution for generic parameters." } else { "No solution." }.into();
    };
    let size = match free(system, first).len() {
        0 => points(chains.iter().map(Chain::degree).fold(0, u128::saturating_add)),
        dimension => format!("dimension {dimension}"),
    };
    format!("{} for {}: {size}.", counted(chains.len(), "chain"), system.variables.join(" < "))
}

/// Each polynomial after its main variable.
pub(super) fn chain_lines(chain: &[Poly], names: &[String]) -> Vec<String> {
    let leader = |poly: &Poly| poly.main_variable().map_or("", |variable| &names[variable]);
    let Some(width) = chain.iter().map(|poly| leader(poly).chars().count()).max() else {
        return vec!["  empty: every point is a solution".into()];
    };
    chain.iter().map(|poly| format!("  {:width$} | {} = 0", leader(poly), text::poly(poly, names))).collect()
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
