//! `premas convert`: a problem as it was read, in another program's syntax.

mod qepcad;

use premas_cluster::Executor;
use premas_syntax::{read_formula, read_system, text};
use serde_json::{Map, Value, json};

use crate::{Answer, Error, Request};

#[derive(Clone, Debug, clap::Args)]
pub struct Args {
    /// The program to write for
    #[arg(long, value_name = "PROGRAM")]
    to: Peer,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Peer {
    /// A system, expanded to integer polynomials, highest variable first
    Msolve,
    /// A formula, in prenex form
    Qepcad,
}

/// A problem in a peer's syntax. Its variables are `v0`, `v1`, …, since no peer takes every name that premas does.
struct Converted {
    text: String,
    /// The problem's variable that each of those stands for.
    origins: Vec<usize>,
}

fn plain_name(index: usize) -> String {
    format!("v{index}")
}

pub fn run(args: &Args, request: &Request, _: &mut Executor) -> Result<Answer, Error> {
    let (variables, converted) = match args.to {
        Peer::Msolve => {
            let system = read_system(&request.source)?;
            let converted = for_msolve(&system)?;
            (system.variables, converted)
        }
        Peer::Qepcad => {
            let query = read_formula(&request.source)?;
            let converted = qepcad::convert(&query.formula, query.variables.len());
            (query.variables, converted)
        }
    };
    let names: Map<String, Value> =
        converted.origins.iter().enumerate().map(|(index, &old)| (plain_name(index), json!(variables[old]))).collect();
    Ok(request.answer(&variables, || json!({"text": converted.text, "names": names}), || converted.text.clone()))
}

fn for_msolve(system: &premas_algebra::System) -> Result<Converted, Error> {
    let equations =
        system.integer_equations().ok_or_else(|| Error::input("msolve takes only rational coefficients"))?;
    let count = system.variables.len();
    if count == 0 {
        return Err(Error::input("msolve needs a variable"));
    }
    let mut names: Vec<String> = (0..count).map(plain_name).collect();
    let lines: Vec<String> = equations.iter().map(|poly| text::poly(poly, &names).replace(' ', "")).collect();
    names.reverse();
    Ok(Converted { text: format!("{}\n0\n{}\n", names.join(","), lines.join(",\n")), origins: (0..count).collect() })
}
