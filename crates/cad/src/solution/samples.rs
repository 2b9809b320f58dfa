//! Points inside and outside a set, with the signs of the polynomials that may describe it.

use std::collections::BTreeSet;

use premas_algebra::real_algebraic::Point;
use rustc_hash::FxHashMap;

use super::guess::{Guess, Table};
use super::separate::separators;
use super::signs::{self, SignedPoint};
use crate::error::Stop;
use crate::lifting::Tree;
use crate::projection::Factor;
use crate::session::Session;

/// The most samples that one comparison adds of those that the guess got wrong, and of those that it got right.
const SAMPLES_A_ROUND: usize = 1500;

pub(super) struct Samples<'a> {
    tree: &'a Tree,
    pool: Vec<Factor>,
    dimension: usize,
    samples: Vec<SignedPoint>,
    /// For each sample, whether it is in the set.
    inside: Vec<bool>,
}

impl<'a> Samples<'a> {
    pub fn new(tree: &'a Tree, pool: BTreeSet<Factor>, dimension: usize) -> Self {
        Self { tree, pool: pool.into_iter().collect(), dimension, samples: Vec::new(), inside: Vec::new() }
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
        let padded = |(mut point, right): (Point, bool)| {
            (point.dimension()..self.dimension).for_each(|_| point.push(Default::default()));
            (SignedPoint { point, signs: Vec::new() }, right)
        };
        let (mut new, verdicts): (Vec<_>, Vec<_>) = thinned(wrong).chain(thinned(right)).map(padded).unzip();
        signs::complete(session, &mut new, &self.pool)?;
        self.inside.extend(new.iter().zip(verdicts).map(|(sample, right)| guess.holds(&sample.signs) == right));
        self.samples.extend(new);
        Ok(())
    }

    /// A formula that is right on all samples. Where the signs so far cannot tell two apart, more polynomials join.
    pub fn guess(&mut self, session: &mut Session) -> Result<Guess, Stop> {
        while let Some((a, b)) = self.conflict() {
            let found = separators(self.tree, &self.samples[a].point, &self.samples[b].point, session)?;
            self.pool.extend(found);
            signs::complete(session, &mut self.samples, &self.pool)?;
        }
        let mut seen = BTreeSet::new();
        let all = self.samples.drain(..).zip(self.inside.drain(..));
        (self.samples, self.inside) = all.filter(|(sample, _)| seen.insert(sample.signs.clone())).unzip();
        let rows: Vec<_> = self.samples.iter().map(|sample| &sample.signs[..]).zip(self.inside.clone()).collect();
        session.spend_effort((rows.len() * self.pool.len()) as u64)?;
        Ok(Table::new(&self.pool, &rows).guess())
    }

    fn conflict(&self) -> Option<(usize, usize)> {
        let mut first: FxHashMap<&[i8], usize> = FxHashMap::default();
        self.samples.iter().enumerate().find_map(|(index, sample)| {
            let earlier = *first.entry(&sample.signs).or_insert(index);
            (self.inside[earlier] != self.inside[index]).then_some((earlier, index))
        })
    }
}
