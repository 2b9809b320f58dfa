//! Parametric optimization (Iwane, Kira and Anai).
//!
//! The variables are ordered parameters < value < decisions. Over each cell of the parameters, only the best value
//! that some decision reaches is looked for: nothing is lifted over worse ones.

use premas_algebra::{Formula, Poly, Quantifier, RationalPoly, Relation};
use premas_cluster::Executor;

use crate::cells::{self, Range, RootFunction};
use crate::error::{Error, Stop};
use crate::lifting::{Boundary, Tree};
use crate::logic;
use crate::qe::{resized, without_quantifiers};
use crate::question::{Decomposition, Question};
use crate::sense::Sense;
use crate::session::Session;
use crate::solution::{Levels, describe};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// One decomposition that stops at the best value in each stack.
    #[default]
    Specialised,
    /// Two eliminations: the reachable values, then those that no other beats.
    Plain,
}

/// An objective and a constraint in the same variables, of which the first are parameters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Optimization {
    pub parameters: usize,
    pub sense: Sense,
    pub objective: RationalPoly,
    pub constraint: Formula,
    /// Variables of the objective that are no decisions, and the formula that makes them functions of the others.
    pub helpers: (Vec<usize>, Formula),
}

impl Optimization {
    pub fn new(parameters: usize, sense: Sense, objective: RationalPoly, constraint: Formula) -> Self {
        Self { parameters, sense, objective, constraint, helpers: (Vec::new(), Formula::Bool(true)) }
    }
}

/// What the objective's best value is, on one piece.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Extremum {
    Infeasible,
    Unbounded,
    Attained(RootFunction),
    /// An infimum or supremum that no feasible point reaches.
    Approached(RootFunction),
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Piece {
    /// A cell of the parameters. One without a range is free.
    pub region: Vec<Range>,
    pub extremum: Extremum,
}

/// The result of [`optimize`]. Its polynomials have the problem's variables and then one for the value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Optimum {
    /// They cover the space of the parameters.
    pub pieces: Vec<Piece>,
    /// In the parameters and the value: the optimum is attained, and is this value.
    pub optimum: Formula,
    /// In the parameters and the value: this is the infimum or supremum, and it is not attained.
    pub not_attained: Formula,
    pub infeasible: Formula,
    pub unbounded: Formula,
    /// In the parameters and the decisions: this point is optimal.
    pub optimizer: Formula,
    /// The same set as cells, unless its decomposition was too dear.
    pub optimizer_cells: Option<Vec<Vec<Range>>>,
    /// The sample points that were evaluated for `optimum`.
    pub cells: u64,
}

/// Finds the optimal value and the optimal points as functions of the parameters.
pub fn optimize(problem: &Optimization, method: Method, executor: &mut Executor) -> Result<Optimum, Error> {
    let value = problem.objective.nvars();
    if problem.parameters > value || logic::ring_size(&problem.constraint) > value {
        return Err(Error::Malformed(
            "the constraint or the parameters have variables that the objective lacks".into(),
        ));
    }
    let session = &mut Session::new(executor);
    let has_value = |nvars| {
        let gap = RationalPoly::variable(nvars, value) - widened(&problem.objective, nvars);
        logic::atom(&gap.cleared(), Relation::Equal.into())
    };
    let (reaches, nvars) = match &problem.helpers {
        (helpers, _) if helpers.is_empty() => {
            let (constraint, nvars) = logic::prepared(&problem.constraint, value + 2);
            (logic::all([constraint, has_value(nvars)]), nvars)
        }
        (helpers, definitions) => {
            let defined = exists(helpers, Formula::And(vec![definitions.clone(), has_value(value + 2)]));
            logic::prepared(&Formula::And(vec![problem.constraint.clone(), defined]), value + 2)
        }
    };
    let parameters: Vec<usize> = (0..problem.parameters).collect();
    let mut decisions = logic::free_variables(&reaches);
    decisions.retain(|variable| (problem.parameters..value).contains(variable));
    let decisions: Vec<usize> = decisions.into_iter().collect();

    let mut reachable = logic::simplify(&exists(&decisions, reaches.clone()));
    let mut plain_optimum = None;
    if method == Method::Plain {
        reachable = without_quantifiers(session, reachable, nvars)?;
        plain_optimum = Some(without_quantifiers(session, unbeaten(&reachable, value, nvars, problem.sense), nvars)?);
    }
    let plain_cells = session.work.cells;
    let blocks = vec![parameters.clone(), vec![value]];
    let question = Question { formula: reachable, nvars, blocks, sense: Some(problem.sense) };
    let Decomposition { tree, levels, .. } = question.decompose(session)?;
    let tree = tree.merged(session)?;
    let function = ValueFunction { tree, levels: Levels { nvars: value + 1, ..levels }, sense: problem.sense };
    let hint = resized_hint(&question.formula, value);
    let (optimum, cells) = match plain_optimum {
        Some(optimum) => (resized(&optimum, value + 1), plain_cells),
        None => (describe(session, &function.graph(true), &function.levels, &hint)?, session.work.cells),
    };

    let optimal = logic::simplify(&exists(&[value], logic::all([reaches, resized(&optimum, nvars)])));
    let singletons = function.levels.order[..parameters.len()].iter().chain(&decisions).map(|&variable| vec![variable]);
    let (optimizer, found) =
        Question { formula: optimal, nvars, blocks: singletons.collect(), sense: None }.answer(session)?;
    let optimizer_cells = match found {
        Some(found) => {
            Some(cells::true_cells(&found.tree.merged(session)?, &Levels { nvars: value + 1, ..found.levels }))
        }
        None => None,
    };
    let mut describe = |tree: Tree| -> Result<Formula, Stop> { describe(session, &tree, &function.levels, &hint) };
    Ok(Optimum {
        pieces: function.pieces(),
        optimum,
        not_attained: describe(function.graph(false))?,
        infeasible: describe(function.constant_part(false))?,
        unbounded: describe(function.constant_part(true))?,
        optimizer: resized(&optimizer, value + 1),
        optimizer_cells,
        cells,
    })
}

/// The atoms in the problem's own variables.
fn resized_hint(formula: &Formula, value: usize) -> Formula {
    let own = |(poly, _): &(&Poly, Relation)| poly.main_variable().is_some_and(|main| main <= value);
    logic::all(
        logic::atoms(formula)
            .into_iter()
            .filter(own)
            .map(|(poly, relation)| Formula::Atom(poly.resized(value + 1), relation)),
    )
}

pub(crate) fn exists(variables: &[usize], body: Formula) -> Formula {
    if variables.is_empty() { body } else { Formula::Quantified(Quantifier::Exists, variables.to_vec(), body.into()) }
}

pub(crate) fn widened(poly: &RationalPoly, nvars: usize) -> RationalPoly {
    RationalPoly::new(poly.content(), poly.primitive().resized(nvars))
}

/// `ψ(value) ∧ ¬∃ rival (ψ(rival) ∧ rival is better)`, where the rival is the variable after the value.
fn unbeaten(reachable: &Formula, value: usize, nvars: usize, sense: Sense) -> Formula {
    let rival = value + 1;
    let targets: Vec<_> = (0..nvars).map(|variable| Some(if variable == value { rival } else { variable })).collect();
    let rival_reachable =
        logic::map_atoms(reachable, &mut |poly, signs| logic::atom(&poly.renamed(nvars, &targets), signs));
    let relation = if sense == Sense::Minimize { Relation::Less } else { Relation::Greater };
    let better = logic::atom(&(Poly::variable(nvars, rival) - Poly::variable(nvars, value)), relation.into());
    logic::simplify(&logic::all([
        reachable.clone(),
        logic::negated(&exists(&[rival], logic::all([rival_reachable, better]))),
    ]))
}

/// The values that can be reached or bettered, over the parameters. The value is the last level.
pub(crate) struct ValueFunction {
    pub tree: Tree,
    pub levels: Levels,
    pub sense: Sense,
}

impl ValueFunction {
    pub fn value_level(&self) -> usize {
        self.levels.order.len() - 1
    }

    /// Where a stack's values begin, and whether that value is attained.
    fn edge<'a>(&self, stack: &'a Tree) -> Option<(&'a Boundary, bool)> {
        let Tree::Split { branches, .. } = stack else { return None };
        branches[0].end.as_ref().map(|end| (end, end.inclusive == (self.sense == Sense::Maximize)))
    }

    /// The graph of the best value, where it is attained or where it is not.
    pub fn graph(&self, attained: bool) -> Tree {
        self.tree.map_from(self.value_level(), &|stack| match self.edge(stack) {
            Some((edge, reached)) if reached == attained => {
                let [start, end] = [false, true].map(|inclusive| Boundary { inclusive, ..edge.clone() });
                Tree::between(self.value_level(), Some(&start), Some(&end), Tree::Leaf(true))
            }
            _ => Tree::Leaf(false),
        })
    }

    /// The parameters for which every value is reached or bettered, or none.
    pub fn constant_part(&self, every: bool) -> Tree {
        self.tree.map_from(self.value_level(), &|stack| Tree::Leaf(stack.truth() == Some(every)))
    }

    pub fn pieces(&self) -> Vec<Piece> {
        let extremum = |stack: &Tree| match self.edge(stack) {
            Some((edge, true)) => Extremum::Attained(RootFunction::new(edge, &self.levels)),
            Some((edge, false)) => Extremum::Approached(RootFunction::new(edge, &self.levels)),
            None if stack.truth() == Some(true) => Extremum::Unbounded,
            None => Extremum::Infeasible,
        };
        let parts = cells::parts(&self.tree, self.value_level());
        parts
            .into_iter()
            .map(|(path, stack)| Piece { region: path.ranges(&self.levels), extremum: extremum(stack) })
            .collect()
    }
}
