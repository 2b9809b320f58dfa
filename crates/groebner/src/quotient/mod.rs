//! Linear algebra in the quotient ring of a zero-dimensional ideal, in lanes.

mod fglm;
mod wiedemann;

use serde::{Deserialize, Serialize};

use crate::lanes::{Field, Lanes};
pub(crate) use fglm::lex_basis;
pub(crate) use wiedemann::Krylov;

/// Where the terms of some normal forms stand in the normal set, whose first monomial is 1.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Pattern {
    /// The size of the normal set.
    pub degree: usize,
    pub rows: Vec<Vec<u32>>,
}

/// Normal forms with their coefficients.
#[derive(Clone, Copy)]
pub(crate) struct NormalForms<'a> {
    pub field: &'a Field,
    pub pattern: &'a Pattern,
    pub values: &'a [Vec<Lanes>],
}

impl NormalForms<'_> {
    /// The value of a linear functional on one normal form.
    fn apply(&self, row: usize, functional: &[Lanes]) -> Lanes {
        match (&self.pattern.rows[row][..], &self.values[row][..]) {
            (&[column], &[value]) if value == self.field.one() => functional[column as usize],
            (columns, values) => self.field.sparse_dot(columns, values, functional),
        }
    }
}
