//! The answer of `groebner`. Its text can be read back as a problem file.

use premas_groebner::OverDenominator;
use premas_numeric::Status;
use premas_syntax::{Item, fields};

use super::answer::{Render, Style, from_fields};
use super::entry::Entry;
use super::long_list::LongList;
use super::notes;
use super::words::counted;
use crate::Basis;
use crate::solvers::Members;

/// About the printed length of a term modulo a prime.
const SHORT_TERM_BYTES: usize = 30;

impl Basis {
    fn status(&self) -> &'static str {
        match &self.members {
            Members::Exact(_) | Members::Modular { .. } => Status::Exact.name(),
            Members::Approximate { run, .. } => notes::status(&run.report),
        }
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
        }
        fields
    }

    fn head(&self, _: Style) -> String {
        let (names, size) = (&self.variables, counted(self.len(), "polynomial"));
        let solutions =
            if self.dimension < 0 { "no solutions".into() } else { format!("dimension {}", self.dimension) };
        let mut text = format!("# reduced {} basis ({}): {size}, {solutions}", self.order.name(), self.status());
        if let Members::Modular { prime, .. } = self.members {
            text += &format!(", modulo {prime}");
        }
        if !names.is_empty() {
            text += &format!("\nvars {}", names.join(" < "));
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

    /// An exact basis can be very long, so it is printed one polynomial at a time.
    fn long_list(&self, _: bool) -> Option<LongList<'_>> {
        let (bytes, poly): (_, Box<dyn Fn(usize) -> _>) = match &self.members {
            Members::Exact(basis) => (basis.bits() as usize / 3, Box::new(|index| basis.polynomial(index))),
            Members::Modular { basis, .. } => {
                let poly = |index: usize| {
                    let terms = Self::of_residues(&basis.polynomials[index]);
                    OverDenominator { terms, denominator: 1.into(), order: self.order }
                };
                (basis.polynomials.iter().map(Vec::len).sum::<usize>() * SHORT_TERM_BYTES, Box::new(poly))
            }
            Members::Approximate { .. } => return None,
        };
        let entry = Box::new(move |index| Entry::Polynomial(poly(index)));
        Some(LongList { key: "basis", place: self.fields().len(), count: self.len(), bytes, entry })
    }

    fn comment(&self) -> &'static str {
        "# "
    }
}
