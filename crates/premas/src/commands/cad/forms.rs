//! Algebraic numbers and functions in print: in closed form up to degree 2, else as numbered roots.

use premas_algebra::real_algebraic::RealAlgebraic;
use premas_algebra::{Integer, Poly, Rational, RationalPoly, bits_for_digits};
use premas_cad::RootFunction;
use premas_syntax::{json, text};
use serde_json::{Value, json};

const DIGITS: u32 = 16;

/// A root of `poly` in `variable`; `index` of the distinct real roots are smaller.
fn root_text(poly: &Poly, variable: usize, index: usize, names: &[String]) -> String {
    let poly = if poly.leading_coefficient(variable).leading_sign() < 0 { -poly } else { poly.clone() };
    let over = |poly: Poly, divisor: &Integer| RationalPoly::new(&Rational::new(Integer::one(), divisor.clone()), poly);
    match (&poly.coefficients_in(variable)[..], poly.leading_coefficient(variable).as_constant()) {
        ([b, _], Some(a)) => text::rational_poly(&over(-b, &a), names),
        ([b, a], None) => format!("{}/{}", bracketed(&-b, names, false), bracketed(a, names, true)),
        ([c, b, _], Some(a)) => {
            let discriminant = b.pow(2) - c.scale(&(&a << 2));
            let outside = square_divisor(&discriminant.content());
            let radical = format!("sqrt({})", text::poly(&discriminant.div_exact(&outside.pow(2)), names));
            let scale = Rational::new(outside, &a << 1);
            let radical = if scale.is_one() { radical } else { format!("{scale}*{radical}") };
            match (b.is_zero(), index) {
                (true, 0) => format!("-{radical}"),
                (true, _) => radical,
                _ => format!("{} {} {radical}", text::rational_poly(&over(-b, &(&a << 1)), names), ["-", "+"][index]),
            }
        }
        _ => format!("root({}, {}, {})", text::poly(&poly, names), names[variable], index + 1),
    }
}

fn bracketed(poly: &Poly, names: &[String], divisor: bool) -> String {
    let shown = text::poly(poly, names);
    if poly.term_count() > 1 || divisor && shown.contains('*') { format!("({shown})") } else { shown }
}

/// A number whose square divides `value`: the largest, unless that takes a large prime.
fn square_divisor(value: &Integer) -> Integer {
    let (mut rest, mut root) = (value.clone(), Integer::one());
    for divisor in 2..2000_u64 {
        while rest.rem_u64(divisor * divisor) == 0 {
            rest = rest.div_exact(&(divisor * divisor).into());
            root *= &divisor.into();
        }
    }
    root * rest.sqrt_exact().unwrap_or_else(Integer::one)
}

pub(super) fn function_text(root: &RootFunction, names: &[String]) -> String {
    root_text(&root.polynomial, root.variable, root.index, names)
}

/// The same, with decimals for a constant that is not an integer.
pub(super) fn function_with_decimals(root: &RootFunction, names: &[String]) -> String {
    function_text(root, names) + &root.as_number().map_or(String::new(), |number| decimals(&number))
}

pub(super) fn function_json(root: &RootFunction, names: &[String]) -> Value {
    Value::from_iter([
        ("text", function_text(root, names).into()),
        ("polynomial", json::poly(&root.polynomial, names)),
        ("variable", json!(names[root.variable])),
        ("root", json!(root.index + 1)),
    ])
}

/// Nothing for a number that is easy to read as it is.
fn decimals(number: &RealAlgebraic) -> String {
    let value = number.ball(64).to_f64();
    match number.as_rational() {
        Some(exact) if exact.is_integer() || exact.denominator().bits() <= 4 && exact.numerator().bits() <= 7 => {
            String::new()
        }
        _ if !value.is_normal() => String::new(),
        _ if (1e-4..1e9).contains(&value.abs()) => {
            format!(" (~{value:.*})", (8 - value.abs().log10().floor() as i32) as usize)
        }
        _ => format!(" (~{value:.8e})"),
    }
}

fn exact_text(number: &RealAlgebraic, name: &str) -> String {
    root_text(&number.minimal_polynomial().to_poly(1, 0), 0, number.index(), &[name.to_owned()])
}

pub(in crate::commands) fn number_text(number: &RealAlgebraic, name: &str) -> String {
    exact_text(number, name) + &decimals(number)
}

pub(in crate::commands) fn number_json(number: &RealAlgebraic, name: &str) -> Value {
    let ball = || json::ball(&number.ball(bits_for_digits(DIGITS + 4)), DIGITS);
    json!({
        "text": exact_text(number, name),
        "value": number.as_rational().map_or_else(ball, |exact| json::rational(&exact)),
        "minimal_polynomial": number.minimal_polynomial().coefficients().iter().map(Integer::to_string).collect::<Vec<_>>(),
        "root": number.index() + 1,
    })
}
