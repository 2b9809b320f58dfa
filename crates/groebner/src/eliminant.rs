//! The minimal polynomials of a variable's values, from a parametrization.

use premas_algebra::{Poly, UniPoly};

use crate::Parametrization;

/// With longer coefficients the resultants take longer than solving did.
const MOST_BITS: u64 = 2000;

impl Parametrization {
    /// The distinct irreducible polynomials whose roots are the variable's values; `None` if they are too dear.
    pub fn minimal_polynomials(&self, variable: usize) -> Option<Vec<UniPoly>> {
        let mut found = Vec::new();
        for part in &self.components {
            let [poly, slope, numerator] =
                [&part.poly, &part.poly.derivative(), &part.numerators[variable]].map(|poly| poly.to_poly(2, 1));
            if numerator.max_bits().max(poly.max_bits()) * part.poly.degree() as u64 > MOST_BITS {
                return None;
            }
            let value = Poly::variable(2, 0) * slope.scale(&part.denominators[variable]) - numerator;
            for (factor, _) in UniPoly::from_poly(&poly.resultant(&value, 1), 0)?.factor().factors {
                if !found.contains(&factor) {
                    found.push(factor);
                }
            }
        }
        Some(found)
    }
}
