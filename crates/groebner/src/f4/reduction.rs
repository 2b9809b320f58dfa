//! The linear algebra of one matrix that needs only its pivots: eight rows, or eight functionals, at a time.

use premas_algebra::Rng;
use premas_cluster::{Cancel, Cancelled};
use premas_modular::lanes::{BATCH, Field, Lanes, Sums};
use serde::{Deserialize, Serialize};

use super::rows::{NONE, Rows, Tail};
use super::schedule::{Schedule, Update};

/// A matrix whose pivots are monic, and have distinct leading columns.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Reducer {
    pub width: usize,
    pub rows: Rows,
    pub pivots: Schedule,
    /// The rows to reduce, in batches.
    pub sources: Schedule,
    /// The columns without a pivot, from the lowest.
    pub free: Vec<u32>,
}

/// Up to eight rows to reduce.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Combination {
    Rows(Vec<u32>),
    /// Pivots without their leading terms.
    Tails(Vec<u32>),
    /// Random combinations of the sources in one of so many parts.
    Random {
        seed: u64,
        part: usize,
        parts: usize,
    },
}

/// Up to eight reduced rows, one in each lane.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Block {
    /// From the lowest.
    pub(super) columns: Vec<u32>,
    pub(super) values: Vec<Lanes>,
    /// For a trace: the rows that were subtracted, each with a bit for the lanes that needed it.
    pub(super) reducers: Vec<(u32, u8)>,
    /// What it has cost, in products of words.
    pub(super) work: u64,
}

/// What a [`Reducer`] works with.
#[derive(Clone, Copy)]
pub(super) struct Arithmetic<'a> {
    /// The one prime in all lanes.
    pub field: &'a Field,
    /// Of each polynomial.
    pub tails: &'a [Tail],
    pub records: bool,
    pub cancel: &'a Cancel,
}

impl Reducer {
    #[inline]
    fn columns(&self, update: &Update) -> &[u32] {
        &self.rows.list(update.list)[update.range()]
    }

    /// The sums are zero before and after.
    pub fn reduce(&self, with: Arithmetic, sums: &mut [Sums], combination: &Combination) -> Result<Block, Cancelled> {
        let mut block = Block::default();
        let top = match *combination {
            Combination::Rows(ref rows) => self.rows.load(with.field, with.tails, sums, rows, true),
            Combination::Tails(ref rows) => self.rows.load(with.field, with.tails, sums, rows, false),
            Combination::Random { seed, part, parts } => {
                block.work = self.combine(with, sums, &mut Rng::new(seed), part, parts);
                NONE
            }
        };
        with.cancel.spend(block.work)?;
        self.eliminate(with, sums, top, 0, block)
    }

    /// Reduces a block that other pivots have reduced. This matrix's rows are recorded from the number `first` on.
    pub fn reduce_further(
        &self,
        with: Arithmetic,
        sums: &mut [Sums],
        block: Block,
        first: u32,
    ) -> Result<Block, Cancelled> {
        let Some(&top) = block.columns.last().filter(|_| !self.pivots.updates.is_empty()) else { return Ok(block) };
        with.field.scatter(sums, with.field.one(), &block.columns, &block.values);
        self.eliminate(with, sums, top, first, block)
    }

    /// Puts a random combination into each lane, and gives the work.
    fn combine(&self, with: Arithmetic, sums: &mut [Sums], rng: &mut Rng, part: usize, parts: usize) -> u64 {
        let Arithmetic { field, tails, .. } = with;
        let mut factors = [Lanes::ZERO; BATCH];
        let mut rows = [&[][..]; BATCH];
        let mut work = 0;
        // The sources of a batch are consecutive, and so are their updates.
        for updates in self.sources.updates.split_inclusive(|update| update.clears).skip(part).step_by(parts) {
            let batch = updates[updates.len() - 1];
            for (member, factor) in self.sources.members(&batch).iter().zip(&mut factors) {
                *factor = field.random(rng);
                if member.lead != NONE {
                    field.scatter(sums, *factor, &[member.lead], &[field.one()]);
                }
            }
            for update in updates {
                let count = usize::from(update.count);
                for (member, row) in self.sources.members(update).iter().zip(&mut rows) {
                    *row = &tails[member.poly as usize][update.range()];
                }
                let factors = &factors[(update.first - batch.first) as usize..][..count];
                field.add_rows(sums, self.columns(update), factors, &rows[..count]);
                work += (count * update.range().len()) as u64;
            }
        }
        work
    }

    /// Subtracts the pivots from sums that are zero above the column `top`, and moves what is left into the block.
    fn eliminate(
        &self,
        with: Arithmetic,
        sums: &mut [Sums],
        top: u32,
        first: u32,
        mut block: Block,
    ) -> Result<Block, Cancelled> {
        let Arithmetic { field, tails, records, cancel } = with;
        let mut factors = [Lanes::ZERO; BATCH];
        let mut rows = [&[][..]; BATCH];
        let mut work = self.width.min(top as usize);
        for update in self.pivots.updates.iter().skip_while(|update| update.lead > top) {
            let mut count = 0;
            for member in self.pivots.members(update) {
                let sum = &mut sums[member.lead as usize];
                if sum.is_blank() {
                    continue;
                }
                let factor = field.multiplier(sum);
                if update.clears {
                    *sum = Sums::ZERO;
                }
                if factor != Lanes::ZERO {
                    if records && update.clears {
                        block.reducers.push((first + member.row, factor.support()));
                    }
                    factors[count] = factor;
                    rows[count] = &tails[member.poly as usize][update.range()];
                    count += 1;
                }
            }
            if count > 0 {
                field.add_rows(sums, self.columns(update), &factors[..count], &rows[..count]);
                work += count * (update.range().len() + 1);
            }
        }
        // A pivot has no term above its leading one.
        (block.columns, block.values) =
            field.gather(sums, &self.free[..self.free.partition_point(|&free| free <= top)]);
        block.work += work as u64;
        cancel.spend(work as u64)?;
        Ok(block)
    }

    /// Each source's value under eight random functionals that vanish on the pivots. The sources are the last rows.
    pub fn images(&self, with: Arithmetic, seed: u64) -> Result<Vec<Lanes>, Cancelled> {
        let Arithmetic { field, tails, cancel, .. } = with;
        cancel.spend(self.rows.rows.iter().map(|row| u64::from(row.length) + 1).sum())?;
        let mut rng = Rng::new(seed);
        let mut functionals = vec![Lanes::ZERO; self.width];
        self.free.iter().for_each(|&column| functionals[column as usize] = field.random(&mut rng));
        let mut rows = [&[][..]; BATCH];
        let mut dots = |schedule: &Schedule, update: &Update, functionals: &[Lanes]| {
            for (member, row) in schedule.members(update).iter().zip(&mut rows) {
                *row = &tails[member.poly as usize][update.range()];
            }
            field.row_dots(self.columns(update), &rows[..update.count.into()], functionals)
        };
        for update in self.pivots.updates.iter().rev() {
            for (member, dot) in self.pivots.members(update).iter().zip(dots(&self.pivots, update, &functionals)) {
                let value = &mut functionals[member.lead as usize];
                *value = field.sub(*value, dot);
            }
        }
        let first = self.pivots.members.len();
        let lead = |lead: u32| functionals.get(lead as usize).copied().unwrap_or_default();
        let mut images = Vec::from_iter(self.rows.rows[first..].iter().map(|row| lead(row.lead)));
        for update in &self.sources.updates {
            for (member, dot) in self.sources.members(update).iter().zip(dots(&self.sources, update, &functionals)) {
                let image = &mut images[member.row as usize - first];
                *image = field.sub(*image, field.neg(dot));
            }
        }
        Ok(images)
    }
}
