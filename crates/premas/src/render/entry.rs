//! One entry of a long list, with all that a worker needs to print it.

use std::fmt::Write;

use premas_algebra::{ComplexBall, Poly, Rational};
use premas_groebner::{CompactPolynomial, Terms};
use premas_syntax::{Item, fields, text};
use serde::{Deserialize, Serialize};

use crate::Basis;

/// How entries are printed: as JSON values with commas between them, or as lines of text.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Form {
    pub is_json: bool,
    pub names: Vec<String>,
    /// The monomials that entries name by their places, and for lines of text their spelling.
    pub exponents: Vec<Vec<u32>>,
    pub monomials: text::MonomialTexts,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Entry {
    /// Its monomials are among those of the list's form.
    Compact(CompactPolynomial),
    Terms(Terms<Rational>),
    Solution(SolutionEntry),
    /// Terms in the unknowns, with coefficients in the parameters.
    Collected(Terms<Poly>),
    /// Only for text: residues with their places among those monomials.
    Residues(Vec<(u32, u32)>),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SolutionEntry {
    /// From 1.
    pub number: usize,
    #[serde(with = "premas_algebra::packed")]
    pub point: Vec<ComplexBall>,
    pub digits: u32,
    /// The coordinates' exact forms, or none.
    pub forms: Vec<Option<String>>,
    pub real: bool,
    pub multiplicity: usize,
    pub certified: bool,
    /// `None` where the answer does not say.
    pub verified: Option<bool>,
    pub is_in_complete_list: bool,
}

impl Entry {
    pub fn into_item(self, monomials: &[Vec<u32>]) -> Item {
        match self {
            Self::Compact(poly) => Item::rational_poly(poly.terms(monomials)),
            Self::Terms(terms) => Item::rational_poly(terms),
            Self::Solution(solution) => solution.item(),
            Self::Collected(terms) => Item::rational_poly(Basis::expanded(&terms)),
            Self::Residues(_) => unreachable!("only text has such entries"),
        }
    }

    /// Without a line end after it.
    pub fn into_text(self, form: &Form) -> String {
        let Form { names, exponents, monomials, .. } = form;
        match self {
            Self::Compact(poly) => monomials.fraction_poly(&poly.in_lowest_terms(exponents)),
            Self::Terms(terms) => text::rational_terms_poly(terms, names),
            Self::Solution(solution) => solution.text(names),
            Self::Collected(terms) => text::collected_poly(&terms, names),
            Self::Residues(terms) => monomials.residue_poly(&terms),
        }
    }
}

impl SolutionEntry {
    fn item(&self) -> Item {
        let Self { digits, real, multiplicity, certified, .. } = *self;
        let point = Item::from_iter(self.point.iter().map(|z| Item::complex(&z.re, &z.im, digits)));
        let mut fields =
            fields!["point" => point, "real" => real, "multiplicity" => multiplicity, "certified" => certified];
        fields.extend(self.verified.map(|verified| ("verified".into(), verified.into())));
        fields.into()
    }

    fn text(&self, names: &[String]) -> String {
        let undecided = if self.point.iter().all(|z| z.im.contains_zero()) { "may be real" } else { "not real" };
        let mut text = format!("\nsolution {}: {}", self.number, if self.real { "real" } else { undecided });
        if self.multiplicity > 1 {
            let _ = write!(text, ", multiplicity {}", self.multiplicity);
        }
        text += match (self.certified, self.is_in_complete_list) {
            (true, _) => ", certified",
            (false, true) => "",
            (false, false) => ", not certified",
        };
        for (index, (name, z)) in names.iter().zip(&self.point).enumerate() {
            let value = text::complex(&z.re, &z.im, self.digits);
            text.extend(["\n  ", name, " = ", &value]);
            if let Some(form) = self.forms.get(index).and_then(Option::as_ref).filter(|form| **form != value) {
                text.extend(["    exactly ", form]);
            }
        }
        text
    }
}
