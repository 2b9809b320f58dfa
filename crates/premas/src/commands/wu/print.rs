//! A characteristic set as text and as JSON, with how far it can be trusted.

use premas_algebra::{Poly, Status, System};
use premas_wu::{Outcome, Polynomials, Route};
use serde_json::{Value, json};

use crate::commands::chains::{Printed, Style, count_of};
use crate::{Answer, Request};

pub(super) fn exact(system: &System, outcome: &Outcome<Poly>, style: Style, request: &Request) -> Answer {
    let trust = match outcome.route {
        Route::Basis => "exact, with high probability. Random primes gave the chain, and others confirmed it.",
        Route::Elimination => "exact, with high probability. Random primes decided which long remainders are 0.",
        _ => "exact. Every step was done in integer arithmetic.",
    };
    request.answer(style.names, || result(outcome, Status::Exact, None, style), || page(system, outcome, trust, style))
}

pub(super) fn stabilized(system: &System, answer: &premas_wu::Answer, style: Style, request: &Request) -> Answer {
    let as_json = || {
        let mut result = result(&answer.outcome, answer.status, Some(answer.digits), style);
        result["correct_digits"] = answer.correct_digits.into();
        result["rewritten"] = answer.outcome.rewrites.count.into();
        result["rungs"] = json!(answer.rungs);
        result
    };
    request.answer(style.names, as_json, || page(system, &answer.outcome, &trust(system, answer, style.digits), style))
}

fn result<P: Printed>(outcome: &Outcome<P>, status: Status, digits: Option<u32>, style: Style) -> Value {
    let mut result = json!({"status": status, "digits": digits, "chains": []});
    if let Some(chain) = outcome.chain() {
        let lists = [("polynomials", style.json(&chain.polynomials)), ("nonzero", style.json(&chain.nonzero))];
        result["chains"] = vec![Value::from_iter(lists)].into();
    } else if let Polynomials::NoSolution { nonzero } = &outcome.found {
        result["generic"] = style.json(nonzero);
    }
    result["route"] = json!(outcome.route);
    result["rounds"] = outcome.rounds.into();
    result["remainders"] = outcome.remainders.into();
    result["branches"] = outcome.branches.into();
    result
}

fn page<P: Printed>(system: &System, outcome: &Outcome<P>, trust: &str, style: Style) -> String {
    let mut page = style.page();
    let nonzero = match &outcome.found {
        Polynomials::Chain(chain) => {
            let leaders: Vec<(usize, u32)> = chain.polynomials.iter().filter_map(P::leader).collect();
            page.line(summary(system, &leaders, outcome, style.is_full));
            page.chain(&chain.polynomials);
            &chain.nonzero[..]
        }
        Polynomials::NoSolution { nonzero } if !nonzero.is_empty() => {
            page.line("No solution for generic parameters.");
            nonzero
        }
        _ => {
            page.line("No solution.");
            &[]
        }
    };
    if !nonzero.is_empty() {
        page.line("Assumed non-zero (where one vanishes, the solutions may differ):");
        page.conditions("  ", nonzero, "");
    }
    page.error_bound();
    page.line(format!("Trust: {trust}"));
    page.into_text()
}

fn summary<P>(system: &System, leaders: &[(usize, u32)], outcome: &Outcome<P>, is_full: bool) -> String {
    let names = &system.variables;
    let is_free = |x: &usize| leaders.iter().all(|leader| leader.0 != *x);
    let free: Vec<&str> = (system.parameters..names.len()).filter(is_free).map(|x| names[x].as_str()).collect();
    let title = format!("Characteristic set for {}", names.join(" < "));
    if is_full {
        return if free.is_empty() { format!("{title}:") } else { format!("{title} ({} free):", free.join(", ")) };
    }
    let count = leaders.iter().fold(1, |product: u128, &(_, degree)| product.saturating_mul(degree.into()));
    let most = if outcome.rewrites.count > 0 && system.is_uncertain() { "at most " } else { "" };
    let mut size = format!("{most}{}", count_of(count, "solution"));
    // The loop leaves repeated factors that show only modulo the lower polynomials.
    if matches!(outcome.route, Route::Remainders | Route::BasisThenRemainders)
        && leaders.iter().skip(1).any(|&(_, degree)| degree > 1)
    {
        size += ", with multiplicity,";
    }
    let generic = [names[..system.parameters].iter().map(String::as_str).collect(), free.clone()].concat();
    if !generic.is_empty() {
        size += &format!(" for almost all {}", generic.join(", "));
    }
    let main = |&(x, degree): &(usize, u32)| {
        if degree > 1 { format!("{} (degree {degree})", names[x]) } else { names[x].clone() }
    };
    let mains: Vec<String> = leaders.iter().map(main).collect();
    let list = |items: String| if items.is_empty() { "none".into() } else { items };
    format!(
        "{title}: {}.\nMain variables: {}. Free: {}.",
        size.trim_end_matches(','),
        list(mains.join(", ")),
        list(free.join(", "))
    )
}

fn trust(system: &System, answer: &premas_wu::Answer, wanted: u32) -> String {
    let (digits, rewritten) = (answer.digits, answer.outcome.rewrites.count);
    let below = answer.rungs.iter().map(|rung| rung.digits).filter(|&lower| lower < digits).max();
    let mut lines = vec![match (answer.status, below) {
        (Status::Agreed, None) => {
            "agreed. The chain is exact in the measurements, and enclosed over their ranges.".into()
        }
        (Status::Agreed, Some(below)) if system.is_rational() || rewritten > 0 => format!(
            "agreed. The runs at {below} and {digits} digits gave the same shape, which is evidence and not proof."
        ),
        (Status::Agreed, Some(below)) => {
            format!("agreed at {below} and {digits} digits. Every zero was confirmed modulo a random 62-bit prime.")
        }
        _ => format!("checked at {digits} digits. Every zero was confirmed modulo a random 62-bit prime."),
    }];
    let counted = |noun| count_of(rewritten.into(), noun);
    match (rewritten, system.is_uncertain()) {
        (0, false) => {}
        (0, true) => lines.push("The answer holds for every value in the ranges.".into()),
        (_, false) => lines.push(format!("Taken as 0 only because the ball contains 0: {}.", counted("coefficient"))),
        (_, true) => lines.push(format!(
            "Only some values in the ranges, if any, give a solution: {} may be 0.\n       \
             The chain holds every solution that any value gives.",
            counted("remainder")
        )),
    }
    if answer.correct_digits < wanted && system.is_uncertain() {
        lines.push(format!(
            "The input's uncertainty leaves {} correct digits in the widest ball.",
            answer.correct_digits
        ));
    }
    lines.join("\n       ")
}
