//! The answer of `groebner`. Its text can be read back as a problem file.

use premas_numeric::Status;
use premas_syntax::{Item, fields, text};

use super::answer::{Render, Style, from_fields};
use super::long_list::LongList;
use super::notes;
use super::words::counted;
use crate::Basis;
use crate::solvers::Members;

impl Basis {
    fn status(&self) -> &'static str {
        match &self.members {
            Members::Exact(_) => Status::Exact.name(),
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
        }
        fields
    }

    fn head(&self, _: Style) -> String {
        let (names, size) = (&self.variables, counted(self.len(), "polynomial"));
        let solutions =
            if self.dimension < 0 { "no solutions".into() } else { format!("dimension {}", self.dimension) };
        let mut text = format!("# reduced {} basis ({}): {size}, {solutions}", self.order.name(), self.status());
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
    fn long_list(&self) -> Option<LongList<'_>> {
        let Members::Exact(basis) = &self.members else { return None };
        let item = Box::new(|index| Item::rational_poly(basis.polynomial(index)));
        let line = Box::new(|index| text::rational_terms_poly(basis.polynomial(index), &self.variables));
        Some(LongList { key: "basis", count: self.len(), item, line })
    }

    fn comment(&self) -> &'static str {
        "# "
    }
}
