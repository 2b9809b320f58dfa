//! The answer of `qe`. Its text can be read back as a problem file.

use premas_syntax::{Item, fields, text};

use super::answer::{Render, Style, from_fields};
use super::closed_forms::assignment;
use crate::Elimination;

impl Render for Elimination {
    from_fields!();

    fn fields(&self) -> Vec<(String, Item)> {
        let witness =
            self.witness.as_ref().map(|witness| assignment(witness.iter().map(|(name, value)| (name, value))));
        fields!["formula" => self.formula.item(), "witness" => witness, "cells" => self.cells]
    }

    fn head(&self, _: Style) -> String {
        let mut text = self.formula.to_string();
        if let Some(witness) = &self.witness {
            text += "\n# witness:";
            text.extend(
                witness.iter().map(|(name, value)| format!("\n#   {} = {}", text::text_name(name), value.text(name))),
            );
        }
        text
    }

    fn comment(&self) -> &'static str {
        "# "
    }
}
