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
    Tan,
    Exp,
    Log,
    Abs,
    Inverse,
}

/// A function of variables that is no polynomial. It is one more variable, with an equation that defines it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Helper {
    Inverse(Sum),
    /// The non-negative root of this degree.
    Root(Sum, u32),
    Abs(Sum),
    /// Of an angle. Its sine is the next symbol.
    Cos(Symbol),
    Sin(Symbol),
}

impl Helper {
    pub fn argument(&self) -> Option<&Sum> {
        match self {
            Self::Inverse(sum) | Self::Root(sum, _) | Self::Abs(sum) => Some(sum),
            Self::Cos(_) | Self::Sin(_) => None,
        }
    }
}

enum Meaning {
    Variable(String),
    Constant(Inexact),
    /// With one of the variables that it depends on.
    Helper(Helper, Option<Symbol>),
}

#[derive(Default)]
pub(crate) struct Symbols {
    /// Each with the place where it first appears.
    all: Vec<(Meaning, usize)>,
    /// A function of the same argument is the same constant.
    pub(super) applications: HashMap<(Function, Sum), Symbol>,
    pub(super) helpers: HashMap<Helper, Symbol>,
    /// How many uncertain numbers were read.
    pub measurements: u32,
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

    pub(super) fn add_helper(&mut self, helper: Helper, at: usize) -> Reading<Symbol> {
        let variable = match &helper {
            Helper::Cos(angle) | Helper::Sin(angle) => Some(*angle),
            other => other.argument().and_then(|sum| sum.symbols().find_map(|symbol| self.variable_behind(symbol))),
        };
        let symbol = self.add(Meaning::Helper(helper.clone(), variable), at)?;
        self.helpers.insert(helper, symbol);
        Ok(symbol)
    }

    pub fn helper(&self, symbol: Symbol) -> Option<&Helper> {
        if let Meaning::Helper(helper, _) = &self.all[symbol as usize].0 { Some(helper) } else { None }
    }

    /// In the order of their making, so each follows those in its argument.
    pub fn helpers(&self) -> impl Iterator<Item = (Symbol, &Helper)> {
        (0..self.all.len() as Symbol).filter_map(|symbol| Some((symbol, self.helper(symbol)?)))
    }

    /// The cosine and the sine of a variable, if it is an angle.
    pub fn rotation(&self, angle: Symbol) -> Option<[Symbol; 2]> {
        self.helpers.get(&Helper::Cos(angle)).map(|&cosine| [cosine, cosine + 1])
    }

    fn variable_behind(&self, symbol: Symbol) -> Option<Symbol> {
        match &self.all[symbol as usize].0 {
            Meaning::Variable(_) => Some(symbol),
            Meaning::Constant(_) => None,
            Meaning::Helper(_, variable) => *variable,
        }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn variables(&self) -> impl Iterator<Item = (Symbol, &str)> {
        (0..self.all.len() as Symbol).filter_map(|symbol| Some((symbol, self.name(symbol)?)))
    }

    /// `None` for a constant or a helper.
    pub fn name(&self, symbol: Symbol) -> Option<&str> {
        match &self.all[symbol as usize].0 {
            Meaning::Variable(name) => Some(name),
            _ => None,
        }
    }

    pub fn names(&self, symbols: &[Symbol]) -> Vec<String> {
        symbols.iter().filter_map(|&symbol| self.name(symbol)).map(String::from).collect()
    }

    pub(super) fn inexact(&self, symbol: Symbol) -> Option<&Inexact> {
        match &self.all[symbol as usize].0 {
            Meaning::Constant(constant) => Some(constant),
            _ => None,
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

    /// The name of some variable that the sum depends on.
    pub fn variable_in(&self, sum: &Sum) -> Option<&str> {
        sum.symbols().find_map(|symbol| self.name(self.variable_behind(symbol)?))
    }

    /// Whether the sum has neither a variable nor a helper.
    pub fn is_constant(&self, sum: &Sum) -> bool {
        sum.symbols().all(|symbol| self.inexact(symbol).is_some())
    }
}
