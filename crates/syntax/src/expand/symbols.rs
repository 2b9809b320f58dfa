//! The variables and inexact constants of a file.

use std::collections::HashMap;

use premas_algebra::Constant;

use super::{Sum, Symbol};
use crate::error::{Reading, fault};
use crate::limits::VARIABLES;

/// An irrational or uncertain number.
pub(super) struct Inexact {
    pub value: Constant,
    /// The bytes and the depth of the value's tree.
    pub size: f64,
    pub depth: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    /// Takes no notice of its argument.
    Pi,
    Sqrt,
    Sin,
    Cos,
    Inverse,
}

enum Meaning {
    Variable(String),
    Constant(Inexact),
}

#[derive(Default)]
pub(crate) struct Symbols {
    /// Each with the place where it first appears.
    all: Vec<(Meaning, usize)>,
    /// A function of the same argument is the same constant.
    pub(super) applications: HashMap<(Function, Sum), Symbol>,
    /// How many uncertain numbers were read.
    pub(super) measurements: u32,
}

impl Symbols {
    fn add(&mut self, meaning: Meaning, at: usize) -> Reading<Symbol> {
        if self.all.len() == VARIABLES {
            return fault(at, format!("there are more variables and inexact constants than the limit of {VARIABLES}"));
        }
        self.all.push((meaning, at));
        Ok(self.all.len() as Symbol - 1)
    }

    pub fn add_variable(&mut self, name: String, at: usize) -> Reading<Symbol> {
        self.add(Meaning::Variable(name), at)
    }

    pub(super) fn add_constant(&mut self, constant: Inexact, at: usize) -> Reading<Symbol> {
        self.add(Meaning::Constant(constant), at)
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn variables(&self) -> impl Iterator<Item = (Symbol, &str)> {
        (0..self.all.len() as Symbol).filter_map(|symbol| Some((symbol, self.name(symbol)?)))
    }

    /// `None` for a constant.
    pub fn name(&self, symbol: Symbol) -> Option<&str> {
        match &self.all[symbol as usize].0 {
            Meaning::Variable(name) => Some(name),
            Meaning::Constant(_) => None,
        }
    }

    pub fn names(&self, symbols: &[Symbol]) -> Vec<String> {
        symbols.iter().filter_map(|&symbol| self.name(symbol)).map(String::from).collect()
    }

    pub(super) fn inexact(&self, symbol: Symbol) -> Option<&Inexact> {
        match &self.all[symbol as usize].0 {
            Meaning::Variable(_) => None,
            Meaning::Constant(constant) => Some(constant),
        }
    }

    pub fn constant(&self, symbol: Symbol) -> Option<&Constant> {
        self.inexact(symbol).map(|inexact| &inexact.value)
    }

    pub fn first_seen(&self, symbol: Symbol) -> usize {
        self.all[symbol as usize].1
    }

    pub fn forget_places(&mut self) {
        self.all.iter_mut().for_each(|entry| entry.1 = 0);
    }

    /// The name of some variable of the sum.
    pub fn variable_in(&self, sum: &Sum) -> Option<&str> {
        sum.symbols().find_map(|symbol| self.name(symbol))
    }
}
