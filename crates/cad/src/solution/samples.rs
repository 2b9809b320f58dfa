//! Points inside and outside a set, with the signs of the polynomials that may describe it.

use std::collections::BTreeSet;

use premas_algebra::real_algebraic::Point;
use rustc_hash::FxHashMap;

use super::guess::{Guess, Table};
use super::separate::separators;
use crate::error::Stop;
use crate::lifting::Tree;
use crate::projection::Factor;
use crate::session::Session;

/// The most samples that one comparison adds of those that the guess got wrong, and of those that it got right.
const SAMPLES_A_ROUND: usize = 1500;

struct Sample {
    point: Point,
    inside: bool,
    signs: Vec<i8>,
}

pub(super) struct Samples<'a> {
    tree: &'a Tree,
    pool: Vec<Factor>,
    dimension: usize,
    samples: Vec<Sample>,
}

impl<'a> Samples<'a> {
    pub fn new(tree: &'a Tree, pool: BTreeSet<Factor>, dimension: usize) -> Self {
        Self { tree, pool: pool.into_iter().collect(), dimension, samples: Vec::new() }
    }

    pub fn pool(&self) -> &[Factor] {
        &self.pool
    }

    /// Takes in the cells of a comparison, each with whether `guess` was right there.
    pub fn add(&mut self, session: &mut Session, cells: Vec<(Point, bool)>, guess: &Guess) -> Result<(), Stop> {
        let (right, wrong): (Vec<_>, Vec<_>) = cells.into_iter().partition(|(_, right)| *right);
        let thinned = |cells: Vec<(Point, bool)>| {
            let step = cells.len() / SAMPLES_A_ROUND + 1;
            cells.into_iter().step_by(step)
        };
        for (mut point, right) in thinned(wrong).chain(thinned(right)) {
            (point.dimension()..self.dimension).for_each(|_| point.push(Default::default()));
            let mut sample = Sample { point, inside: false, signs: Vec::new() };
            sample.complete(&self.pool, session)?;
            sample.inside = guess.holds(&sample.signs) == right;
            self.samples.push(sample);
        }
        Ok(())
    }

    /// A formula that is right on all samples. Where the signs so far cannot tell two apart, more polynomials join.
    pub fn guess(&mut self, session: &mut Session) -> Result<Guess, Stop> {
        while let Some((a, b)) = self.conflict() {
            let found = separators(self.tree, &self.samples[a].point, &self.samples[b].point, session)?;
            self.pool.extend(found);
            self.samples.iter_mut().try_for_each(|sample| sample.complete(&self.pool, session))?;
        }
        let mut seen = BTreeSet::new();
        self.samples.retain(|sample| seen.insert(sample.signs.clone()));
        let rows: Vec<_> = self.samples.iter().map(|sample| (&sample.signs[..], sample.inside)).collect();
        session.spend_effort((rows.len() * self.pool.len()) as u64)?;
        Ok(Table::new(&self.pool, &rows).guess())
    }

    fn conflict(&self) -> Option<(usize, usize)> {
        let mut first: FxHashMap<&[i8], usize> = FxHashMap::default();
        self.samples.iter().enumerate().find_map(|(index, sample)| {
            let earlier = *first.entry(&sample.signs).or_insert(index);
            (self.samples[earlier].inside != sample.inside).then_some((earlier, index))
        })
    }
}

impl Sample {
    fn complete(&mut self, pool: &[Factor], session: &mut Session) -> Result<(), Stop> {
        let missing = &pool[self.signs.len()..];
        self.signs.extend(missing.iter().map(|factor| self.point.sign(factor.terms()) as i8));
        session.spend_effort(self.point.take_effort() + 10 * missing.len() as u64)
    }
}
