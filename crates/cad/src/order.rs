//! The order of the variables.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use premas_algebra::{Formula, Poly, Quantifier};
use serde::{Deserialize, Serialize};

use crate::logic;

/// A rule for which variable to project first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Heuristic {
    /// Brown's: the lowest degree, then the lowest degree of a term that holds it, then the fewest such terms.
    Brown,
    /// The least sum of degrees over all atoms (del Río and England's `gmods`).
    DegreeSum,
    /// The opposite of Brown's among variables of equal degree.
    Contrary,
    /// The order in which the variables are written.
    Written,
}

impl Heuristic {
    /// The variables from the one that is lifted first to the one that is projected first.
    pub(crate) fn arrange(self, variables: impl IntoIterator<Item = usize>, formula: &Formula) -> Vec<usize> {
        let polys: BTreeSet<&Poly> = logic::atoms(formula).into_iter().map(|(poly, _)| poly).collect();
        let rows: Vec<Vec<u32>> = polys.iter().flat_map(|poly| poly.terms().map(|(exponents, _)| exponents)).collect();
        let difficulty = |&variable: &usize| -> [i64; 4] {
            let holding = || rows.iter().filter(|row| row[variable] > 0);
            let degree = holding().map(|row| i64::from(row[variable])).max().unwrap_or(0);
            let term_degree = holding().map(|row| i64::from(row.iter().sum::<u32>())).max().unwrap_or(0);
            let terms = holding().count() as i64;
            match self {
                Self::Brown => [degree, term_degree, terms, 0],
                Self::DegreeSum => {
                    [polys.iter().map(|poly| i64::from(poly.degree(variable))).sum(), degree, term_degree, terms]
                }
                Self::Contrary => [degree, -term_degree, -terms, variable as i64],
                Self::Written => [0; 4],
            }
        };
        let mut order: Vec<usize> = variables.into_iter().collect();
        order.sort_by_cached_key(|variable| Reverse(difficulty(variable)));
        order
    }

    /// The variable of a block of quantifiers that is lifted first, and the rest of the block.
    pub(crate) fn outermost(self, quantifier: Quantifier, bound: &[usize], body: &Formula) -> (usize, Formula) {
        let mut rest = self.arrange(bound.iter().copied(), body);
        let first = rest.remove(0);
        match self {
            Self::Written if !rest.is_empty() => (first, Formula::Quantified(quantifier, rest, body.clone().into())),
            _ => (first, logic::scoped(quantifier, &rest, body)),
        }
    }
}
