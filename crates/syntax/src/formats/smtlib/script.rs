//! The state of a script as it is read: its names, and what they are bound to.

use std::collections::HashMap;
use std::rc::Rc;

use super::tree::Node;
use crate::error::Reading;
use crate::expand::{Budget, Expander, Logic, Sum, Symbol};
use crate::formats::document::{Request, Standing};

pub(super) struct Script<'a> {
    pub expander: Expander,
    /// Each name's bindings, innermost last.
    pub scope: HashMap<&'a str, Vec<Binding<'a>>>,
    /// How many variables have each name.
    pub taken: HashMap<String, usize>,
    /// Every constant that was declared, and its name as it is written.
    pub constants: Vec<(Symbol, Sort, String)>,
    /// Every assertion that was made, and the formulas that define terms' values.
    pub formulas: Vec<Logic>,
    /// What stands now, and what stood at each `push`.
    pub standing: Standing,
    pub levels: Vec<(Standing, usize)>,
    pub globals: Vec<&'a str>,
    pub requests: Vec<(Request, usize)>,
    /// The variable that a term's formula gives the term's value.
    pub value: Option<Symbol>,
    /// The names that `define-sort` gave.
    pub sorts: HashMap<&'a str, Sort>,
    /// Whether `get-qe` was given.
    pub is_asked: bool,
    pub depth: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Real,
    Bool,
}

/// One branch of a real term: the conditions of the `ite`s that lead to it, and its value.
pub(super) type Case = (Vec<Logic>, Sum);

pub(super) enum Term {
    /// Exactly one case holds at each point.
    Real(Vec<Case>),
    Bool(Logic),
}

pub(super) enum Binding<'a> {
    Value(Term),
    Function(Rc<Function<'a>>),
}

pub(super) struct Function<'a> {
    pub parameters: Vec<&'a str>,
    pub body: Node<'a>,
    /// How many global names it can see, which keeps it from calling itself.
    pub visible: usize,
}

pub(super) fn copy_case((conditions, value): &Case, budget: &mut Budget, at: usize) -> Reading<Case> {
    let conditions = conditions.iter().map(|condition| condition.copy(budget, at)).collect::<Reading<_>>()?;
    Ok((conditions, value.copy(budget, at)?))
}

impl Term {
    pub fn plain(value: Sum) -> Self {
        Self::Real(vec![(Vec::new(), value)])
    }

    pub fn copy(&self, budget: &mut Budget, at: usize) -> Reading<Self> {
        Ok(match self {
            Self::Real(cases) => {
                Self::Real(cases.iter().map(|case| copy_case(case, budget, at)).collect::<Reading<_>>()?)
            }
            Self::Bool(logic) => Self::Bool(logic.copy(budget, at)?),
        })
    }
}
