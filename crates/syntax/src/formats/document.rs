//! What a file says, whatever its format.

use crate::expand::{Logic, Sum, Symbol};

/// A kind of problem. It decides the statements that a file may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Wanted {
    System,
    Theorem,
    Formula,
    Optimization,
    Dp,
}

/// A part of a file, and where it starts.
pub(crate) type Placed<T> = (T, usize);

/// What a file says. A kind of problem leaves empty the parts that it has not.
#[derive(Default)]
pub(crate) struct Document {
    /// Every variable, lowest first.
    pub order: Vec<Symbol>,
    pub parameters: usize,
    pub states: usize,
    pub controls: usize,
    pub equations: Vec<Placed<Sum>>,
    pub conclusions: Vec<Placed<Sum>>,
    /// The parts of the formula, or the constraints.
    pub formulas: Vec<Logic>,
    pub maximize: Option<bool>,
    /// The objective, or the terminal cost.
    pub objective: Option<Placed<Sum>>,
    pub stages: Vec<(Placed<Sum>, Vec<Logic>)>,
}

impl Document {
    /// The expressions that stand outside formulas.
    pub fn sums(&self) -> impl Iterator<Item = &Sum> {
        let costs = self.stages.iter().map(|stage| &stage.0);
        self.equations.iter().chain(&self.conclusions).chain(&self.objective).chain(costs).map(|placed| &placed.0)
    }

    pub fn logic(&self) -> impl Iterator<Item = &Logic> {
        self.formulas.iter().chain(self.stages.iter().flat_map(|stage| &stage.1))
    }
}
