//! One Macaulay matrix: symbolic preprocessing, then row reduction with eight rows in the lanes.

use std::cmp::Reverse;

use premas_modular::monomials::{Monomial, Monomials, Multiple, PolyId};

use super::learner::{Learner, Sparse};
use super::profile::independent_rows;
use super::step::{Reduction, Row, Step};
use crate::error::{Halt, Limit};
use crate::lanes::{LANES, Lanes, Sums};

const NONE: u32 = u32::MAX;
/// What it takes to enter one term in a matrix, in products of words.
const WORK_PER_ENTRY: u64 = 8;
/// Fewer sources than this are simply all reduced.
const LEAST_SCREENED: usize = if cfg!(test) { 4 } else { 6 * LANES };

/// The columns are in decreasing monomial order.
pub(super) struct Matrix<'l, 'a> {
    learner: &'l mut Learner<'a>,
    monomials: Vec<Monomial>,
    /// The row that leads in each column, if any.
    pivots: Vec<u32>,
    rows: Vec<Row>,
    sources: Vec<u32>,
    reductions: Vec<Reduction>,
    sums: Vec<Sums>,
}

/// Up to eight reduced rows.
struct Block {
    columns: Vec<u32>,
    values: Vec<Lanes>,
    /// The rows that were subtracted, each with a bit for the lanes that needed it.
    reducers: Vec<(u32, u8)>,
}

impl<'l, 'a> Matrix<'l, 'a> {
    /// The given rows, the pivots first, and a multiple of a basis element for every other reducible monomial.
    pub fn new(
        learner: &'l mut Learner<'a>,
        basis: &[PolyId],
        pivots: &[Multiple],
        sources: &[Multiple],
    ) -> Result<Self, Halt> {
        let mut divisors: Vec<_> = basis.iter().map(|&poly| (learner.lead(poly), poly)).collect();
        divisors.sort_by_key(|&(_, poly)| learner.polys[poly as usize].monomials.len());
        let masks: Vec<u64> = divisors.iter().map(|&(lead, _)| learner.monomials.mask(lead)).collect();
        let mut places = vec![NONE; learner.monomials.count()];
        let mut matrix = Self {
            learner,
            monomials: Vec::new(),
            pivots: Vec::new(),
            rows: Vec::new(),
            sources: Vec::new(),
            reductions: Vec::new(),
            sums: Vec::new(),
        };
        for &multiple in pivots {
            let row = matrix.add_multiple(multiple, &mut places)?;
            matrix.install(row);
        }
        matrix.sources = sources.iter().map(|&row| matrix.add_multiple(row, &mut places)).collect::<Result<_, _>>()?;
        let mut column = 0;
        while let Some(&monomial) = matrix.monomials.get(column) {
            let table = &mut matrix.learner.monomials;
            let absent = !table.mask(monomial);
            let divides = |&index: &usize| masks[index] & absent == 0 && table.divides(divisors[index].0, monomial);
            if matrix.pivots[column] == NONE
                && let Some(index) = (0..divisors.len()).find(divides)
            {
                let (lead, poly) = divisors[index];
                let factor = table.quotient(monomial, lead);
                matrix.pivots[column] = matrix.add_multiple((factor, poly), &mut places)?;
            }
            column += 1;
        }
        matrix.sort_columns();
        Ok(matrix)
    }

    /// Adds a row, and a column for each monomial that has none in `places`.
    fn add_multiple(&mut self, (factor, poly): Multiple, places: &mut Vec<u32>) -> Result<u32, Halt> {
        let (table, terms) = (&mut self.learner.monomials, &self.learner.polys[poly as usize].monomials);
        self.learner.cancel.spend(WORK_PER_ENTRY * (terms.len() as u64 + 10))?;
        let mut columns = terms.clone();
        if factor != Monomials::ONE {
            columns.iter_mut().for_each(|term| *term = table.product(factor, *term));
        }
        if table.has_failed() {
            return Err(Limit::Degree.into());
        }
        places.resize(table.count(), NONE);
        for term in &mut columns {
            let place = &mut places[*term as usize];
            if *place == NONE {
                *place = self.monomials.len() as u32;
                self.monomials.push(*term);
                self.pivots.push(NONE);
            }
            *term = *place;
        }
        self.rows.push(Row { poly, columns });
        Ok(self.rows.len() as u32 - 1)
    }

    fn sort_columns(&mut self) {
        let mut old: Vec<usize> = (0..self.monomials.len()).collect();
        old.sort_unstable_by(|&a, &b| self.learner.monomials.compare(self.monomials[b], self.monomials[a]));
        let mut new = vec![0; old.len()];
        old.iter().enumerate().for_each(|(place, &column)| new[column] = place as u32);
        self.rows.iter_mut().flat_map(|row| &mut row.columns).for_each(|column| *column = new[*column as usize]);
        self.monomials = old.iter().map(|&column| self.monomials[column]).collect();
        self.pivots = old.iter().map(|&column| self.pivots[column]).collect();
        self.sums = vec![Sums::ZERO; old.len()];
    }

    fn leading_column(&self, row: u32) -> u32 {
        self.rows[row as usize].columns[0]
    }

    fn install(&mut self, row: u32) {
        let column = self.leading_column(row);
        self.pivots[column as usize] = row;
    }

    /// Reduces up to eight rows, less their first `skip` terms, by the pivots.
    fn reduce(&mut self, rows: &[u32], skip: usize) -> Result<Block, Halt> {
        let (field, polys) = (&self.learner.field, &self.learner.polys);
        let mut start = self.sums.len();
        for (lane, &row) in rows.iter().enumerate() {
            let Row { poly, columns } = &self.rows[row as usize];
            for (&column, &value) in columns.iter().zip(&polys[*poly as usize].coefficients).skip(skip) {
                field.set_lane(&mut self.sums[column as usize], lane, value);
                start = start.min(column as usize);
            }
        }
        let mut block = Block { columns: Vec::new(), values: Vec::new(), reducers: Vec::new() };
        for column in start..self.sums.len() {
            if self.sums[column].is_blank() {
                continue;
            }
            let pivot = self.pivots[column];
            if let Some(Row { poly, columns }) = self.rows.get(pivot as usize) {
                let factors = field.eliminate_in_rows(&mut self.sums, columns, &polys[*poly as usize].coefficients);
                block.reducers.push((pivot, factors.support()));
            } else {
                block.columns.push(column as u32);
                block.values.push(field.reduce(&std::mem::take(&mut self.sums[column])));
            }
        }
        let entries: usize = block.reducers.iter().map(|&(row, _)| self.rows[row as usize].columns.len()).sum();
        self.learner.cancel.spend((entries + self.sums.len()) as u64)?;
        Ok(block)
    }

    /// Makes a lane of a block, after a term with coefficient 1 in column `head`, into a polynomial and a row.
    fn record(&mut self, block: &Block, lane: usize, source: u32, head: Option<u32>, normalize: bool) -> u32 {
        let head = head.map(|column| (column, self.learner.field.one().0[0]));
        let tail = block.columns.iter().zip(&block.values).map(|(&column, value)| (column, value.0[lane]));
        let (columns, coefficients): (Vec<u32>, _) = head.into_iter().chain(tail.filter(|term| term.1 != 0)).unzip();
        let monomials = columns.iter().map(|&column| self.monomials[column as usize]).collect();
        let poly = self.learner.add(Sparse { monomials, coefficients });
        let result = self.rows.len() as u32;
        self.rows.push(Row { poly, columns });
        let reducers = block.reducers.iter().filter(|(_, lanes)| lanes >> lane & 1 == 1).map(|used| used.0).collect();
        self.reductions.push(Reduction { source, reducers, result, normalize });
        result
    }

    /// The new pivots that the sources give: monic, fully reduced, by decreasing leading monomial.
    pub fn echelon_form(&mut self) -> Result<Vec<PolyId>, Halt> {
        // Of dependent rows the first are kept, and low, short rows are the cheapest to replay.
        let mut sources = std::mem::take(&mut self.sources);
        sources.sort_by_key(|&row| (Reverse(self.leading_column(row)), self.rows[row as usize].columns.len()));
        if self.learner.screens && sources.len() >= LEAST_SCREENED {
            sources = self.screen(sources)?;
        }
        let mut found = Vec::new();
        for rows in sources.chunks(LANES) {
            let mut block = self.reduce(rows, 0)?;
            for (lane, &source) in rows.iter().enumerate() {
                let Some(first) = block.values.iter().position(|value| value.0[lane] != 0) else { continue };
                let (field, leading) = (self.learner.field.clone(), block.values[first]);
                let inverse = field.inverse(Lanes::splat(leading.0[lane]));
                let mut monic: Vec<_> = block.values[first..].iter().map(|value| Lanes::splat(value.0[lane])).collect();
                field.scale(&mut monic, inverse);
                // This clears the column in the later lanes, and leaves the monic row in its own.
                let target = Lanes::from_fn(|other| if other == lane { field.one().0[0] } else { 0 });
                field.add_multiple(&mut block.values[first..], field.sub(target, leading), &monic);
                let row = self.record(&block, lane, source, None, true);
                block.reducers.push((row, leading.support()));
                self.install(row);
                found.push(row);
            }
        }
        found.sort_by_key(|&row| Reverse(self.leading_column(row)));
        let mut polys = self.reduce_tails(found)?;
        polys.reverse();
        Ok(polys)
    }

    /// Leaves out the sources that would reduce to zero, if they are many.
    fn screen(&self, sources: Vec<u32>) -> Result<Vec<u32>, Halt> {
        let Learner { field, polys, cancel, .. } = &*self.learner;
        let entries = |rows: &[u32]| -> Vec<_> {
            let rows = rows.iter().filter_map(|&row| self.rows.get(row as usize));
            rows.map(|Row { poly, columns }| (&columns[..], &polys[*poly as usize].coefficients[..])).collect()
        };
        let useful = independent_rows(field, self.pivots.len(), &entries(&self.pivots), &entries(&sources), cancel)?;
        Ok(useful.map(|useful| useful.into_iter().map(|index| sources[index]).collect()).unwrap_or(sources))
    }

    /// Reduces all but the leading terms of pivot rows, which are best given from the lowest.
    pub fn reduce_tails(&mut self, mut rows: Vec<u32>) -> Result<Vec<PolyId>, Halt> {
        let has_pivot = |column: &u32| self.pivots[*column as usize] != NONE;
        let is_reducible = |&index: &usize| self.rows[rows[index] as usize].columns[1..].iter().any(has_pivot);
        let reducible: Vec<usize> = (0..rows.len()).filter(is_reducible).collect();
        for indices in reducible.chunks(LANES) {
            let sources: Vec<u32> = indices.iter().map(|&index| rows[index]).collect();
            let block = self.reduce(&sources, 1)?;
            for (lane, &index) in indices.iter().enumerate() {
                rows[index] = self.record(&block, lane, sources[lane], Some(self.leading_column(sources[lane])), false);
                self.install(rows[index]);
            }
        }
        Ok(rows.iter().map(|&row| self.rows[row as usize].poly).collect())
    }

    /// Each source's remainder by the pivots.
    pub fn remainders(&mut self) -> Result<Vec<PolyId>, Halt> {
        let mut remainders = Vec::new();
        for rows in std::mem::take(&mut self.sources).chunks(LANES) {
            let block = self.reduce(rows, 0)?;
            for (lane, &source) in rows.iter().enumerate() {
                let row = self.record(&block, lane, source, None, false);
                remainders.push(self.rows[row as usize].poly);
            }
        }
        Ok(remainders)
    }

    /// Adds the reductions that gave something to the learner's record.
    pub fn finish(self) {
        self.learner.steps.push(Step::new(self.monomials.len(), self.rows, self.reductions));
    }
}
