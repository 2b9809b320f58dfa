//! Laplace's expansion of a matrix of polynomials, with each minor of the first rows made once.

use std::collections::BTreeMap;

use crate::Poly;

/// The minors of the greatest size, of the rows so far, that are not 0.
pub struct Minors {
    by_columns: BTreeMap<Vec<usize>, Poly>,
}

impl Minors {
    /// Those of a matrix with no rows.
    pub fn new(nvars: usize) -> Self {
        Self { by_columns: BTreeMap::from([(Vec::new(), Poly::one(nvars))]) }
    }

    /// Those with one more row. `None` if `allows` refuses a product of an entry and a minor.
    pub fn with_row(&self, row: &[Poly], allows: &mut dyn FnMut(&Poly, &Poly) -> bool) -> Option<Self> {
        let mut larger: BTreeMap<Vec<usize>, Poly> = BTreeMap::new();
        for (columns, minor) in &self.by_columns {
            for (column, entry) in row.iter().enumerate().filter(|(_, entry)| !entry.is_zero()) {
                let Err(place) = columns.binary_search(&column) else { continue };
                let term = allows(entry, minor).then(|| entry * minor)?;
                let wider = [&columns[..place], &[column], &columns[place..]].concat();
                let sum = larger.entry(wider).or_insert_with(|| Poly::zero(entry.nvars()));
                *sum = if (columns.len() - place).is_multiple_of(2) { &*sum + term } else { &*sum - term };
            }
        }
        larger.retain(|_, minor| !minor.is_zero());
        Some(Self { by_columns: larger })
    }

    /// The minor of these columns, in rising order, unless it is 0.
    pub fn get(&self, columns: &[usize]) -> Option<&Poly> {
        self.by_columns.get(columns)
    }

    pub fn count(&self) -> usize {
        self.by_columns.len()
    }

    pub fn into_polys(self) -> Vec<Poly> {
        self.by_columns.into_values().collect()
    }
}
