//! The JSON forms of balls, polynomials and formulas. Numbers are strings, so that no parser rounds them.

use premas_algebra::{Ball, Formula, Poly, Rational, RationalPoly};
use serde_json::{Map, Value, json};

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
    rational_terms_poly(poly.terms(), names)
}

/// The terms in the order given.
pub fn rational_terms_poly(terms: impl IntoIterator<Item = (Vec<u32>, Rational)>, names: &[String]) -> Value {
    polynomial(text::rational_terms(terms), names)
}

/// The terms in the order given.
pub fn ball_poly(terms: impl IntoIterator<Item = (Vec<u32>, Ball)>, names: &[String], digits: u32) -> Value {
    polynomial(text::ball_terms(terms, digits), names)
}

pub fn formula(formula: &Formula, names: &[String]) -> Value {
    json!({"text": text::formula(formula, names), "smtlib": text::smtlib(formula, names)})
}

/// Like `json!`, which would copy the values.
fn object<const N: usize>(fields: [(&str, Value); N]) -> Value {
    Value::Object(fields.into_iter().map(|(key, value)| (key.into(), value)).collect::<Map<_, _>>())
}

fn polynomial(terms: Vec<Term>, names: &[String]) -> Value {
    let text = text::sum(&terms, names);
    let term = |(mut exponents, Decimal { mid, rad }): Term| {
        exponents.resize(names.len(), 0);
        object([("exp", exponents.into()), ("mid", mid.into()), ("rad", rad.into())])
    };
    object([("text", text.into()), ("terms", terms.into_iter().map(term).collect())])
}
