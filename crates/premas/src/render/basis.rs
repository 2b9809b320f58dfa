//! The answer of `groebner`. Its text can be read back as a problem file.

use premas_numeric::Status;
use premas_syntax::{Item, fields, text};

use super::answer::{Render, Style, from_fields};
use super::long_list::LongList;
use super::notes;
use super::words::counted;
use crate::Basis;
use crate::solvers::Members;
use crate::value::Terms;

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
    fn long_list(&self) -> Option<LongList<'_>> {
        let terms = |index| match self.polynomial(index).terms {
            Terms::Rational(terms) => terms,
            _ => unreachable!("an exact basis has rational terms"),
        };
        let item = Box::new(move |index| Item::rational_poly(terms(index)));
        let line = Box::new(move |index| text::rational_terms_poly(terms(index), &self.variables));
        (!matches!(self.members, Members::Approximate { .. })).then(|| LongList {
            key: "basis",
            count: self.len(),
            item,
            line,
        })
    }

    fn comment(&self) -> &'static str {
        "# "
    }
}
