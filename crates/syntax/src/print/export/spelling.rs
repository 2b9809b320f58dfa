//! What all languages spell alike.

use crate::print::Item;
use crate::print::decimal::Decimal;
use crate::print::text::Term;

/// Joins terms by their signs. `number` spells a coefficient's size, and `power` a variable's power.
pub(super) fn sum(
    terms: &[Term],
    times: &str,
    number: impl Fn(&Decimal) -> String,
    power: impl Fn(usize, u32) -> String,
) -> String {
    let mut text = String::new();
    for (exponents, coefficient) in terms {
        let (is_negative, size) = coefficient.split_sign();
        let powers = exponents.iter().enumerate().filter(|(_, exponent)| **exponent > 0);
        let mut factors: Vec<String> = powers.map(|(variable, &exponent)| power(variable, exponent)).collect();
        if factors.is_empty() || !size.is_one() {
            factors.insert(0, number(&size));
        }
        text += [["", "-"], [" + ", " - "]][usize::from(!text.is_empty())][usize::from(is_negative)];
        text += &factors.join(times);
    }
    if text.is_empty() { number(&Decimal::zero()) } else { text }
}

/// The comment lines that say what a script leaves out or spells otherwise.
pub(super) fn remarks(comment: &str, item: &Item, names: &[String], spelt: &[String]) -> String {
    let radii = item.numbers().into_iter().filter(|number| !number.is_exact());
    let widest = radii.max_by(|a, b| a.log_radius().total_cmp(&b.log_radius()));
    let midpoints = widest.map(|number| {
        format!(
            "Decimals are the midpoints of balls, with radii up to {}. The JSON output has every radius.",
            number.rad
        )
    });
    let renamed = names.iter().zip(spelt).filter(|(name, spelt)| name != spelt);
    let renamed = renamed.map(|(name, spelt)| format!("{spelt} stands for {}.", name.replace(char::is_control, " ")));
    midpoints.into_iter().chain(renamed).map(|line| format!("{comment} {line}\n")).collect()
}
