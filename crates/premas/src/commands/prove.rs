//! `premas prove`: whether a conclusion follows from hypotheses, and under which conditions.

use premas_algebra::{Ladder, Poly, System};
use premas_cluster::Executor;
use premas_decompose::{OnBalls, Proof, Verdict, prove};
use premas_syntax::read_theorem;
use serde_json::{Value, json};

use super::chains::{Printed, Style};
use super::decompose::exact_options;
use super::reorder::in_best_order;
use crate::{Answer, Error, Request};

/// The correct digits of a condition's coefficients, where they are not rational.
const DIGITS: u32 = 16;

#[derive(Clone, Debug, clap::Args)]
pub struct Args {
    /// Try a good variable order beside the file's, and take the faster
    #[arg(long)]
    reorder: bool,
    /// Print every digit, radius and term, one polynomial a line
    #[arg(long)]
    full: bool,
}

pub fn run(args: &Args, request: &Request, executor: &mut Executor) -> Result<Answer, Error> {
    let theorem = read_theorem(&request.source)?;
    let (hypotheses, count) = (&theorem.hypotheses, theorem.conclusions.len());
    let whole = System { equations: [&hypotheses.equations[..], &theorem.conclusions].concat(), ..hypotheses.clone() };
    in_best_order(hypotheses, args.reorder, |order, most_work| {
        let (mut system, options) = (whole.reordered(order), exact_options(request.seed, most_work));
        if !system.is_rational() {
            let on_balls = OnBalls { digits: DIGITS, max_digits: Ladder::DEFAULT_MAX_DIGITS };
            return Ok(answer(&on_balls.prove(&system, count, &options, executor)?.0, &system, args, request));
        }
        let conclusions = system.equations.split_off(hypotheses.equations.len());
        let conclusions: Vec<Poly> = conclusions.iter().map(|poly| poly.primitive().clone()).collect();
        Ok(answer(&prove(&system, &conclusions, &options, executor)?, &system, args, request))
    })
}

fn answer<P: Printed>(proof: &Proof<P>, system: &System, args: &Args, request: &Request) -> Answer {
    let style = Style::new(&system.variables, DIGITS, args.full, request);
    let order = if args.reorder { format!("Order: {}\n", style.names.join(" < ")) } else { String::new() };
    request.answer(style.names, || result(proof, style), || order + &page(proof, system.parameters, style))
}

fn result<P: Printed>(proof: &Proof<P>, style: Style) -> Value {
    json!({
        "verdict": match proof.verdict {
            Verdict::True => "true",
            Verdict::Partial => "partial",
            Verdict::False => "false",
        },
        "nonzero": style.json(&proof.nonzero),
        "contradictory": proof.contradictory,
        "holds_on": proof.holds_on.iter().map(|chain| style.json(chain)).collect::<Value>(),
    })
}

fn page<P: Printed>(proof: &Proof<P>, parameters: usize, style: Style) -> String {
    let (names, mut page) = (style.names, style.page());
    let generic = if parameters > 0 { format!(" with {} free", names[..parameters].join(", ")) } else { String::new() };
    page.line(match proof.verdict {
        Verdict::True if proof.nonzero.is_empty() => "true: the conclusion holds wherever the hypotheses do.".into(),
        Verdict::True => "true: the conclusion holds wherever the hypotheses do, provided that".into(),
        Verdict::Partial => {
            format!("partial: the conclusion holds on only some components of the hypotheses{generic}.")
        }
        Verdict::False if proof.contradictory => {
            format!("false: the hypotheses have no solution{generic}, so nothing is proved.")
        }
        Verdict::False => format!("false: the conclusion holds on no component of the hypotheses{generic}."),
    });
    for chain in &proof.holds_on {
        page.line("It holds where");
        page.chain(chain);
    }
    if proof.verdict != Verdict::True && !proof.nonzero.is_empty() {
        page.line("Degenerate cases were left out by assuming");
    }
    page.conditions("  ", &proof.nonzero, " != 0");
    page.error_bound();
    page.into_text()
}
