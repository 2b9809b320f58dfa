//! The reduction of one Macaulay matrix, in one of three ways.
//!
//! Most sources reduce to zero. The deterministic way reduces them all. The probabilistic way reduces random combinations
//! of them until these give nothing new. A trace needs the sources themselves, so there a random test picks them out.

use std::cell::Cell;

use premas_cluster::Cancelled;
use premas_modular::lanes::LANES;
use premas_modular::monomials::{Monomial, Monomials, Multiple, PolyId};

use super::blocks::{Pass, Passes};
use super::echelon::Echelon;
use super::learner::Learner;
use super::preprocessing::Macaulay;
use super::profile::Profile;
use super::reduction::{Combination, Reducer};
use super::results::Results;
use super::rows::{Row, Tail};
use super::step::{Kind, Record, Reduction, Step};
use crate::error::Halt;

/// Random combinations miss a pivot of one matrix with a chance below `2^(1 − CERTAINTY)`.
const CERTAINTY: u32 = 60;
/// The first random combinations take in only a part of the sources, of at least so many, and at least an eighth.
const LEAST_PART: usize = 64;
/// From so many sources on, one block of them is reduced to tell whether the matrix is too sparse for combinations.
const LEAST_PROBED: usize = 256;
/// That waits for so many passes, which is all that many matrices need.
const PASSES_BEFORE_PROBE: usize = 4;

pub(super) struct Matrix<'l, 'a> {
    learner: &'l mut Learner<'a>,
    passes: Passes,
    monomials: Vec<Monomial>,
    /// The rows of the pivots that were given.
    given: Vec<u32>,
    sources: Vec<u32>,
}

impl<'l, 'a> Matrix<'l, 'a> {
    fn new(learner: &'l mut Learner<'a>, Macaulay { reducer, monomials, given }: Macaulay) -> Self {
        let sources = Vec::from_iter(reducer.pivots.members.len() as u32..reducer.rows.count());
        tracing::trace!(
            rows = reducer.rows.count(),
            columns = reducer.width,
            listed = reducer.rows.lists.iter().map(|list| list.0.len()).sum::<usize>(),
            sources = sources.len(),
            "built a matrix"
        );
        let passes = Passes::new(reducer, if sources.is_empty() { given.len() } else { sources.len() }, learner);
        Self { learner, passes, monomials, given, sources }
    }

    /// The new pivots that the sources give: monic, fully reduced, by decreasing leading monomial.
    pub fn echelon_form(
        learner: &'l mut Learner<'a>,
        basis: &[PolyId],
        pivots: &[Multiple],
        sources: &[Multiple],
    ) -> Result<Vec<PolyId>, Halt> {
        let matrix = Macaulay::new(learner, basis, pivots, sources, true)?;
        let mut matrix = Self::new(learner, matrix);
        let Learner { guesses, records, thresholds, .. } = *matrix.learner;
        let echelon = match guesses && sources.len() >= thresholds.least_screened_rows {
            true if records => matrix.useful_sources().and_then(|useful| matrix.reduce_each(&useful))?,
            true => matrix.reduce_combinations()?,
            false => matrix.reduce_each(&matrix.sources.clone())?,
        };
        let (found, mut records) = echelon.finish();
        let Self { learner, passes, monomials, .. } = matrix;
        let first = passes.reducer.rows.count();
        // Only a trace has further use for the matrix.
        let known = learner.records.then_some(passes.reducer);
        drop(passes.sent);
        let count = found.rows.rows.len();
        let found = Passes::new(found, count, learner);
        let mut results = Results::new(&found.reducer.free, &monomials, learner.pads);
        let rows = Vec::from_iter(0..count as u32);
        records.extend(reduce_into(learner, &found, first, Kind::Tail, &rows, &mut results)?);
        if let Some(known) = known {
            learner.record(Step::new(monomials.len(), &[&known.rows, &found.reducer.rows, &results.rows], records))?;
            if count < sources.len() {
                learner.confirm_span(&known, &found.reducer)?;
            }
        }
        forget(learner, &found.reducer.rows.rows);
        results.rows.rows.sort_by_key(|row| std::cmp::Reverse(row.lead));
        Ok(results.polys())
    }

    /// Polynomials of a minimal basis, with reduced tails. For a trace they have no padding.
    pub fn reduce_tails(
        learner: &'l mut Learner<'a>,
        basis: &[PolyId],
        mut polys: Vec<PolyId>,
    ) -> Result<Vec<PolyId>, Halt> {
        let rows = Vec::from_iter(polys.iter().map(|&poly| (Monomials::ONE, poly)));
        let matrix = Macaulay::new(learner, basis, &rows, &[], false)?;
        let matrix = Self::new(learner, matrix);
        let Reducer { rows, free, width, .. } = &*matrix.passes.reducer;
        let mut is_free = vec![false; *width];
        free.iter().for_each(|&column| is_free[column as usize] = true);
        let changes = |&place: &usize| {
            let row = rows.get(matrix.given[place]);
            let mut terms = rows.tail(row).iter().zip(matrix.learner.tails[row.poly as usize].iter());
            terms.any(|(&column, &value)| if value == 0 { matrix.learner.records } else { !is_free[column as usize] })
        };
        let places = Vec::from_iter((0..polys.len()).filter(changes));
        let rows = Vec::from_iter(places.iter().map(|&place| matrix.given[place]));
        let pads = matrix.learner.pads && !matrix.learner.records;
        places.into_iter().zip(matrix.finish(Kind::Tail, &rows, pads)?).for_each(|(place, poly)| polys[place] = poly);
        Ok(polys)
    }

    /// Each source's remainder by the basis.
    pub fn remainders(
        learner: &'l mut Learner<'a>,
        basis: &[PolyId],
        sources: &[Multiple],
    ) -> Result<Vec<PolyId>, Halt> {
        let matrix = Macaulay::new(learner, basis, &[], sources, false)?;
        let mut matrix = Self::new(learner, matrix);
        let sources = std::mem::take(&mut matrix.sources);
        matrix.finish(Kind::Remainder, &sources, false)
    }

    /// Makes a polynomial of each of these rows, reduced by the pivots.
    fn finish(self, kind: Kind, rows: &[u32], pads: bool) -> Result<Vec<PolyId>, Halt> {
        let Self { learner, passes, monomials, .. } = self;
        let mut results = Results::new(&passes.reducer.free, &monomials, pads);
        let records = reduce_into(learner, &passes, 0, kind, rows, &mut results)?;
        if learner.records {
            learner.record(Step::new(monomials.len(), &[&passes.reducer.rows, &results.rows], records))?;
        }
        Ok(results.polys())
    }

    fn reduce_each(&mut self, sources: &[u32]) -> Result<Echelon, Halt> {
        let mut echelon = Echelon::new(&self.passes.reducer);
        let mut passes = sources.chunks(LANES).map(|rows| Pass::Reduce(Combination::Rows(rows.to_vec())));
        let mut blocks = sources.chunks(LANES);
        self.passes.run(self.learner, &mut passes, &mut |learner, block| {
            echelon.add(learner, block, blocks.next().expect("each pass has its rows")).map(|()| false)
        })?;
        Ok(echelon)
    }

    /// The sources whose remainders are independent of those before them, or all if that is most of them.
    fn useful_sources(&mut self) -> Result<Vec<u32>, Halt> {
        let mut profile = Profile::new(self.learner.field.clone(), &self.sources);
        let mut rng = self.learner.fork_rng();
        let mut rounds = profile.most_rounds();
        let mut passes = std::iter::from_fn(|| {
            rounds = rounds.checked_sub(1)?;
            Some(Pass::Screen(rng.next_u64()))
        });
        let mut useful = None;
        self.passes.run(self.learner, &mut passes, &mut |_, images| {
            useful = profile.add(images.values);
            Ok(useful.is_some())
        })?;
        Ok(useful.unwrap_or_else(|| self.sources.clone()))
    }

    /// While a pivot is missing, a combination of all sources depends on the earlier rows with a chance of at most `1/p`.
    fn reduce_combinations(&mut self) -> Result<Echelon, Halt> {
        let mut most_work = u64::MAX;
        let needed = CERTAINTY.div_ceil(self.learner.field.primes()[0].ilog2()) as usize;
        let mut rng = self.learner.fork_rng();
        let parts = (self.sources.len() / LEAST_PART).clamp(1, 8);
        // The passes over parts go on until one of them gives a dependent row.
        let is_partial = Cell::new(parts > 1);
        let partial_passes = Cell::new(0);
        let mut passes = std::iter::repeat_with(|| {
            let parts = if is_partial.get() { parts } else { 1 };
            let part = partial_passes.replace(partial_passes.get() + usize::from(parts > 1)) % parts;
            Pass::Reduce(Combination::Random { seed: rng.next_u64(), part, parts })
        });
        let mut echelon = Echelon::new(&self.passes.reducer);
        let mut taken = 0;
        self.passes.run(self.learner, &mut passes, &mut |learner, block| {
            echelon.add(learner, block, &[])?;
            taken += 1;
            if taken <= partial_passes.get() {
                is_partial.set(is_partial.get() && echelon.dependent == 0);
                echelon.dependent = 0;
            }
            if taken == PASSES_BEFORE_PROBE && self.sources.len() >= LEAST_PROBED {
                most_work = work_of_each(learner, &self.passes.reducer, &self.sources)?;
            }
            Ok(echelon.dependent >= needed || echelon.work > most_work)
        })?;
        if echelon.dependent >= needed {
            return Ok(echelon);
        }
        forget(self.learner, &echelon.rows().rows);
        self.reduce_each(&self.sources.clone())
    }
}

/// About the work of reducing every source. Combinations are dense, and so can take more where the sources are sparse.
fn work_of_each(learner: &mut Learner, reducer: &Reducer, sources: &[u32]) -> Result<u64, Cancelled> {
    let blocks = sources.len().div_ceil(LANES);
    let pass = Pass::Reduce(Combination::Rows(sources.iter().step_by(blocks).copied().collect()));
    Ok(learner.with_sums(|with, sums| pass.run(reducer, with, sums))?.work * blocks as u64)
}

/// Frees the coefficients of rows that no polynomial of the basis is.
fn forget(learner: &mut Learner, rows: &[Row]) {
    for tails in std::iter::once(&mut learner.tails).chain(learner.witness.as_mut().map(|own| &mut own.tails)) {
        rows.iter().for_each(|row| tails[row.poly as usize] = Tail::default());
    }
}

/// Reduces rows of a matrix into the results. The records number its rows from `first`, and the results after them.
fn reduce_into(
    learner: &mut Learner,
    matrix: &Passes,
    first: u32,
    kind: Kind,
    rows: &[u32],
    results: &mut Results,
) -> Result<Vec<Record>, Halt> {
    let combination = if kind == Kind::Tail { Combination::Tails } else { Combination::Rows };
    let mut passes = rows.chunks(LANES).map(|rows| Pass::Reduce(combination(rows.to_vec())));
    let mut blocks = rows.chunks(LANES);
    let mut records = Vec::new();
    let own = &matrix.reducer.rows;
    matrix.run(learner, &mut passes, &mut |learner, mut block| {
        let rows = blocks.next().expect("each pass has its rows");
        let leads = Vec::from_iter(rows.iter().map(|&row| (kind == Kind::Tail).then(|| own.get(row).lead)));
        let start = first + own.count() + results.rows.count();
        results.add(learner, &block, &leads);
        if learner.records {
            let reduction =
                |(lane, &row): (usize, &u32)| Reduction { lane, source: first + row, result: start + lane as u32 };
            block.reducers.iter_mut().for_each(|(row, _)| *row += first);
            records.push(Record {
                kind,
                reductions: rows.iter().enumerate().map(reduction).collect(),
                reducers: block.reducers,
            });
        }
        Ok(false)
    })?;
    Ok(records)
}
