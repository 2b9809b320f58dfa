//! A characteristic set as text and as JSON, with how far it can be trusted.

use premas_algebra::{BallPoly, Poly, Polynomial, Status, System};
use premas_syntax::{json, text};
use premas_wu::{Outcome, Polynomials};
use serde_json::{Value, json};

use crate::{Answer, Request};

pub(super) fn exact(system: &System, outcome: &Outcome<Poly>, request: &Request) -> Answer {
    let names = &system.variables;
    let as_json = || result(outcome, Status::Exact, None, |poly| json::poly(poly, names));
    let trust = "exact. Every step was done in integer arithmetic.";
    request.answer(names, as_json, || page(system, outcome, trust, |poly| text::poly(poly, names)))
}

pub(super) fn stabilized(system: &System, answer: &premas_wu::Answer, digits: u32, request: &Request) -> Answer {
    let names = &system.variables;
    let as_json = || {
        let show = |poly: &BallPoly| json::ball_poly(poly.terms(), names, digits);
        let mut result = result(&answer.outcome, answer.status, Some(answer.digits), show);
        result["correct_digits"] = answer.correct_digits.into();
        result["rewritten"] = answer.outcome.rewrites.count.into();
        result["rungs"] = json!(answer.rungs);
        result
    };
    let show = |poly: &BallPoly| text::ball_poly(poly.terms(), names, digits);
    request.answer(names, as_json, || page(system, &answer.outcome, &trust(system, answer, digits), show))
}

fn result<P>(outcome: &Outcome<P>, status: Status, digits: Option<u32>, show: impl Fn(&P) -> Value) -> Value {
    let list = |polys: &[P]| polys.iter().map(&show).collect::<Vec<_>>();
    let mut result = json!({"status": status, "digits": digits, "chains": []});
    match &outcome.found {
        Polynomials::Chain(chain) => {
            result["chains"] = json!([{"polynomials": list(&chain.polynomials), "nonzero": list(&chain.nonzero)}]);
        }
        Polynomials::NoSolution { nonzero } => result["generic"] = list(nonzero).into(),
    }
    result["rounds"] = outcome.rounds.into();
    result["remainders"] = outcome.remainders.into();
    result["branches"] = outcome.branches.into();
    result
}

fn page<P: Polynomial>(system: &System, outcome: &Outcome<P>, trust: &str, show: impl Fn(&P) -> String) -> String {
    let names = &system.variables;
    let mut lines = Vec::new();
    let nonzero = match &outcome.found {
        Polynomials::NoSolution { nonzero } => {
            lines.push(
                if nonzero.is_empty() { "No solution." } else { "No solution for generic parameters." }.to_owned(),
            );
            nonzero
        }
        Polynomials::Chain(chain) => {
            let mains: Vec<usize> = chain.polynomials.iter().filter_map(|poly| Some(poly.leader()?.0)).collect();
            let free = (system.parameters..names.len()).filter(|x| !mains.contains(x)).map(|x| names[x].as_str());
            let free = Some(free.collect::<Vec<_>>().join(", ")).filter(|list| !list.is_empty());
            let remark = free.map_or(String::new(), |list| format!(" ({list} free)"));
            lines.push(format!("Characteristic set for {}{remark}:", names.join(" < ")));
            let width = mains.iter().map(|&x| names[x].chars().count()).max().unwrap_or(0);
            lines.extend(
                mains
                    .iter()
                    .zip(&chain.polynomials)
                    .map(|(&x, poly)| format!("  {:width$} | {} = 0", names[x], show(poly))),
            );
            if mains.is_empty() {
                lines.push("  empty: every point is a solution".to_owned());
            }
            &chain.nonzero
        }
    };
    if !nonzero.is_empty() {
        lines.push("Assumed non-zero (where one vanishes, the solutions may differ):".to_owned());
        lines.extend(nonzero.iter().map(|poly| format!("  {}", show(poly))));
    }
    lines.push(format!("Trust: {trust}"));
    lines.join("\n") + "\n"
}

fn trust(system: &System, answer: &premas_wu::Answer, wanted: u32) -> String {
    let digits = answer.digits;
    let mut lines = vec![match answer.status {
        Status::Agreed => {
            let below = answer.rungs.iter().map(|rung| rung.digits).filter(|&lower| lower < digits).max().unwrap_or(0);
            format!(
                "agreed. The runs at {below} and {digits} digits gave the same shape, which is evidence and not proof."
            )
        }
        _ => format!("checked at {digits} digits. Every zero was confirmed modulo a random 62-bit prime."),
    }];
    if answer.status == Status::Agreed && !system.is_rational() {
        let kind = if system.is_uncertain() { "uncertain" } else { "irrational" };
        lines.push(format!("The stronger check needs rational input, and a coefficient is {kind}."));
    }
    match answer.outcome.rewrites.count {
        0 => {}
        1 => lines.push("One coefficient was taken as 0 only because its ball contains 0.".to_owned()),
        count => lines.push(format!("{count} coefficients were taken as 0 only because their balls contain 0.")),
    }
    if answer.correct_digits < wanted && system.is_uncertain() {
        lines.push(format!(
            "The input's uncertainty leaves {} correct digits in the widest ball.",
            answer.correct_digits
        ));
    }
    lines.join("\n       ")
}
