//! The answer of `gcd`.

use std::fmt::Write;

use premas_algebra::Rational;
use premas_gcd::{ApproximateGcd, SingularValues, Warning};
use premas_syntax::terminating::{number, poly_text};
use premas_syntax::{Item, fields};

use super::answer::{Render, Style, from_fields};
use super::page::items;
use crate::Gcd;

impl Render for Gcd {
    from_fields!();

    fn fields(&self) -> Vec<(String, Item)> {
        let (found, spectrum) = (&self.found, self.found.singular_values.as_ref());
        fields![
            "degree" => self.degree.map_or(-1, |degree| degree as i64),
            "gcd" => self.gcd.item(),
            "cofactors" => items(&self.cofactors),
            "distance" => number(&self.distance),
            "relative_distance" => number(&found.relative_distance),
            "eps" => found.tolerance.as_ref().map(number),
            "uncertainty" => number(&found.uncertainty),
            "exact_degree" => found.exact_degree,
            "digits" => found.digits,
            "singular_values" => spectrum.map(|spectrum| Item::from_iter(spectrum.values.iter().map(number))),
            "radius" => spectrum.map(|spectrum| number(&spectrum.radius)),
            "doubtful" => self.doubtful,
            "warnings" => Item::from_iter(found.warnings.iter().map(Warning::to_string)),
        ]
    }

    fn head(&self, _: Style) -> String {
        to_text(&self.found, &self.variables)
    }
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
