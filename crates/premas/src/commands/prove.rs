//! `premas prove`: whether a conclusion follows from hypotheses, and under which conditions.

use premas_algebra::Poly;
use premas_cluster::Executor;
use premas_decompose::{Options, Proof, Verdict, good_order, prove};
use premas_syntax::{json, read_theorem, text};
use serde_json::{Value, json};

use super::decompose::chain_lines;
use crate::{Answer, Error, Request};

#[derive(Clone, Debug, clap::Args)]
pub struct Args {
    /// Choose a good variable order instead of the file's
    #[arg(long)]
    reorder: bool,
}

pub fn run(args: &Args, request: &Request, executor: &mut Executor) -> Result<Answer, Error> {
    let theorem = read_theorem(&request.source)?;
    let mut system = theorem.hypotheses;
    let order = if args.reorder { good_order(&system) } else { (0..system.variables.len()).collect() };
    let count = system.equations.len();
    system.equations.extend(theorem.conclusions);
    let mut system = system.reordered(&order);
    let conclusions: Vec<Poly> = system.equations.drain(count..).map(|poly| poly.primitive().clone()).collect();
    let mut options = Options::default();
    options.seed = request.seed;
    let proof = prove(&system, &conclusions, &options, executor)?;
    let names = &system.variables;
    let order = if args.reorder { format!("Order: {}\n", names.join(" < ")) } else { String::new() };
    Ok(request.answer(names, || result(&proof, names), || order + &page(&proof, names, system.parameters)))
}

fn result(proof: &Proof, names: &[String]) -> Value {
    let list = |polys: &[Poly]| polys.iter().map(|poly| json::poly(poly, names)).collect::<Value>();
    json!({
        "verdict": match proof.verdict {
            Verdict::True => "true",
            Verdict::Partial => "partial",
            Verdict::False => "false",
        },
        "nonzero": list(&proof.nonzero),
        "contradictory": proof.contradictory,
        "holds_on": proof.holds_on.iter().map(|chain| list(chain)).collect::<Value>(),
    })
}

fn page(proof: &Proof, names: &[String], parameters: usize) -> String {
    let generic = if parameters > 0 { format!(" with {} free", names[..parameters].join(", ")) } else { String::new() };
    let mut lines = vec![match proof.verdict {
        Verdict::True if proof.nonzero.is_empty() => "true: the conclusion holds wherever the hypotheses do.".into(),
        Verdict::True => "true: the conclusion holds wherever the hypotheses do, provided that".into(),
        Verdict::Partial => {
            format!("partial: the conclusion holds on only some components of the hypotheses{generic}.")
        }
        Verdict::False if proof.contradictory => {
            format!("false: the hypotheses have no solution{generic}, so nothing is proved.")
        }
        Verdict::False => format!("false: the conclusion holds on no component of the hypotheses{generic}."),
    }];
    for chain in &proof.holds_on {
        lines.push("It holds where".into());
        lines.extend(chain_lines(chain, names));
    }
    if proof.verdict != Verdict::True && !proof.nonzero.is_empty() {
        lines.push("Degenerate cases were left out by assuming".into());
    }
    lines.extend(proof.nonzero.iter().map(|poly| format!("  {} != 0", text::poly(poly, names))));
    lines.join("\n")
}
