//! The answer of `groebner`. Its text can be read back as a problem file.

use premas_numeric::Status;
use premas_syntax::{Item, fields};

use super::answer::{Render, Style, from_fields};
use super::entry::Entry;
use super::long_list::LongList;
use super::notes;
use super::page::items;
use super::words::counted;
use crate::Basis;
use crate::solvers::Members;

/// About the printed length of a term modulo a prime.
const SHORT_TERM_BYTES: usize = 30;

impl Basis {
    fn status(&self) -> &'static str {
        match &self.members {
            Members::Exact(_) | Members::Modular { .. } | Members::Generic { .. } => Status::Exact.name(),
            Members::Approximate { run, .. } => notes::status(&run.report),
        }
    }

    /// The end of the first line, and the lines that come before the unknowns.
    fn conditions_text(&self, parameters: &[String], is_complete: bool) -> String {
        if parameters.is_empty() {
            return String::new();
        }
        let listed = parameters.join(", ");
        let mut text = match (is_complete, self.generic.is_empty()) {
            (true, true) => format!(", for all {listed}"),
            _ => format!(", for almost all {listed}"),
        };
        text.extend(self.generic.iter().map(|condition| format!("\n# where {condition} != 0")));
        if !is_complete {
            text += "\n# There may be further special values: their conditions were too long to find.";
        }
        text + &format!("\nparams {listed}")
    }
}

impl Render for Basis {
    from_fields!();

    fn fields(&self) -> Vec<(String, Item)> {
        let mut fields =
            fields!["status" => self.status(), "order" => self.order.name(), "dimension" => self.dimension];
        if let Members::Approximate { basis, run, .. } = &self.members {
            let item = |(poly, terms): (crate::Polynomial, &Vec<_>)| match poly.item() {
                Item::Polynomial(spelt, _) => {
                    Item::Polynomial(spelt, terms.iter().map(|(_, value)| notes::significance(value)).collect())
                }
                other => other,
            };
            fields.extend(fields!["basis" => Item::from_iter(self.polynomials().zip(&basis.polynomials).map(item))]);
            fields.extend(run.fields(&notes::about_basis(&run.report), &self.variables));
        } else if let Members::Modular { prime, .. } = self.members {
            fields.extend(fields!["characteristic" => prime]);
        } else if let Members::Generic { is_complete, .. } = self.members {
            fields.extend(fields!["generic" => items(&self.generic), "generic_is_complete" => is_complete]);
        }
        fields.extend(self.normal_form.as_ref().map(|poly| ("normal_form".into(), poly.item())));
        fields
    }

    fn head(&self, _: Style) -> String {
        let (names, size) = (&self.variables, counted(self.len(), "polynomial"));
        if let Some(poly) = &self.normal_form {
            let field =
                if self.characteristic() > 0 { format!(", modulo {}", self.characteristic()) } else { String::new() };
            return format!("# normal form by the reduced {} basis of {size}{field}\n{poly}", self.order.name());
        }
        let solutions =
            if self.dimension < 0 { "no solutions".into() } else { format!("dimension {}", self.dimension) };
        let mut text = format!("# reduced {} basis ({}): {size}, {solutions}", self.order.name(), self.status());
        if let Members::Modular { prime, .. } = self.members {
            text += &format!(", modulo {prime}");
        }
        let (parameters, unknowns) = names.split_at(self.parameters());
        if let Members::Generic { is_complete, .. } = self.members {
            text += &self.conditions_text(parameters, is_complete);
        }
        if !unknowns.is_empty() {
            text += &format!("\nvars {}", unknowns.join(" < "));
        }
        if let Members::Approximate { basis, run, .. } = &self.members {
            text.extend(
                self.polynomials()
                    .zip(&basis.polynomials)
                    .map(|(poly, terms)| format!("\n{poly}{}", notes::bits_line(terms, names))),
            );
            text += &run.text(&notes::about_basis(&run.report), names, self.comment());
        }
        text
    }

    fn monomials(&self) -> &[Vec<u32>] {
        match &self.members {
            Members::Exact(basis) => basis.monomials(),
            Members::Modular { basis, .. } => basis.monomials(),
            _ => &[],
        }
    }

    /// An exact basis can be very long, so it is printed one polynomial at a time.
    fn long_list(&self, is_for_text: bool) -> Option<LongList<'_>> {
        if is_for_text && self.normal_form.is_some() {
            return None;
        }
        let (bytes, entry): (_, Box<dyn Fn(usize) -> _>) = match &self.members {
            Members::Exact(basis) => {
                (basis.bits() as usize / 3, Box::new(|index| Entry::Compact(basis.polynomial(index))))
            }
            Members::Generic { basis, .. } => {
                let words: u64 = basis.polynomials.iter().flatten().map(|term| term.1.words()).sum();
                (
                    words as usize * SHORT_TERM_BYTES,
                    Box::new(|index| Entry::Collected(basis.polynomials[index].clone())),
                )
            }
            Members::Modular { basis, .. } if is_for_text => {
                (basis.size() * SHORT_TERM_BYTES, Box::new(|index| Entry::Residues(basis.terms(index))))
            }
            Members::Modular { basis, .. } => {
                let poly = |index: usize| {
                    let mut terms = Self::of_residues(&basis.polynomial(index));
                    terms.sort_by(|a, b| self.order.compare(&b.0, &a.0));
                    Entry::Terms(terms)
                };
                (basis.size() * SHORT_TERM_BYTES, Box::new(poly))
            }
            Members::Approximate { .. } => return None,
        };
        Some(LongList { key: "basis", place: self.fields().len(), count: self.len(), bytes, entry })
    }

    fn comment(&self) -> &'static str {
        "# "
    }
}
