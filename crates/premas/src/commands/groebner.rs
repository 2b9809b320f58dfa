//! `premas groebner`: the reduced Gröbner basis.

use std::sync::Arc;

use clap::ValueEnum;
use premas_algebra::{Poly, Status, System};
use premas_cluster::Executor;
use premas_groebner::{Basis, CompactBasis, Order, dimension};
use premas_syntax::{json, read_system, text};
use serde_json::{Value, json};

use super::stabilized;
use crate::long_list::LongList;
use crate::{Answer, Error, Request};

#[derive(Clone, Debug, clap::Args)]
pub struct Args {
    /// The monomial order, in which the first variable is the lowest
    #[arg(long, value_enum, default_value_t = OrderFlag::Grevlex)]
    pub order: OrderFlag,

    /// The arithmetic [default: exact if every coefficient is rational, else ball]
    #[arg(long, value_enum)]
    pub arith: Option<Arith>,

    /// Correct digits wanted in inexact coefficients [default: 16, or with --bits those that remain]
    #[arg(long, value_name = "N", value_parser = digits_parser())]
    pub digits: Option<u32>,

    #[command(flatten)]
    pub approximate: stabilized::Flags,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum OrderFlag {
    /// Lexicographic
    Lex,
    /// Graded reverse lexicographic
    Grevlex,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Arith {
    /// Rational numbers, by way of many primes
    Exact,
    /// Balls, climbing a ladder of precisions
    Ball,
    /// Significant numbers, which count the bits that they lose
    Significant,
}

impl From<OrderFlag> for Order {
    fn from(flag: OrderFlag) -> Self {
        match flag {
            OrderFlag::Lex => Order::Lex,
            OrderFlag::Grevlex => Order::Grevlex,
        }
    }
}

impl From<premas_groebner::Error> for Error {
    fn from(error: premas_groebner::Error) -> Self {
        match error {
            premas_groebner::Error::Cluster(error) => error.into(),
            premas_groebner::Error::Limit(limit) => Error::limit(limit),
            other => Error::other(other),
        }
    }
}

pub(super) fn digits_parser() -> clap::builder::RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(1..=1_000_000)
}

pub fn run(args: &Args, request: &Request, executor: &mut Executor) -> Result<Answer, Error> {
    let system = read_system(&request.source)?;
    if let Some(options) =
        args.approximate.options(args.arith, &system, args.order.into(), args.digits, request.seed)?
    {
        return stabilized::groebner(&system, &options, request, executor);
    }
    let equations = exact_equations(&system)?;
    let basis = CompactBasis::new(system.variables.len(), &equations, args.order.into(), request.seed, executor)?;
    Ok(exact_basis_answer(request, &system.variables, args.order.into(), basis))
}

pub(super) fn exact_equations(system: &System) -> Result<Vec<Poly>, Error> {
    let complaint =
        "exact arithmetic needs rational coefficients, and some are uncertain or irrational; use --arith ball";
    system.integer_equations().ok_or_else(|| Error::input(complaint))
}

/// Exact bases can be very long, so they are printed one polynomial at a time.
fn exact_basis_answer(request: &Request, names: &[String], order: Order, basis: CompactBasis) -> Answer {
    let (leading, owned_names) = (basis.leading_monomials(), names.to_vec());
    let (head, title) = heading(names, order, &leading, Status::Exact.name());
    let item = move |index, as_json| match as_json {
        true => json::written_rational_poly(basis.polynomial(index), &owned_names),
        false => text::rational_terms_poly(basis.polynomial(index), &owned_names),
    };
    request.long_answer(names, head, title, LongList { key: "basis", count: leading.len(), item: Arc::new(item) })
}

/// A basis in any arithmetic, given how to print one polynomial.
pub(super) fn basis_answer<C>(
    request: &Request,
    names: &[String],
    basis: &Basis<C>,
    status: &str,
    as_json: impl Fn(&[(Vec<u32>, C)]) -> Value,
    as_text: impl Fn(&[(Vec<u32>, C)]) -> String,
) -> Answer {
    let (mut head, title) = heading(names, basis.order, &basis.leading_monomials(), status);
    let result = || {
        head["basis"] = basis.polynomials.iter().map(|terms| as_json(terms)).collect();
        head
    };
    request.answer(names, result, || basis.polynomials.iter().fold(title, |text, terms| text + &as_text(terms) + "\n"))
}

/// What comes before the polynomials, in JSON and in text. The text can be read back as a problem file.
fn heading(names: &[String], order: Order, leading: &[Vec<u32>], status: &str) -> (Value, String) {
    let (order, dimension) = (order.name(), dimension(names.len(), leading));
    let size = counted(leading.len(), "polynomial");
    let solutions = if dimension < 0 { "no solutions".into() } else { format!("dimension {dimension}") };
    let mut title = format!("# reduced {order} basis ({status}): {size}, {solutions}\n");
    if !names.is_empty() {
        title += &format!("vars {}\n", names.join(" < "));
    }
    (json!({"status": status, "order": order, "dimension": dimension}), title)
}

/// `1 solution`, `2 solutions`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    super::chains::count_of(count as u128, noun)
}
