//! `premas gcd`: the approximate GCD of polynomials in one variable.

use std::fmt::Write;

use premas_algebra::Rational;
use premas_cluster::Executor;
use premas_gcd::{ApproximateGcd, Goal, Options, SingularValues, Warning, approximate_gcd};
use premas_syntax::terminating::{number, poly_json, poly_text};
use premas_syntax::{Source, read_number, read_system};
use serde_json::{Value, json};

use crate::{Answer, Error, Request};

#[derive(Clone, Debug, clap::Args)]
pub struct Args {
    /// How much each input may change, relative to its 2-norm; 0 asks for the exact GCD [default: 1e-8, or twice the
    /// uncertainty of the coefficients]
    #[arg(long, value_name = "E", value_parser = tolerance, allow_hyphen_values = true)]
    eps: Option<Rational>,

    /// The degree wanted, in place of a tolerance
    #[arg(long, value_name = "K", conflicts_with = "eps")]
    degree: Option<usize>,

    /// Go on to the nearest polynomials in the plain 2-norm, which may not keep small coefficients
    #[arg(long)]
    refine: bool,

    /// Compute with at least N decimal digits [default: double precision, and more where that is not enough]
    #[arg(long, value_name = "N")]
    digits: Option<u32>,
}

fn tolerance(text: &str) -> Result<Rational, String> {
    read_number(text).map_err(|error| error.cause().to_owned())
}

pub fn run(args: &Args, request: &Request, executor: &mut Executor) -> Result<Answer, Error> {
    let system = read_system(&request.source)?;
    let mut options = Options::default();
    options.goal = args.eps.clone().map(Goal::Tolerance).or(args.degree.map(Goal::Degree)).unwrap_or_default();
    (options.refine, options.digits, options.seed) = (args.refine, args.digits, request.seed);
    let answer = approximate_gcd(&system, &options, executor).map_err(|error| explain(error, &request.source))?;
    let names = &system.variables;
    Ok(request.answer(names, || to_json(&answer, names), || to_text(&answer, names)))
}

fn explain(error: premas_gcd::Error, source: &Source) -> Error {
    if let premas_gcd::Error::SecondVariable { second, .. } = &error
        && let Some((line, column)) = first_use(second, source.text())
    {
        return Error::input(format!("{}:{line}:{column}: {error}", source.name()));
    }
    match error.exit_status() {
        2 => Error::input(error),
        3 => Error::limit(error),
        _ => Error::other(error),
    }
}

/// The line and column at which a name first stands as a word, outside comments.
fn first_use(name: &str, text: &str) -> Option<(usize, usize)> {
    text.lines().zip(1..).find_map(|(line, number)| {
        let code = line.split('#').next()?;
        let is_word = |&(start, _): &(usize, &str)| {
            !code[..start].ends_with(|letter: char| letter.is_alphabetic() || letter == '_')
                && !code[start + name.len()..].starts_with(|letter: char| letter.is_alphanumeric() || letter == '_')
        };
        let (start, _) = code.match_indices(name).find(is_word)?;
        Some((number, code[..start].chars().count() + 1))
    })
}

fn to_json(answer: &ApproximateGcd, names: &[String]) -> Value {
    let spectrum = answer.singular_values.as_ref();
    json!({
        "degree": answer.degree.map_or(-1, |degree| degree as i64),
        "gcd": poly_json(&answer.gcd, names),
        "cofactors": answer.cofactors.iter().map(|cofactor| poly_json(cofactor, names)).collect::<Value>(),
        "distance": number(&answer.distance),
        "relative_distance": number(&answer.relative_distance),
        "eps": answer.tolerance.as_ref().map(number),
        "uncertainty": number(&answer.uncertainty),
        "exact_degree": answer.exact_degree,
        "digits": answer.digits,
        "singular_values": spectrum.map(|spectrum| spectrum.values.iter().map(number).collect::<Value>()),
        "radius": spectrum.map(|spectrum| number(&spectrum.radius)),
        "doubtful": answer.warnings.iter().any(Warning::doubts_the_degree),
        "warnings": answer.warnings.iter().map(Warning::to_string).collect::<Value>(),
    })
}

fn to_text(answer: &ApproximateGcd, names: &[String]) -> String {
    let Some(degree) = answer.degree else { return "Every input is 0, and so is the GCD.".into() };
    let kind = if answer.distance.is_zero() { "Exact common divisor" } else { "Approximate GCD" };
    let kind = if answer.distance.is_zero() && answer.exact_degree == Some(degree) { "Exact GCD" } else { kind };
    let mut text = format!("{kind} of degree {degree}:\n  {}\nCofactors:\n", poly_text(&answer.gcd, names));
    for cofactor in &answer.cofactors {
        let _ = writeln!(text, "  {}", poly_text(cofactor, names));
    }
    let _ = write!(text, "Distance: {}", number(&answer.distance));
    if !answer.distance.is_zero() {
        let _ = write!(text, "; no input changes by more than {} of its norm", number(&answer.relative_distance));
    }
    if let Some(tolerance) = &answer.tolerance {
        let _ = write!(text, " (tolerance {})", number(tolerance));
    }
    text.push('\n');
    if let Some(spectrum) = &answer.singular_values {
        text += &gap(spectrum, degree, answer.digits);
    }
    if !answer.uncertainty.is_zero() {
        let share = number(&answer.uncertainty);
        let _ =
            writeln!(text, "Distances are from the inputs' centers, which are uncertain by {share} of their norms.");
    }
    if let Some(exact) = answer.exact_degree.filter(|&exact| exact > 0 && exact != degree) {
        let _ = writeln!(text, "The exact GCD has degree {exact}.");
    }
    for warning in &answer.warnings {
        let _ = writeln!(text, "Warning: {warning}.");
    }
    text
}

/// The values on either side of the gap.
fn gap(spectrum: &SingularValues, degree: usize, digits: u32) -> String {
    const SHOWN: usize = 3;
    let (kept, dropped) = spectrum.values.split_at(spectrum.values.len() - degree);
    let list = |values: &[Rational]| values.iter().map(number).collect::<Vec<_>>().join(", ");
    let before =
        format!("{}{}", if kept.len() > SHOWN { "..., " } else { "" }, list(&kept[kept.len().saturating_sub(SHOWN)..]));
    let after = match degree {
        0 => "none counts as zero".into(),
        1..=SHOWN => list(dropped),
        _ => format!("{}, ...", list(&dropped[..SHOWN])),
    };
    format!(
        "Singular value gap, on the circle of radius {} at {digits} digits: {before} | {after}\n",
        number(&spectrum.radius)
    )
}
