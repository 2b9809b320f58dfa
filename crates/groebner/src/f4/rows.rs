//! The rows of a matrix. Columns are numbered from the lowest monomial.
//!
//! Polynomials that were found together mostly have the same monomials, as far as each goes. Their multiples by one factor
//! then have the same columns, and so a row is just a polynomial's number and the start of a shared list of columns.

use std::ops::Deref;
use std::sync::Arc;

use premas_algebra::Poly;
use premas_modular::Words;
use premas_modular::lanes::{Field, LANES, Lanes, Sums};
use premas_modular::monomials::PolyId;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// No column, or no row.
pub(super) const NONE: u32 = u32::MAX;

/// A multiple of a polynomial: a leading term with the coefficient 1, and a tail.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Row {
    pub poly: PolyId,
    /// The leading column. An input or a remainder has [`NONE`], and all its terms are in the tail.
    pub lead: u32,
    /// The list whose first `length` columns are those of the tail.
    pub list: u32,
    pub length: u32,
}

/// A list of columns. It rises if any row that has it is a pivot.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Columns(#[serde(with = "super::differences")] pub Vec<u32>);

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Rows {
    pub lists: Vec<Columns>,
    pub rows: Vec<Row>,
}

impl Rows {
    #[inline]
    pub fn get(&self, row: u32) -> Row {
        self.rows[row as usize]
    }

    pub fn count(&self) -> u32 {
        self.rows.len() as u32
    }

    #[inline]
    pub fn list(&self, list: u32) -> &[u32] {
        &self.lists[list as usize].0
    }

    #[inline]
    pub fn tail(&self, row: Row) -> &[u32] {
        &self.list(row.list)[..row.length as usize]
    }

    pub fn add_list(&mut self, columns: Vec<u32>) -> u32 {
        self.lists.push(Columns(columns));
        self.lists.len() as u32 - 1
    }

    pub fn add(&mut self, row: Row) -> u32 {
        self.rows.push(row);
        self.count() - 1
    }

    /// Puts one of these rows into each lane of sums that are zero, and gives their highest column.
    pub fn load(&self, field: &Field, tails: &[Tail], sums: &mut [Sums], rows: &[u32], has_leads: bool) -> u32 {
        let mut top = 0;
        for (lane, row) in rows.iter().map(|&row| self.get(row)).enumerate() {
            let lead = (has_leads && row.lead != NONE).then_some((row.lead, field.one().0[0]));
            let tail = self.tail(row).iter().copied().zip(tails[row.poly as usize].iter().copied());
            tail.chain(lead).for_each(|(column, value)| {
                field.set_lane(&mut sums[column as usize], lane, value);
                top = top.max(column);
            });
        }
        top
    }
}

/// The coefficients of a polynomial's tail, in Montgomery's form. Threads share them with the master.
#[derive(Clone, Default)]
pub(super) struct Tail(pub Arc<[u32]>);

impl Tail {
    /// All the coefficients of an input, in a field with one prime.
    pub fn of(poly: &Poly, field: &Field) -> Self {
        Self(poly.coefficients().iter().map(|value| field.of_integer(value).0[0]).collect())
    }

    /// The residues themselves, out of Montgomery's form.
    pub fn into_plain(mut self, field: &Field) -> Arc<[u32]> {
        for values in Arc::make_mut(&mut self.0).chunks_mut(LANES) {
            let lanes = Lanes::from_fn(|lane| values.get(lane).copied().unwrap_or(0));
            values.copy_from_slice(&field.mul(lanes, Lanes::splat(1)).0[..values.len()]);
        }
        self.0
    }
}

impl Deref for Tail {
    type Target = [u32];

    #[inline]
    fn deref(&self) -> &[u32] {
        &self.0
    }
}

impl Serialize for Tail {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Words::from_iter(self.iter().copied()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Tail {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Words::deserialize(deserializer).map(|words| Self(words.iter().collect()))
    }
}
