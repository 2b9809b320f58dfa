//! A system's constants as elements of an exact field.
//!
//! The field is built generator by generator (`build`):
//!
//! 1. π and each measurement are symbols, with no relation.
//! 2. An angle is written in terms of π and of earlier angles (`angles`). Rational multiples of π give elements of a
//!    real cyclotomic field. A new angle gives a symbol `c` and a root `s` of `s² + c² = 1`.
//! 3. A square root is looked for in the field so far (`square_root`), and adjoined only if it is not there.
//!
//! So every relation is true and irreducible, and the field maps onto the constants. A residue of 0 (`residues`)
//! therefore means a true 0, but for an unlucky prime. A relation that is too long is left out, so a residue other than
//! 0 is no proof: a number is non-zero only when its ball excludes 0.

mod adjunction;
mod angles;
mod build;
mod enclosure;
mod extension;
mod relations;
mod residues;
mod square_root;
#[cfg(test)]
mod tests;

pub use self::relations::Relations;
pub use adjunction::Adjunction;
pub use enclosure::Enclosure;
use extension::{Extension, Fraction, Generator};
use premas_algebra::{Constant, Rng};
pub use residues::Residues;
use serde::{Deserialize, Serialize};

/// How many constants a message names.
const MOST_NAMED: usize = 3;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ConstantField {
    extension: Extension,
    constants: Vec<Constant>,
    /// Each constant as an element.
    values: Vec<Fraction>,
}

impl ConstantField {
    /// The field in which each measurement is a symbol.
    pub fn new(constants: &[Constant], relations: Relations) -> Self {
        let (extension, values) = build::build(constants, relations);
        Self { extension, constants: constants.to_vec(), values }
    }

    /// The field in which each measurement is the centre of its range.
    pub fn at_centers(constants: &[Constant]) -> Self {
        Self::new(&constants.iter().map(Constant::at_center).collect::<Vec<_>>(), Relations::Long)
    }

    /// The constants modulo a random prime of 62 bits.
    pub fn residues(&self, rng: &mut Rng) -> Residues {
        Residues::draw(&self.extension, &self.values, rng)
    }

    /// Whether the constants are known to obey no further relation, at almost all values of the measurements.
    pub fn is_complete(&self) -> bool {
        !self.extension.generators.iter().any(Generator::may_hide_a_relation)
    }

    /// The constants that a decision which fails at every precision must rest on, as a list for a message.
    pub fn doubtful_constants(&self) -> Option<String> {
        let involving = |test: fn(&Generator) -> bool| -> Vec<&Constant> {
            let involves = |value: &Fraction| self.extension.used_by(value.parts()).any(test);
            self.constants.iter().zip(&self.values).filter(|(_, value)| involves(value)).map(|pair| pair.0).collect()
        };
        let groups = [
            self.constants.iter().filter(|constant| constant.is_uncertain()).collect(),
            involving(|generator| matches!(generator, Generator::Opaque(_))),
            involving(Generator::may_hide_a_relation),
            self.constants.iter().collect(),
        ];
        let doubtful = groups.into_iter().find(|group| !group.is_empty())?;
        let names: Vec<String> = doubtful.iter().take(MOST_NAMED).map(|constant| shortened(constant)).collect();
        Some(match doubtful.len() - names.len() {
            0 => names.join(", "),
            more => format!("{} and {more} more", names.join(", ")),
        })
    }
}

/// The end of a message about a ladder that ran out, given [`ConstantField::doubtful_constants`].
pub fn identity_hint(constants: Option<&str>) -> String {
    constants.map_or(String::new(), |names| format!(", unless the answer rests on an undecided identity in {names}"))
}

fn shortened(constant: &Constant) -> String {
    let text = constant.to_string();
    if text.len() > 80 { format!("`{}…`", &text[..70]) } else { format!("`{text}`") }
}
