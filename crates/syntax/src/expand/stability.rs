//! `hurwitz(p, s)` and `schur(p, z)` as formulas in the coefficients, with a case for each degree that `p` may have.
//!
//! By Liénard and Chipart, all roots of a polynomial of degree `n` with a positive leading coefficient have negative real
//! parts exactly if all its coefficients and the Hurwitz determinants of the orders `n − 1, n − 3, …` are positive. Its roots
//! lie in the open unit disc exactly if `(1 − s)ⁿ·p((1 + s)/(1 − s))` has the degree `n`, and that property.

use premas_algebra::{Rational, Relation};

use super::{Expander, Logic, Matrix, Sum, Symbol};
use crate::error::{Reading, fault};

const MOST_DEGREE: u32 = 40;

impl Expander {
    /// The zero polynomial is not stable, and any other constant is.
    pub fn is_stable(&mut self, poly: Sum, variable: Symbol, is_discrete: bool, at: usize) -> Reading<Logic> {
        let mut coefficients = self.coefficients(poly, variable, at)?;
        let (mut cases, mut vanishing) = (Vec::new(), Vec::new());
        while let Some(leading) = coefficients.last().cloned() {
            let continuous = if is_discrete { self.bilinear(&coefficients, at)? } else { coefficients.clone() };
            let mut case =
                vanishing.iter().map(|known: &Logic| known.copy(&mut self.budget, at)).collect::<Reading<Vec<_>>>()?;
            case.push(self.lienard_chipart(&continuous, at)?);
            cases.push(Logic::all(case));
            if leading.as_number().is_some_and(|value| !value.is_zero()) {
                break;
            }
            vanishing.push(self.atom(leading, Relation::Equal, at)?);
            coefficients.pop();
        }
        Ok(Logic::any(cases))
    }

    /// The constant one first.
    fn coefficients(&mut self, mut poly: Sum, variable: Symbol, at: usize) -> Reading<Vec<Sum>> {
        poly.collect(&mut self.budget, at)?;
        if self
            .definitions(&poly)?
            .1
            .iter()
            .flat_map(Logic::atoms)
            .flat_map(Sum::symbols)
            .any(|symbol| symbol == variable)
        {
            return fault(at, "this is no polynomial in its variable: of a transfer function, give the denominator");
        }
        let mut coefficients = Vec::new();
        for mut term in poly.terms {
            let power =
                term.powers.iter().position(|power| power.0 == variable).map_or(0, |place| term.powers.remove(place).1);
            if power > MOST_DEGREE {
                return fault(at, format!("the degree is above the limit of {MOST_DEGREE}"));
            }
            coefficients.resize_with(coefficients.len().max(power as usize + 1), Sum::default);
            coefficients[power as usize].terms.push(term);
        }
        Ok(coefficients)
    }

    fn bilinear(&mut self, coefficients: &[Sum], at: usize) -> Reading<Vec<Sum>> {
        let mut result = vec![Sum::default(); coefficients.len()];
        for (power, coefficient) in coefficients.iter().enumerate() {
            // Those of `(1 + s)ᵏ·(1 − s)ⁿ⁻ᵏ`.
            let mut weights = vec![0i64; coefficients.len()];
            weights[0] = 1;
            for factor in 0..weights.len() - 1 {
                (1..weights.len())
                    .rev()
                    .for_each(|j| weights[j] += if factor < power { weights[j - 1] } else { -weights[j - 1] });
            }
            for (sum, weight) in result.iter_mut().zip(weights) {
                sum.add(coefficient.copy(&mut self.budget, at)?.times(
                    Sum::number(Rational::from(weight)),
                    &mut self.budget,
                    at,
                )?);
            }
        }
        result.iter_mut().try_for_each(|sum| sum.collect(&mut self.budget, at))?;
        Ok(result)
    }

    /// The conditions for the full degree, with either sign.
    fn lienard_chipart(&mut self, coefficients: &[Sum], at: usize) -> Reading<Logic> {
        let degree = coefficients.len() - 1;
        // Each with whether it changes sign with the polynomial.
        let mut tests: Vec<(Sum, bool)> = coefficients.iter().map(|coefficient| (coefficient.clone(), true)).collect();
        for order in (2..degree).rev().step_by(2) {
            let matrix = Matrix::from_fn([order; 2], &mut self.budget, at, |row, column, budget| {
                let entry = (degree + row).checked_sub(2 * column + 1).and_then(|power| coefficients.get(power));
                entry.map_or(Ok(Sum::default()), |entry| entry.copy(budget, at))
            })?;
            tests.push((matrix.determinant(&mut self.budget, at)?, order % 2 == 1));
        }
        let mut side = |relation: Relation| {
            let atom = |(test, is_odd): &(Sum, bool)| {
                let copy = test.copy(&mut self.budget, at)?;
                self.atom(copy, if *is_odd { relation } else { Relation::Greater }, at)
            };
            tests.iter().map(atom).collect::<Reading<_>>().map(Logic::all)
        };
        Ok(Logic::any(vec![side(Relation::Greater)?, side(Relation::Less)?]))
    }
}
