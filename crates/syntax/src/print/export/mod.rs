//! An answer for LaTeX, Maple, SymPy or Singular. It is made from the JSON `result`, so the two always agree.

mod item;
mod latex;
mod names;
mod scripts;
mod singular;

use serde_json::Value;

use crate::Error;
use item::{Item, Names, Number, Term};

/// A language to which answers can be exported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A `description` list. Inexact numbers have their radii.
    Latex,
    /// Assigns a table to `result`.
    Maple,
    /// Python that assigns a dictionary to `result`.
    Sympy,
    /// Declares a ring, and an ideal for each list of polynomials. Formulas cannot be exported.
    Singular,
}

impl Format {
    /// Every format, with its name on the command line.
    pub const ALL: &[(&str, Format)] =
        &[("latex", Self::Latex), ("maple", Self::Maple), ("sympy", Self::Sympy), ("singular", Self::Singular)];

    /// Spells a command's JSON `result`, whose exponents and points are in `variables`.
    pub fn export(self, variables: &[String], result: &Value) -> Result<String, Error> {
        let mut names = Names::new(variables);
        let item = Item::read(result, &mut names)?;
        match self {
            Self::Latex => Ok(latex::document(&item, &names.all)),
            Self::Maple => Ok(scripts::maple(&item, &names.all)),
            Self::Sympy => Ok(scripts::sympy(&item, &names.all)),
            Self::Singular => singular::script(&item, &names.all),
        }
    }
}

/// Joins terms by their signs. `number` spells a coefficient's size, and `power` a variable's power.
fn sum(
    terms: &[Term],
    times: &str,
    number: impl Fn(&Number) -> String,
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
    if text.is_empty() { number(&Number::zero()) } else { text }
}

/// The comment lines that say what a script leaves out or spells otherwise.
fn remarks(comment: &str, item: &Item, names: &[String], spelt: &[String]) -> String {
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
