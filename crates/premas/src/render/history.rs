//! The table of a cancellation: which products of input coefficients make it, and which inputs matter.

use std::fmt::Write;

use premas_algebra::Poly;
use premas_stabilized::{Cancellation, Head, Product, Significant};
use premas_syntax::{Item, fields, text};

use super::words::counted;

/// The most rows of each kind in the text. The JSON has them all.
const MOST_ROWS: usize = 30;

/// `c1`, `c2`, … in the order of the input.
fn input_names(cancellation: &Cancellation) -> Vec<String> {
    (1..=cancellation.inputs.len()).map(|number| format!("c{number}")).collect()
}

fn spelled(product: &Product, inputs: &[String]) -> String {
    text::poly(&Poly::from_terms(product.exponents.len(), [(&product.exponents, product.factor.clone())]), inputs)
}

fn bits(value: &Significant) -> String {
    value.remaining_bits().map_or("exact".into(), |bits| bits.to_string())
}

pub(super) fn table(head: &Head, names: &[String]) -> Option<String> {
    let cancellation = head.cancellation.as_ref()?;
    let (inputs, total) = (input_names(cancellation), &cancellation.total);
    let omitted = |count: usize| match count.saturating_sub(MOST_ROWS) {
        0 => String::new(),
        rest => format!("  and {rest} smaller ones\n"),
    };
    let number = |ball: &premas_algebra::Ball| match ball.to_f64() {
        value if value.is_normal() => format!("{value:.6e}"),
        _ => text::ball(ball, SHORT),
    };
    let mut table = format!("\nThe worst cancellation is in {}.\n", describe(head, names));
    let _ = writeln!(
        table,
        "These products of input coefficients cancel in it:\n  {:>14}  {:>5}  product",
        "value", "bits"
    );
    for product in cancellation.products.iter().take(MOST_ROWS) {
        let (value, bits) = (number(product.value.ball()), bits(&product.value));
        let _ = writeln!(table, "  {value:>14}  {bits:>5}  {}", spelled(product, &inputs));
    }
    table += &omitted(cancellation.products.len());
    let _ = writeln!(table, "  {:>14}  {:>5}  their sum", number(total.ball()), bits(total));
    table += "\nAn input's first `bits` bits take part: a change below them leaves the sum's sign alone.\n";
    let _ = writeln!(table, "  {:<5}  {:>14}  {:>5}  {:>14}  place", "input", "value", "bits", "c*d(sum)/dc");
    for influence in cancellation.influences.iter().take(MOST_ROWS) {
        let input = &cancellation.inputs[influence.input];
        let (name, value, effect) = (&inputs[influence.input], number(&input.value), number(&influence.effect));
        let place =
            format!("equation {}, coefficient of {}", input.equation + 1, text::monomial(&input.monomial, names));
        let _ = writeln!(table, "  {name:<5}  {value:>14}  {:>5}  {effect:>14}  {place}", influence.bits);
    }
    Some(table + &omitted(cancellation.influences.len()))
}

pub(super) fn item(cancellation: &Cancellation, names: &[String]) -> Item {
    let inputs = input_names(cancellation);
    let product = |product: &Product| {
        let (value, bits) = (Item::ball(product.value.ball(), SHORT), product.value.remaining_bits());
        fields!["text" => spelled(product, &inputs), "value" => value, "remaining_bits" => bits]
    };
    let influences = cancellation.influences.iter().map(|influence| {
        let input = &cancellation.inputs[influence.input];
        fields![
            "name" => inputs[influence.input].as_str(),
            "equation" => input.equation + 1,
            "monomial" => text::monomial(&input.monomial, names),
            "value" => Item::ball(&input.value, SHORT),
            "effect" => Item::ball(&influence.effect, SHORT),
            "bits" => influence.bits,
        ]
    });
    Item::Record(fields![
        "products" => Item::from_iter(cancellation.products.iter().map(product)),
        "sum" => Item::ball(cancellation.total.ball(), SHORT),
        "inputs" => Item::from_iter(influences),
    ])
}

/// The digits of a number that only illustrates.
pub(super) const SHORT: u32 = 7;

/// `the coefficient of y, 0.1 +/- 0.05, with 2 bits left and 30 lost`.
pub(super) fn describe(head: &Head, names: &[String]) -> String {
    let ball = &head.coefficient.ball;
    let remaining = |bits| counted(bits, "bit") + " left";
    let bits = match head.coefficient.significance.and_then(|known| Some((known.remaining?, known.lost))) {
        Some((left, lost)) => format!("{} and {lost} lost", remaining(left.into())),
        None => remaining(ball.accuracy_bits().clamp(0, head.bits.into())),
    };
    format!("the coefficient of {}, {}, with {bits}", text::monomial(&head.monomial, names), text::ball(ball, SHORT))
}
