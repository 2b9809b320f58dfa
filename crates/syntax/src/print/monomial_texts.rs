//! Long polynomials that share their monomials, each of which is spelt only once.

use std::fmt::Write;

use premas_algebra::{Integer, Rational};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// The text of some monomials, each factor with a `*` before it.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct MonomialTexts(Vec<String>);

impl MonomialTexts {
    pub fn new(monomials: &[Vec<u32>], names: &[String]) -> Self {
        let text = |exponents: &Vec<u32>| {
            let mut text = String::new();
            for (&exponent, name) in exponents.iter().zip(names).filter(|(exponent, _)| **exponent > 0) {
                text.extend(["*", name]);
                if exponent > 1 {
                    text.extend(["^", itoa::Buffer::new().format(exponent)]);
                }
            }
            text
        };
        Self(monomials.iter().map(text).collect())
    }

    /// A polynomial that is not 0. Each term is a place among the monomials and a positive coefficient.
    pub fn residue_poly(&self, terms: &[(u32, u32)]) -> String {
        let mut text = String::with_capacity(32 * terms.len());
        let mut digits = itoa::Buffer::new();
        for &(place, value) in terms {
            if !text.is_empty() {
                text += " + ";
            }
            self.append(&mut text, digits.format(value), place);
        }
        text
    }

    /// A polynomial that is not 0. Each term is a place among the monomials and a coefficient.
    pub fn fraction_poly(&self, terms: &[(u32, Rational)]) -> String {
        let bits = terms.iter().map(|(_, value)| value.numerator().bits() + value.denominator().bits()).sum::<u64>();
        let mut text = String::with_capacity(32 * terms.len() + bits as usize / 3);
        let mut size = String::new();
        // Many terms have the same denominator.
        let mut denominators = FxHashMap::<&Integer, String>::default();
        for (place, value) in terms {
            text += match (text.is_empty(), value.sign() < 0) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            size.clear();
            let _ = write!(size, "{}", value.numerator());
            if !value.is_integer() {
                size += denominators.entry(value.denominator()).or_insert_with_key(|number| format!("/{number}"));
            }
            self.append(&mut text, size.trim_start_matches('-'), *place);
        }
        text
    }

    /// Writes a term without its sign.
    fn append(&self, text: &mut String, size: &str, place: u32) {
        let monomial = &self.0[place as usize];
        if size == "1" && !monomial.is_empty() {
            *text += &monomial[1..];
        } else {
            *text += size;
            *text += monomial;
        }
    }
}
