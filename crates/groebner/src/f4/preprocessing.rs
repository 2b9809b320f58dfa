//! Symbolic preprocessing, which builds a Macaulay matrix.

use std::cmp::Reverse;

use premas_modular::monomials::{Divisors, Monomial, Monomials, Multiple, PolyId};
use rustc_hash::FxHashMap;

use super::learner::Learner;
use super::reduction::Reducer;
use super::rows::{NONE, Row, Rows};
use super::schedule::Schedule;
use crate::error::{Halt, Limit};

/// The work of entering one term in a matrix, in products of words.
const WORK_PER_ENTRY: u64 = 8;

/// A matrix whose rows are its pivots, by decreasing leading column, and then its sources.
pub(super) struct Macaulay {
    pub reducer: Reducer,
    /// Of each column.
    pub monomials: Vec<Monomial>,
    /// The rows of the pivots that were given.
    pub given: Vec<u32>,
}

/// A matrix whose columns are numbered as they are met.
#[derive(Default)]
struct Builder {
    rows: Rows,
    monomials: Vec<Monomial>,
    /// The row that leads in each column, if any.
    pivots: Vec<u32>,
    /// The column of each monomial of the table.
    columns: Vec<u32>,
    /// The list of each product of a factor and a support.
    lists: FxHashMap<(Monomial, u32), u32>,
}

impl Macaulay {
    /// The given rows, and a multiple of a basis element for every other reducible monomial.
    ///
    /// If it `sorts`, the sources come with the low, short ones first.
    pub fn new(
        learner: &mut Learner,
        basis: &[PolyId],
        pivots: &[Multiple],
        sources: &[Multiple],
        sorts: bool,
    ) -> Result<Self, Halt> {
        let mut basis = basis.to_vec();
        // In a sparse matrix the shortest reducers do best. A dense one stays small with those of low degree whose
        // factor has most of the lowest variables, since such a factor takes few normal monomials to reducible ones.
        let shape = |poly: PolyId| learner.shapes[poly as usize];
        if 2 * basis.chunk_by(|&a, &b| shape(a).support == shape(b).support).count() > basis.len() {
            basis.sort_by_key(|&poly| shape(poly).terms);
        } else {
            let table = &learner.monomials;
            basis.sort_by_key(|&poly| (table.degree(learner.lead(poly)), table.exponents(learner.lead(poly))));
        }
        let mut divisors = Divisors::new(basis.iter().map(|&poly| learner.lead(poly)).collect(), &learner.monomials);
        let mut builder = Builder::default();
        for &multiple in pivots {
            let row = builder.add(learner, multiple)?;
            builder.pivots[builder.rows.get(row).lead as usize] = row;
        }
        let sources = sources.iter().map(|&multiple| builder.add(learner, multiple)).collect::<Result<_, _>>()?;
        let mut column = 0;
        while let Some(&monomial) = builder.monomials.get(column) {
            if builder.pivots[column] == NONE
                && let Some(place) = divisors.first(monomial, &learner.monomials)
            {
                let factor = learner.monomials.quotient(monomial, learner.lead(basis[place]));
                builder.pivots[column] = builder.add(learner, (factor, basis[place]))?;
            }
            column += 1;
        }
        Ok(builder.finish(&learner.monomials, pivots.len(), sources, sorts))
    }
}

impl Builder {
    /// Adds a row, and a column for each of its monomials that has none.
    fn add(&mut self, learner: &mut Learner, (factor, poly): Multiple) -> Result<u32, Halt> {
        let Learner { monomials: table, shapes, supports, tails, cancel, .. } = learner;
        let shape = shapes[poly as usize];
        let length = tails[poly as usize].len();
        cancel.spend(WORK_PER_ENTRY * (u64::from(shape.terms) + 10))?;
        let list = *self.lists.entry((factor, shape.support)).or_insert_with(|| self.rows.add_list(Vec::new()));
        let known = &mut self.rows.lists[list as usize].0;
        let start = known.len();
        known.reserve_exact(length.saturating_sub(start));
        known.extend_from_slice(supports[shape.support as usize].get(start..length).unwrap_or_default());
        let mut lead = shape.lead;
        if factor != Monomials::ONE {
            table.multiply(factor, &mut known[start..]);
            table.multiply(factor, lead.as_mut_slice());
        }
        if table.has_failed() {
            return Err(Limit::Degree.into());
        }
        self.columns.resize(table.count(), NONE);
        for terms in [&mut known[start..], lead.as_mut_slice()] {
            for term in terms {
                let column = &mut self.columns[*term as usize];
                if *column == NONE {
                    *column = self.monomials.len() as u32;
                    self.monomials.push(*term);
                    self.pivots.push(NONE);
                }
                *term = *column;
            }
        }
        Ok(self.rows.add(Row { poly, lead: lead.unwrap_or(NONE), list, length: length as u32 }))
    }

    /// Sorts the columns and the rows. The first `given` rows are pivots.
    fn finish(self, table: &Monomials, given: usize, mut sources: Vec<u32>, sorts: bool) -> Macaulay {
        let Self { mut rows, monomials, pivots, columns, lists } = self;
        drop((columns, lists));
        let old = table.sorted(&monomials);
        let mut new = vec![0; old.len()];
        old.iter().zip(0..).for_each(|(&column, place)| new[column as usize] = place);
        for list in &mut rows.lists {
            list.0.iter_mut().for_each(|column| *column = new[*column as usize]);
        }
        rows.rows.iter_mut().for_each(|row| row.lead = new.get(row.lead as usize).copied().unwrap_or(NONE));
        if sorts {
            // Of dependent rows the first are kept, and low, short rows are the cheapest to replay.
            let top = |row: Row| if row.lead == NONE { rows.tail(row).iter().copied().max() } else { Some(row.lead) };
            sources.sort_by_cached_key(|&row| (top(rows.get(row)), rows.get(row).length));
        }
        let pivots = Vec::from_iter(old.iter().map(|&column| pivots[column as usize]));
        let free = (0..old.len() as u32).filter(|&column| pivots[column as usize] == NONE).collect();
        let mut order = Vec::from_iter(pivots.into_iter().rev().filter(|&row| row != NONE));
        let count = order.len() as u32;
        let mut places = vec![0; given];
        order
            .iter()
            .zip(0..)
            .filter(|(row, _)| (**row as usize) < given)
            .for_each(|(&row, place)| places[row as usize] = place);
        order.extend(sources);
        rows.rows = order.into_iter().map(|row| rows.get(row)).collect();
        let mut sources = Vec::from_iter(count..rows.count());
        sources.sort_unstable_by_key(|&row| (rows.get(row).list, Reverse(rows.get(row).length), row));
        let pivots = Schedule::new(&rows, &Vec::from_iter(0..count));
        let sources = Schedule::new(&rows, &sources);
        Macaulay {
            reducer: Reducer { width: old.len(), rows, pivots, sources, free },
            monomials: old.iter().map(|&column| monomials[column as usize]).collect(),
            given: places,
        }
    }
}
