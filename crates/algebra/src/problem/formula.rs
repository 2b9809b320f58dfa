//! First-order formulas over the reals.

use serde::{Deserialize, Serialize};

use crate::{Poly, Rational};

/// How a polynomial compares with 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Relation {
    Less,
    LessEqual,
    Equal,
    NotEqual,
    GreaterEqual,
    Greater,
}

impl Relation {
    /// Whether a value of this sign satisfies the relation.
    pub fn holds(self, sign: i32) -> bool {
        match self {
            Self::Less => sign < 0,
            Self::LessEqual => sign <= 0,
            Self::Equal => sign == 0,
            Self::NotEqual => sign != 0,
            Self::GreaterEqual => sign >= 0,
            Self::Greater => sign > 0,
        }
    }

    /// The relation that holds exactly where this one fails.
    pub fn negated(self) -> Self {
        match self {
            Self::Less => Self::GreaterEqual,
            Self::LessEqual => Self::Greater,
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::GreaterEqual => Self::Less,
            Self::Greater => Self::LessEqual,
        }
    }

    /// The relation that `-p` satisfies where `p` satisfies this one.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessEqual => Self::GreaterEqual,
            Self::GreaterEqual => Self::LessEqual,
            Self::Greater => Self::Less,
            symmetric => symmetric,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Quantifier {
    Exists,
    ForAll,
}

/// A formula whose atoms all have the same number of variables. `a implies b` is `not a or b`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Formula {
    Bool(bool),
    /// `polynomial RELATION 0`.
    Atom(Poly, Relation),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Iff(Box<Formula>, Box<Formula>),
    Quantified(Quantifier, Vec<usize>, Box<Formula>),
}

impl Formula {
    /// Whether the polynomial of some atom passes the test.
    pub fn any_atom(&self, test: &impl Fn(&Poly) -> bool) -> bool {
        match self {
            Self::Bool(_) => false,
            Self::Atom(poly, _) => test(poly),
            Self::Not(inner) | Self::Quantified(_, _, inner) => inner.any_atom(test),
            Self::And(parts) | Self::Or(parts) => parts.iter().any(|part| part.any_atom(test)),
            Self::Iff(left, right) => left.any_atom(test) || right.any_atom(test),
        }
    }

    /// The same formula among `nvars` variables, in which the old variable `i` is `targets[i]`.
    pub fn renamed(&self, nvars: usize, targets: &[Option<usize>]) -> Self {
        let inner = |formula: &Self| Box::new(formula.renamed(nvars, targets));
        let all = |parts: &[Self]| parts.iter().map(|part| part.renamed(nvars, targets)).collect();
        match self {
            Self::Bool(truth) => Self::Bool(*truth),
            Self::Atom(poly, relation) => Self::Atom(poly.renamed(nvars, &targets[..poly.nvars()]), *relation),
            Self::Not(formula) => Self::Not(inner(formula)),
            Self::And(parts) => Self::And(all(parts)),
            Self::Or(parts) => Self::Or(all(parts)),
            Self::Iff(left, right) => Self::Iff(inner(left), inner(right)),
            Self::Quantified(quantifier, bound, body) => {
                Self::Quantified(*quantifier, bound.iter().filter_map(|&old| targets[old]).collect(), inner(body))
            }
        }
    }

    /// The truth at a point; `None` if it depends on a quantifier.
    pub fn holds_at(&self, point: &[Rational]) -> Option<bool> {
        Some(match self {
            Self::Bool(truth) => *truth,
            Self::Atom(poly, relation) => relation.holds(poly.evaluate(point).sign()),
            Self::Not(inner) => !inner.holds_at(point)?,
            Self::And(parts) => parts.iter().try_fold(true, |all, part| Some(all && part.holds_at(point)?))?,
            Self::Or(parts) => parts.iter().try_fold(false, |any, part| Some(any || part.holds_at(point)?))?,
            Self::Iff(left, right) => left.holds_at(point)? == right.holds_at(point)?,
            Self::Quantified(..) => return None,
        })
    }
}
