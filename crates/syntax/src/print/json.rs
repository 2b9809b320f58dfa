//! The JSON forms of balls, polynomials and formulas. Numbers are strings, so that no parser rounds them.

use premas_algebra::{Ball, Formula, Poly, Rational, RationalPoly};
use serde::Serialize;
use serde_json::{Value, json};

use super::decimal::Decimal;
use super::text::{self, Term};

fn number(Decimal { mid, rad }: Decimal) -> Value {
    json!({"mid": mid, "rad": rad})
}

/// A ball of radius 0.
pub fn rational(value: &Rational) -> Value {
    number(Decimal::exact(value))
}

/// A decimal ball that contains `ball`, as [`text::ball`] rounds it.
pub fn ball(ball: &Ball, digits: u32) -> Value {
    number(Decimal::of(ball, digits))
}

pub fn poly(poly: &Poly, names: &[String]) -> Value {
    polynomial(text::integer_terms(poly), names)
}

pub fn rational_poly(poly: &RationalPoly, names: &[String]) -> Value {
    polynomial(text::rational_terms(poly.terms()), names)
}

/// The terms in the order given, already written out. That spares a long polynomial many allocations for each term.
pub fn written_rational_poly(terms: impl IntoIterator<Item = (Vec<u32>, Rational)>, names: &[String]) -> String {
    serde_json::to_string(&Polynomial::new(text::rational_terms(terms), names)).expect("it has no map")
}

/// The terms in the order given.
pub fn ball_poly(terms: impl IntoIterator<Item = (Vec<u32>, Ball)>, names: &[String], digits: u32) -> Value {
    polynomial(text::ball_terms(terms, digits), names)
}

pub fn formula(formula: &Formula, names: &[String]) -> Value {
    json!({"text": text::formula(formula, names), "smtlib": text::smtlib(formula, names)})
}

/// The digits are moved in, where `json!` would copy them: a polynomial can have megabytes.
fn polynomial(terms: Vec<Term>, names: &[String]) -> Value {
    let Polynomial { text, terms } = Polynomial::new(terms, names);
    let term = |NamedTerm { exp, mid, rad }| {
        Value::from_iter([("exp", Value::from(exp)), ("mid", mid.into()), ("rad", rad.into())])
    };
    Value::from_iter([("text", Value::from(text)), ("terms", terms.into_iter().map(term).collect())])
}

#[derive(Serialize)]
struct Polynomial {
    text: String,
    terms: Vec<NamedTerm>,
}

#[derive(Serialize)]
struct NamedTerm {
    exp: Vec<u32>,
    mid: String,
    rad: String,
}

impl Polynomial {
    fn new(terms: Vec<Term>, names: &[String]) -> Self {
        let text = text::sum(&terms, names);
        let term = |(mut exp, Decimal { mid, rad }): Term| {
            exp.resize(names.len(), 0);
            NamedTerm { exp, mid, rad }
        };
        Self { text, terms: terms.into_iter().map(term).collect() }
    }
}
