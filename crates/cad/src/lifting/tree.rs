//! Semi-algebraic sets in cylindrical form.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::projection::Factor;

/// A set, described by cutting one variable after another at roots of polynomials in it and the earlier ones.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Tree {
    Leaf(bool),
    /// Two or more branches from left to right, each starting where the one before it ends.
    Split {
        level: usize,
        branches: Vec<Branch>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Branch {
    /// `None` for the last branch.
    pub end: Option<Boundary>,
    pub tree: Tree,
}

/// One of the distinct real roots of a factor. It exists wherever the path to it holds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Boundary {
    pub factor: Factor,
    pub index: usize,
    /// Whether the root belongs to the branch on its left.
    pub inclusive: bool,
}

impl Boundary {
    /// This root among all the distinct ones. A quadratic's double root is both its first and its second.
    pub fn select<'a, T>(&self, roots: &'a [T]) -> Option<&'a T> {
        roots.get(self.index).or_else(|| {
            roots.last().filter(|_| self.factor.degree() == 2 && self.factor.poly().initial().is_constant())
        })
    }

    pub fn same_root(&self, other: &Self) -> bool {
        self.factor == other.factor && self.index == other.index
    }
}

impl Tree {
    /// The branches, with equal neighbours merged.
    pub fn split(level: usize, branches: impl IntoIterator<Item = Branch>) -> Self {
        let mut merged: Vec<Branch> = Vec::new();
        for branch in branches {
            match merged.last_mut() {
                Some(last) if last.tree == branch.tree => last.end = branch.end,
                _ => merged.push(branch),
            }
        }
        if merged.len() == 1 { merged.remove(0).tree } else { Self::Split { level, branches: merged } }
    }

    /// The part of `inner` between two boundaries; an inclusive `start` is left out.
    pub fn between(level: usize, start: Option<&Boundary>, end: Option<&Boundary>, inner: Self) -> Self {
        let outside = |end: Option<&Boundary>| Branch { end: end.cloned(), tree: Self::Leaf(false) };
        let inside = Branch { end: end.cloned(), tree: inner };
        Self::split(level, start.map(|_| outside(start)).into_iter().chain([inside]).chain(end.map(|_| outside(None))))
    }

    pub fn truth(&self) -> Option<bool> {
        match self {
            Self::Leaf(truth) => Some(*truth),
            Self::Split { .. } => None,
        }
    }

    /// The tree with `replace` applied to each part that cuts no variable below `depth`.
    pub fn map_from(&self, depth: usize, replace: &impl Fn(&Self) -> Self) -> Self {
        match self {
            Self::Split { level, branches } if *level < depth => {
                let mapped =
                    |branch: &Branch| Branch { end: branch.end.clone(), tree: branch.tree.map_from(depth, replace) };
                Self::split(*level, branches.iter().map(mapped))
            }
            part => replace(part),
        }
    }

    pub fn collect_factors(&self, factors: &mut BTreeSet<Factor>) {
        if let Self::Split { branches, .. } = self {
            for branch in branches {
                factors.extend(branch.end.as_ref().map(|end| end.factor.clone()));
                branch.tree.collect_factors(factors);
            }
        }
    }
}
