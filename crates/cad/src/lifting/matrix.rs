//! Formulas in the form that lifting evaluates.

use std::collections::BTreeMap;
use std::sync::Arc;

use premas_algebra::{Formula, Poly, Quantifier};
use serde::{Deserialize, Serialize};

use super::Tree;
use crate::logic::{self, Signs};
use crate::order::Heuristic;
use crate::projection::Factor;

/// A formula whose variables are numbered by the level at which they are lifted. Quantifiers stay where they are:
/// unrelated bound variables share a level, so none is projected against another.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Matrix {
    Bool(bool),
    /// The sign of a product of distinct factors.
    Atom(Vec<Factor>, Signs),
    Region(Arc<Tree>),
    /// Where two trees disagree, or one names a root that is missing or out of order.
    Mismatch(Arc<Tree>, Arc<Tree>),
    /// An `or` if `decisive` is true, an `and` otherwise: one part with that truth value settles it. The parts that
    /// are cheapest as a reason come first.
    Junction {
        decisive: bool,
        parts: Vec<Matrix>,
    },
    Iff(Box<Matrix>, Box<Matrix>),
    /// Binds the variable `level`, which is one above that of the enclosing quantifier.
    Quantified {
        id: usize,
        quantifier: Quantifier,
        level: usize,
        body: Box<Matrix>,
    },
}

impl Matrix {
    /// Compiles a simplified formula. Its free variables get the levels of their places in `order`; the first `fixed`
    /// of them will have values from the start.
    pub fn compile(formula: &Formula, order: &[usize], fixed: usize, heuristic: Heuristic) -> Self {
        let levels = order.iter().enumerate().map(|(level, &variable)| (variable, level)).collect();
        Compiler { levels, heuristic, factors: BTreeMap::new(), quantifiers: 0 }.compile(formula, fixed)
    }

    /// The body of the quantifier with this id.
    pub(super) fn body_of(&self, wanted: usize) -> Option<&Self> {
        match self {
            Self::Junction { parts, .. } => parts.iter().find_map(|part| part.body_of(wanted)),
            Self::Iff(left, right) => left.body_of(wanted).or_else(|| right.body_of(wanted)),
            Self::Quantified { id, body, .. } if *id == wanted => Some(body),
            Self::Quantified { body, .. } => body.body_of(wanted),
            Self::Bool(_) | Self::Atom(..) | Self::Region(_) | Self::Mismatch(..) => None,
        }
    }

    pub fn junction(decisive: bool, mut parts: Vec<Self>) -> Self {
        parts.sort_by_cached_key(|part| part.expense(decisive));
        Self::Junction { decisive, parts }
    }

    /// Orders the parts that could each explain a truth value: low levels first, then equations that fail.
    fn expense(&self, truth: bool) -> (usize, bool, u32) {
        let combined = |parts: &mut dyn Iterator<Item = (usize, bool, u32)>| {
            parts.fold((0, false, 0u32), |sum, part| (sum.0.max(part.0), sum.1 | part.1, sum.2.saturating_add(part.2)))
        };
        match self {
            Self::Bool(_) | Self::Region(_) | Self::Mismatch(..) => (0, false, 0),
            Self::Atom(factors, signs) => {
                let failed_equation = *signs == if truth { Signs::NONZERO } else { Signs::ZERO };
                combined(&mut factors.iter().map(|f| (f.level(), !failed_equation, 4 * f.degree() + f.total_degree())))
            }
            Self::Junction { parts, .. } => combined(&mut parts.iter().map(|part| part.expense(truth))),
            Self::Iff(left, right) => combined(&mut [left.expense(truth), right.expense(truth)].into_iter()),
            Self::Quantified { body, .. } => body.expense(truth),
        }
    }
}

struct Compiler {
    levels: BTreeMap<usize, usize>,
    heuristic: Heuristic,
    /// Makes equal factors one object.
    factors: BTreeMap<Poly, Factor>,
    quantifiers: usize,
}

impl Compiler {
    /// `floor` is the lowest level that a quantifier may take.
    fn compile(&mut self, formula: &Formula, floor: usize) -> Matrix {
        match formula {
            Formula::Bool(truth) => Matrix::Bool(*truth),
            Formula::Atom(poly, relation) => self.atom(poly, Signs::from(*relation)),
            Formula::Not(inner) => self.compile(&logic::negated(inner), floor),
            Formula::And(parts) | Formula::Or(parts) => {
                let compiled = parts.iter().map(|part| self.compile(part, floor)).collect();
                Matrix::junction(matches!(formula, Formula::Or(_)), compiled)
            }
            Formula::Iff(left, right) => {
                Matrix::Iff(self.compile(left, floor).into(), self.compile(right, floor).into())
            }
            Formula::Quantified(quantifier, variables, body) => {
                let above = logic::free_variables(formula).iter().map(|variable| self.levels[variable] + 1).max();
                let level = floor.max(above.unwrap_or(0));
                let (variable, inner) = self.heuristic.outermost(*quantifier, variables, body);
                self.levels.insert(variable, level);
                let body = Box::new(self.compile(&inner, level + 1));
                self.quantifiers += 1;
                Matrix::Quantified { id: self.quantifiers, quantifier: *quantifier, level, body }
            }
        }
    }

    fn atom(&mut self, poly: &Poly, signs: Signs) -> Matrix {
        let level = |(variable, &degree): (usize, &u32)| (degree > 0).then(|| self.levels[&variable]);
        let targets: Vec<_> = poly.degrees().iter().enumerate().map(level).collect();
        let poly = poly.renamed(targets.iter().flatten().max().map_or(1, |top| top + 1), &targets);
        let shared = |factor: Factor| self.factors.entry(factor.poly().clone()).or_insert(factor).clone();
        let mut factors: Vec<_> = Factor::all_of(&poly).into_iter().map(shared).collect();
        factors.sort();
        Matrix::Atom(factors, if poly.leading_sign() < 0 { signs.mirrored() } else { signs })
    }
}
