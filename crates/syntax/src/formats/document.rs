//! What a file says, whatever its format.

use premas_algebra::Relation;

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

pub(crate) const NO_INEQUALITIES: &str =
    "this command takes equations; inequalities are for `premas solve` and `premas qe`";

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
    /// A system's inequalities, each with the place of its relation.
    pub conditions: Vec<(Sum, Relation, usize)>,
    /// The variable that is the imaginary unit.
    pub imaginary: Option<Symbol>,
    /// Whether the file asks for real solutions.
    pub is_real: bool,
    /// A prime and its place, for a system over a finite field.
    pub characteristic: Option<Placed<u32>>,
    /// What the reader took something to mean.
    pub notes: Vec<String>,
    /// The parts of the formula, or the constraints.
    pub formulas: Vec<Logic>,
    pub maximize: Option<bool>,
    /// The objective, or the terminal cost.
    pub objective: Option<Placed<Sum>>,
    pub stages: Vec<(Placed<Sum>, Vec<Logic>)>,
    /// An SMT-LIB script's requests with their places. They refer to `formulas`, and to the first variables.
    pub requests: Vec<(Request, usize)>,
    /// For each constant of a script: its variable, its name as written, and whether it is a Bool.
    pub constants: Vec<(Symbol, String, bool)>,
    /// The variable of a [`Valued`] term.
    pub value: Option<Symbol>,
}

/// A term of a script, by the place of the formula that equates it with a variable. A Bool is 1 or 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Valued {
    pub text: String,
    pub formula: usize,
    pub is_bool: bool,
}

/// What is declared, asserted and to be optimized at one place of a script.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Standing {
    pub constants: Vec<usize>,
    pub assertions: Vec<usize>,
    /// Each with whether it is to be maximized, the most important first.
    pub objectives: Vec<(Valued, bool)>,
}

/// A command of a script that has a response.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    CheckSat(Standing),
    GetModel,
    GetValue(Vec<Valued>),
    GetObjectives,
    Echo(String),
    Unsupported,
}

impl Document {
    /// The expressions that stand outside formulas.
    pub fn sums(&self) -> impl Iterator<Item = &Sum> {
        let costs = self.stages.iter().map(|stage| &stage.0);
        self.equations
            .iter()
            .chain(&self.conclusions)
            .chain(&self.objective)
            .chain(costs)
            .map(|placed| &placed.0)
            .chain(self.conditions.iter().map(|condition| &condition.0))
    }

    pub fn logic(&self) -> impl Iterator<Item = &Logic> {
        self.formulas.iter().chain(self.stages.iter().flat_map(|stage| &stage.1))
    }
}
