//! `--arith ball` and `--arith significant`, for `premas groebner` and `premas solve`.

mod history;
mod notes;

use clap::ValueEnum;
use premas_algebra::{Ball, SignificantZero, Stability, System};
use premas_cluster::Executor;
use premas_groebner::Order;
use premas_stabilized::{Coefficient, Numbers, Options, Remedy};
use premas_syntax::{json, text};
use serde_json::Value;

use super::groebner::{Arith, basis_answer};
use super::solve::solutions_answer;
use super::wu::StabilityFlag;
use crate::{Answer, Error, Request};

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Approximate arithmetic")]
pub struct Flags {
    /// Decimal precisions to climb [default: 19,28,38,…,115 for a basis, 38 for solutions; then doubling]
    #[arg(long, value_delimiter = ',', value_name = "DIGITS,...", conflicts_with = "bits")]
    ladder: Option<Vec<u32>>,
    /// Double the last rung up to this precision [default: 10000, or the last rung of --ladder]
    #[arg(long, value_name = "N")]
    max_digits: Option<u32>,
    /// How a rung is judged stable [default: checked where every coefficient is rational]
    #[arg(long, value_enum)]
    stability: Option<StabilityFlag>,
    /// One starting precision instead of the ladder, doubled only if it fails; implies --arith significant by default
    #[arg(long, value_name = "N")]
    bits: Option<u32>,
    /// Which significant numbers count as zero [default: suzuki]
    #[arg(long, value_enum, value_name = "RULE")]
    zero_rule: Option<ZeroRuleFlag>,
    /// What to do about a precision-critical head coefficient [default: climb]
    #[arg(long, value_enum, value_name = "REMEDY")]
    critical: Option<RemedyFlag>,
    /// A head coefficient with fewer correct bits is precision-critical [default: 8]
    #[arg(long, value_name = "N")]
    critical_bits: Option<u32>,
    /// Keep each significant number's form in the input coefficients, and show which of them cause a cancellation
    #[arg(long)]
    history: bool,
    /// The most terms in one history [default: 2000]
    #[arg(long, value_name = "TERMS", requires = "history", value_parser = clap::value_parser!(u32).range(1..))]
    history_limit: Option<u32>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum ZeroRuleFlag {
    /// Only a number with no significant bit: its interval contains 0
    Shirayanagi,
    /// Also a number with one bit: its interval touches 0
    Suzuki,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum RemedyFlag {
    /// Start again at a higher precision
    Climb,
    /// Treat it as zero, and label the answer approximate
    Drop,
}

impl Flags {
    /// The first option given that only significant numbers have.
    fn significant_option(&self) -> Option<&'static str> {
        first_given([(self.history, "--history"), (self.zero_rule.is_some(), "--zero-rule")])
    }

    /// The first option given that exact arithmetic has no use for.
    pub fn approximate_option(&self) -> Option<&'static str> {
        self.significant_option().or(first_given([
            (self.bits.is_some(), "--bits"),
            (self.ladder.is_some(), "--ladder"),
            (self.max_digits.is_some(), "--max-digits"),
            (self.stability.is_some(), "--stability"),
            (self.critical.is_some(), "--critical"),
            (self.critical_bits.is_some(), "--critical-bits"),
        ]))
    }

    /// The options of the approximate arithmetic that the flags or the input call for; `None` for exact arithmetic.
    pub fn options(
        &self,
        arith: Option<Arith>,
        system: &System,
        order: Order,
        digits: Option<u32>,
        seed: u64,
    ) -> Result<Option<Options>, Error> {
        let clash = |option, arith| Err(Error::input(format!("{option} cannot go with --arith {arith}")));
        let significant = match (arith, self.approximate_option(), self.significant_option()) {
            (Some(Arith::Exact), Some(option), _) => return clash(option, "exact"),
            (Some(Arith::Exact), None, _) => return Ok(None),
            (None, None, _) if system.is_rational() => return Ok(None),
            (Some(Arith::Ball), _, Some(option)) => return clash(option, "ball"),
            (None, _, option) => option.is_some() || self.bits.is_some(),
            (Some(arith), ..) => arith == Arith::Significant,
        };
        let mut options = Options::default();
        let limit = self.history_limit.map_or(Options::DEFAULT_HISTORY_LIMIT, |limit| limit as usize);
        options.numbers = match (significant, self.history) {
            (true, true) => Numbers::History { limit },
            (true, false) => Numbers::Significant,
            (false, _) => Numbers::Ball,
        };
        if let Some(StabilityFlag::Agree) = self.stability {
            options.stability = Stability::Agree;
        }
        if let Some(ZeroRuleFlag::Shirayanagi) = self.zero_rule {
            options.zero_rule = SignificantZero::Shirayanagi;
        }
        if let Some(RemedyFlag::Drop) = self.critical {
            options.remedy = Remedy::Drop;
        }
        (options.order, options.digits, options.seed) = (order, digits, seed);
        (options.bits, options.critical_bits) = (self.bits, self.critical_bits);
        (options.ladder, options.max_digits) = (self.ladder.clone(), self.max_digits);
        Ok(Some(options))
    }
}

fn first_given<const N: usize>(options: [(bool, &'static str); N]) -> Option<&'static str> {
    options.into_iter().find_map(|(given, name)| given.then_some(name))
}

impl From<premas_stabilized::Error> for Error {
    fn from(error: premas_stabilized::Error) -> Self {
        match (error.exit_status(), error) {
            (_, premas_stabilized::Error::Cluster(error)) => error.into(),
            (2, error) => Self::input(error),
            (_, error) => Self::limit(error),
        }
    }
}

pub fn groebner(
    system: &System,
    options: &Options,
    request: &Request,
    executor: &mut Executor,
) -> Result<Answer, Error> {
    let found = premas_stabilized::groebner(system, options, executor)?;
    let (names, report) = (&system.variables, &found.report);
    // At a fixed precision, the digits that remain are what the user is after.
    let all_digits = options.bits.map_or(0, |_| report.digits());
    let digits = options.digits.unwrap_or(Options::DEFAULT_DIGITS.max(all_digits));
    let balls = |terms: &[(Vec<u32>, Coefficient)]| -> Vec<(_, Ball)> {
        terms.iter().map(|(monomial, coefficient)| (monomial.clone(), coefficient.ball.clone())).collect()
    };
    let as_json = |terms: &[_]| {
        let mut polynomial = json::ball_poly(balls(terms), names, digits);
        for (term, (_, coefficient)) in polynomial["terms"].as_array_mut().into_iter().flatten().zip(terms) {
            notes::add_significance(term, coefficient);
        }
        polynomial
    };
    let as_text = |terms: &[_]| text::ball_poly(balls(terms), names, digits) + &notes::bits_line(terms, names);
    let mut answer = basis_answer(request, names, &found.basis, notes::status(report), as_json, as_text);
    notes::append(&mut answer, report, options, &notes::about_basis(report), "# ");
    Ok(answer)
}

pub fn solve(
    system: &System,
    options: &Options,
    real_only: bool,
    request: &Request,
    executor: &mut Executor,
) -> Result<Answer, Error> {
    let mut found = premas_stabilized::solve(system, options, executor)?;
    let count = found.solutions.solutions.iter().map(|solution| solution.multiplicity).sum();
    if real_only {
        let listed = found.solutions.solutions.drain(..).zip(found.verified);
        (found.solutions.solutions, found.verified) = listed.filter(|(solution, _)| solution.may_be_real()).unzip();
    }
    let digits = options.digits.unwrap_or(Options::DEFAULT_DIGITS);
    let mut answer = solutions_answer(request, &system.variables, &found.solutions, digits, real_only);
    if let Some(Value::Array(listed)) = answer.result.get_mut("solutions") {
        listed.iter_mut().zip(&found.verified).for_each(|(solution, &verified)| solution["verified"] = verified.into());
    }
    notes::append(&mut answer, &found.report, options, &notes::about_solutions(&found, count), "");
    Ok(answer)
}
