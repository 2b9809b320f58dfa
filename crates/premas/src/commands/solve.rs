//! `premas solve`: every solution of a system, as a verified box.

use std::fmt::Write;

use clap::ValueEnum;
use premas_algebra::{Rational, System};
use premas_cluster::Executor;
use premas_groebner::{Solution, Solutions, SolveOptions};
use premas_syntax::{json, read_number, read_system, text};
use serde_json::{Value, json};

use super::groebner::{Arith, OrderFlag, counted, digits_parser, exact_equations};
use super::{solve_wu, stabilized};
use crate::{Answer, Error, Request};

#[derive(Clone, Debug, clap::Args)]
pub struct Args {
    /// Only the real solutions
    #[arg(long)]
    pub real: bool,

    /// Correct digits wanted in each coordinate, as far as the input's own radii allow
    #[arg(long, value_name = "N", default_value_t = 16, value_parser = digits_parser())]
    pub digits: u32,

    /// Fix free variables or parameters
    #[arg(long, value_name = "NAME=NUMBER,...", value_delimiter = ',')]
    pub at: Vec<String>,

    /// Take every decimal that is written with a point, and has no radius, as uncertain by this much
    #[arg(long, value_name = "E", allow_negative_numbers = true, value_parser = parse_tolerance)]
    pub tolerance: Option<Rational>,

    /// The method
    #[arg(long, value_enum, default_value_t = Method::Auto)]
    pub method: Method,

    /// The arithmetic [default: exact if every coefficient is rational, else ball]
    #[arg(long, value_enum)]
    pub arith: Option<Arith>,

    /// The order of the basis that approximate arithmetic solves from [default: grevlex]
    #[arg(long, value_enum)]
    pub order: Option<OrderFlag>,

    #[command(flatten)]
    pub approximate: stabilized::Flags,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Method {
    /// The fastest verified route
    Auto,
    /// From a Gröbner basis
    Groebner,
    /// By back-substitution through the chains of `wu --decompose`; exact arithmetic only
    Wu,
}

fn parse_tolerance(text: &str) -> Result<Rational, &'static str> {
    read_number(text).ok().filter(|value| value.sign() >= 0).ok_or("expected a number, 0 or more, such as 1e-6")
}

pub fn run(args: &Args, request: &Request, executor: &mut Executor) -> Result<Answer, Error> {
    let system = solve_wu::fix_values(read_system(&request.source.with_tolerance(args.tolerance.clone()))?, &args.at)?;
    let mut options = SolveOptions::default();
    (options.digits, options.real_only, options.seed) = (args.digits, args.real, request.seed);
    let order = args.order.map(Into::into).unwrap_or_default();
    let approximate = args.approximate.options(args.arith, &system, order, Some(args.digits), request.seed)?;
    if let Some(approximate) = approximate.filter(|_| args.method != Method::Wu) {
        return stabilized::solve(&system, &approximate, args.real, request, executor);
    }
    if let Some(option) = args.approximate.approximate_option().or(args.order.map(|_| "--order")) {
        return Err(Error::input(format!("{option} needs --method groebner with --arith ball or significant")));
    }
    let solutions = match args.method {
        Method::Wu => solve_wu::solve(&system, args.arith, &options, executor)?,
        _ => premas_groebner::solve(system.variables.len(), &exact_equations(&system)?, &options, executor)?,
    };
    let mut answer = solutions_answer(request, &system.variables, &solutions, args.digits, args.real);
    if solutions.dimension < 0
        && let Some(note) = near_miss(&system, request, executor)?
    {
        if !answer.text.is_empty() {
            answer.text += &format!("\n\n{note}");
        }
        if !answer.result.is_null() {
            answer.result["notes"] = json!([note]);
        }
    }
    Ok(answer)
}

/// A note for an overdetermined system with no solution, if its decimals may only have been rounded.
fn near_miss(system: &System, request: &Request, executor: &Executor) -> Result<Option<String>, Error> {
    const NEAR: f64 = 1e-2;
    let nvars = system.variables.len();
    let has_decimals =
        || read_system(&request.source.with_tolerance(Some(Rational::one()))).map_or(true, |read| read.is_uncertain());
    if system.equations.len() <= nvars || !has_decimals() {
        return Ok(None);
    }
    let residual =
        premas_groebner::least_residual(nvars, &exact_equations(system)?, request.seed, &executor.cancel_token());
    Ok(residual.map_err(premas_cluster::Error::from)?.filter(|&residual| residual < NEAR).map(|residual| {
        format!(
            "The decimals were taken as exact, and there nearly is a solution: it misses by about {residual:.0e} of the \
             terms' size.\nIf they are rounded or measured, give their error with --tolerance."
        )
    }))
}

/// The solutions from any method. `real_only` says that the others have been left out.
pub(super) fn solutions_answer(
    request: &Request,
    names: &[String],
    set: &Solutions,
    digits: u32,
    real_only: bool,
) -> Answer {
    let digits = set.digits_to_print(digits);
    let listed = || set.solutions.iter().zip(digits.iter().copied());
    let result = || {
        let mut result = json!({"dimension": set.dimension});
        result["solutions"] = listed().map(|(solution, digits)| solution_json(solution, digits)).collect();
        result
    };
    let text = || {
        let mut text = summary(set, real_only);
        for (number, (solution, digits)) in (1..).zip(listed()) {
            let undecided = if solution.may_be_real() { "may be real" } else { "not real" };
            let _ = write!(text, "\n\nsolution {number}: {}", if solution.real { "real" } else { undecided });
            if solution.multiplicity > 1 {
                let _ = write!(text, ", multiplicity {}", solution.multiplicity);
            }
            text += if solution.certified { ", certified" } else { "" };
            for (name, value) in names.iter().zip(&solution.point) {
                let _ = write!(text, "\n  {name} = {}", text::complex(&value.re, &value.im, digits));
            }
        }
        text
    };
    request.answer(names, result, text)
}

fn solution_json(solution: &Solution, digits: u32) -> Value {
    let point =
        solution.point.iter().map(|z| json!({"re": json::ball(&z.re, digits), "im": json::ball(&z.im, digits)}));
    json!({
        "point": point.collect::<Value>(),
        "real": solution.real,
        "multiplicity": solution.multiplicity,
        "certified": solution.certified,
    })
}

fn summary(set: &Solutions, real_only: bool) -> String {
    let count = set.solutions.len();
    let total: usize = set.solutions.iter().map(|solution| solution.multiplicity).sum();
    let repeated = if total > count { format!(" ({total} with multiplicity)") } else { String::new() };
    let real = set.solutions.iter().filter(|solution| solution.real).count();
    let undecided = set.solutions.iter().filter(|solution| solution.may_be_real()).count() - real;
    match set.dimension {
        ..0 => "no solutions".into(),
        1.. => format!("infinitely many complex solutions: they form a set of dimension {}", set.dimension),
        0 if undecided > 0 => format!("{}{repeated}, {real} real, {undecided} undecided", counted(count, "solution")),
        0 if real_only && count == 0 => "no real solutions".into(),
        0 if real_only => counted(count, "real solution") + &repeated,
        0 => format!("{}{repeated}, {real} real", counted(count, "solution")),
    }
}
