//! The truth of a matrix at a partial sample point, and the reason for it.

use std::cmp::Ordering;

use premas_algebra::Quantifier;

use super::covering::Goal;
use super::reason::{Invariant, Reason};
use super::suspension::Query;
use super::{Boundary, Branch, Lifter, Matrix, Tree};
use crate::error::Stop;
use crate::projection::Factor;

impl Lifter {
    /// The truth value, if the first `known` coordinates and the quantifiers decided so far settle it.
    pub(super) fn peek(&mut self, matrix: &Matrix, known: usize) -> Option<bool> {
        match matrix {
            Matrix::Bool(truth) => Some(*truth),
            Matrix::Atom(factors, signs) => self.product_sign(factors, known).map(|sign| signs.contains(sign)),
            Matrix::Region(tree) => self.walk(tree, known, &mut |_| ()),
            Matrix::Mismatch(a, b) => self.mismatch([a, b], known, &mut |_| ()),
            Matrix::Junction { decisive, parts } => {
                let mut all_known = true;
                for part in parts {
                    match self.peek(part, known) {
                        Some(truth) if truth == *decisive => return Some(truth),
                        truth => all_known &= truth.is_some(),
                    }
                }
                all_known.then_some(!decisive)
            }
            Matrix::Iff(left, right) => Some(self.peek(left, known)? == self.peek(right, known)?),
            Matrix::Quantified { id, level, body, .. } => {
                match self.frames.get(*level).and_then(|f| f.verdicts.get(id)) {
                    Some(verdict) => verdict.tree.truth(),
                    None => self.peek(body, known.min(*level)),
                }
            }
        }
    }

    fn product_sign(&mut self, factors: &[Factor], known: usize) -> Option<i32> {
        let mut product = 1;
        for factor in factors {
            if product == 0 {
                break;
            }
            product *= (factor.level() < known).then(|| self.sign(factor))?;
        }
        Some(product)
    }

    /// Like [`Lifter::peek`], but decides the quantifiers that bind the next level, as far as they matter.
    pub(super) fn force(&mut self, matrix: &Matrix, unexplained: Option<bool>) -> Result<Option<bool>, Stop> {
        let known = self.point.dimension();
        if let Some(truth) = self.peek(matrix, known) {
            return Ok(Some(truth));
        }
        match matrix {
            Matrix::Junction { decisive, parts } => {
                for part in parts.iter().filter(|part| !matches!(part, Matrix::Atom(..))) {
                    if self.force(part, unexplained)? == Some(*decisive) {
                        break;
                    }
                }
            }
            Matrix::Iff(left, right) => {
                self.force(left, None)?;
                self.force(right, None)?;
            }
            Matrix::Quantified { id, quantifier, level, body } if *level == known => {
                let goal = Goal::Find(*quantifier == Quantifier::Exists);
                let query = Query { quantifier: Some(*id), unexplained };
                let verdict = self.cover(goal, query, |lifter, unexplained| lifter.decide_body(body, unexplained))?;
                self.frames[known].verdicts.insert(*id, verdict);
            }
            _ => return Ok(None),
        }
        Ok(self.peek(matrix, known))
    }

    /// Adds the atoms that make [`Lifter::peek`] give `truth`.
    pub(super) fn explain(&mut self, matrix: &Matrix, known: usize, truth: bool, reason: &mut Reason) {
        match matrix {
            Matrix::Bool(_) => {}
            Matrix::Atom(factors, signs) => {
                reason.open |= signs.contains(0) != truth;
                match factors.iter().find(|factor| factor.level() < known && self.sign(factor) == 0) {
                    Some(zero) => reason.require(zero, Invariant::Sign),
                    None => factors.iter().for_each(|factor| reason.require(factor, Invariant::Sign)),
                }
            }
            Matrix::Region(tree) => {
                reason.open = true;
                self.walk(tree, known, &mut |boundary| reason.require(&boundary.factor, Invariant::Roots));
            }
            Matrix::Mismatch(a, b) => {
                reason.open = true;
                self.mismatch([a, b], known, &mut |boundary| reason.require(&boundary.factor, Invariant::Roots));
            }
            Matrix::Junction { decisive, parts } if truth == *decisive => {
                let part = parts.iter().find(|part| self.peek(part, known) == Some(truth));
                self.explain(part.expect("some part settled the junction"), known, truth, reason);
            }
            Matrix::Junction { parts, .. } => parts.iter().for_each(|part| self.explain(part, known, truth, reason)),
            Matrix::Iff(left, right) => {
                let left_truth = self.peek(left, known).expect("both sides are known");
                self.explain(left, known, left_truth, reason);
                self.explain(right, known, left_truth == truth, reason);
            }
            Matrix::Quantified { id, level, body, .. } => {
                match self.frames.get(*level).and_then(|f| f.verdicts.get(id)) {
                    Some(verdict) => reason.absorb(&verdict.reason),
                    None => self.explain(body, known.min(*level), truth, reason),
                }
            }
        }
    }

    /// Follows the sample point down a tree, and shows `visit` the boundaries on either side of it.
    fn walk(&mut self, mut tree: &Tree, known: usize, visit: &mut dyn FnMut(&Boundary)) -> Option<bool> {
        while let Tree::Split { level, branches } = tree {
            let index = (*level < known).then(|| self.branch_index(branches))?;
            branches[index.saturating_sub(1)..=index]
                .iter()
                .filter_map(|branch| branch.end.as_ref())
                .for_each(&mut *visit);
            tree = &branches[index].tree;
        }
        tree.truth()
    }

    /// The branch that holds the sample point.
    pub fn branch_index(&mut self, branches: &[Branch]) -> usize {
        let (mut low, mut high) = (0, branches.len() - 1);
        while low < high {
            let middle = (low + high) / 2;
            let end = branches[middle].end.as_ref().expect("only the last branch has no end");
            if self.is_left_of(end) { high = middle } else { low = middle + 1 }
        }
        low
    }

    /// Whether the sample point is on the side of a boundary's own branch.
    pub fn is_left_of(&mut self, boundary: &Boundary) -> bool {
        let level = boundary.factor.level();
        let root = *boundary.select(&self.roots(&boundary.factor).marks).expect("a boundary exists along its path");
        let (sample, line) = (self.frames[level + 1].mark, &mut self.frames[level].line);
        let side = match sample {
            Some(mark) => line.position(mark).cmp(&line.position(root)),
            None => {
                let mut value = self.point.coordinates()[level].clone();
                self.point.compare(&mut value, line.value(root))
            }
        };
        side == Ordering::Less || side == Ordering::Equal && boundary.inclusive
    }
}
