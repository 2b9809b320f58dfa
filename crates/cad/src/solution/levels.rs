//! The order of the variables in a decomposition.

use std::collections::BTreeSet;

use premas_algebra::{Formula, Poly};

use crate::logic::{self, Signs};
use crate::projection::Factor;

/// Which variable of a ring each level of a decomposition is.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Levels {
    pub order: Vec<usize>,
    pub nvars: usize,
}

impl Levels {
    pub fn poly(&self, factor: &Factor) -> Poly {
        let targets: Vec<_> = self.order[..=factor.level()].iter().copied().map(Some).collect();
        factor.poly().renamed(self.nvars, &targets)
    }

    pub fn atom(&self, factor: &Factor, signs: Signs) -> Formula {
        logic::atom(&self.poly(factor), signs)
    }

    /// The factors of a formula's atoms that lie within these levels.
    pub(super) fn factors_of(&self, formula: &Formula) -> Vec<Factor> {
        let within = |poly: &&Poly| poly.degrees().iter().enumerate().all(|(v, &d)| d == 0 || self.order.contains(&v));
        let polys: BTreeSet<&Poly> = logic::atoms(formula).into_iter().map(|(poly, _)| poly).filter(within).collect();
        let factors = |poly: &Poly| {
            let targets: Vec<_> = (0..poly.nvars()).map(|v| self.order.iter().position(|&other| other == v)).collect();
            Factor::all_of(&poly.renamed(self.order.len(), &targets))
        };
        polys.into_iter().flat_map(factors).collect()
    }
}
