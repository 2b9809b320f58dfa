//! Dynamic programming: Bellman's recursion, backwards, with exact piecewise value functions.
//!
//! What passes from stage to stage is the set of pairs (state, value) such that some trajectory from the state does
//! as well as the value. That is right also where the optimum is unbounded or not attained.

use std::sync::Arc;

use premas_algebra::real_algebraic::{Point, RealAlgebraic};
use premas_algebra::{Formula, Poly, Rational, RationalPoly, Relation};
use premas_cluster::{Cancel, Cancelled, Executor, Job, Task};
use serde::{Deserialize, Serialize};

use crate::cells::{self, Range};
use crate::error::{Error, Stop, within_job};
use crate::lifting::{Matrix, Problem, Tree, decompose};
use crate::logic::{self, Shortcuts};
use crate::optimize::{Piece, Sense, ValueFunction, exists, widened};
use crate::order::Heuristic;
use crate::qe::resized;
use crate::session::{Session, Work};
use crate::solution::{Levels, describe, transcribe};
use crate::strategy::{Question, Strategy};
use crate::witness::Assignment;

/// One stage. Its variables are the states, the controls, and the next states, in this order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stage {
    pub cost: RationalPoly,
    pub constraint: Formula,
}

impl Stage {
    pub fn new(cost: RationalPoly, constraint: Formula) -> Self {
        Self { cost, constraint }
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DynamicProgram {
    pub states: usize,
    pub controls: usize,
    pub sense: Sense,
    /// The first stage first.
    pub stages: Vec<Stage>,
    /// In the states.
    pub terminal: RationalPoly,
}

impl DynamicProgram {
    pub fn new(states: usize, controls: usize, sense: Sense, stages: Vec<Stage>, terminal: RationalPoly) -> Self {
        Self { states, controls, sense, stages, terminal }
    }
}

/// The best way on from one stage. Its polynomials have a stage's variables and then one for the value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StagePlan {
    /// The value function. The pieces cover the states.
    pub pieces: Vec<Piece>,
    /// In the states and the value: the optimum is attained, and is this value.
    pub optimum: Formula,
    /// In the states and the controls: this control is optimal.
    pub policy: Formula,
    pub policy_cells: Vec<Vec<Range>>,
    /// An optimal step: in the states, the value, the controls and the next states.
    step: Formula,
}

/// The result of [`solve_dynamic_program`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The first stage first.
    pub stages: Vec<StagePlan>,
    /// The sample points that were evaluated.
    pub cells: u64,
    ring: Ring,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    pub state: Vec<RealAlgebraic>,
    pub control: Vec<RealAlgebraic>,
    /// The optimal cost from this stage on.
    pub value: RealAlgebraic,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trajectory {
    pub steps: Vec<Step>,
    pub final_state: Vec<RealAlgebraic>,
}

/// The numbering of the variables: states, controls, next states, any others of the input, the value, then the
/// copies of those that a constraint binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Ring {
    states: usize,
    controls: usize,
    value: usize,
    nvars: usize,
}

impl Ring {
    fn next_states(self) -> std::ops::Range<usize> {
        self.states + self.controls..2 * self.states + self.controls
    }

    fn value_levels(self, nvars: usize) -> Levels {
        Levels { order: (0..self.states).chain([self.value]).collect(), nvars }
    }

    fn policy_levels(self, nvars: usize) -> Levels {
        Levels { order: (0..self.states + self.controls).collect(), nvars }
    }

    /// A formula in the state and the value, said of the next state and the value less a stage's cost.
    fn one_stage_later(self, formula: &Formula, cost: &RationalPoly) -> Formula {
        let moved =
            |variable| Some(if variable < self.states { self.next_states().start + variable } else { variable });
        let targets: Vec<_> = (0..self.nvars).map(moved).collect();
        let rest = RationalPoly::variable(self.nvars, self.value) - widened(cost, self.nvars);
        let numerator = rest.primitive().scale(rest.content().numerator());
        let denominator = Poly::constant(self.nvars, rest.content().denominator());
        logic::map_atoms(formula, &mut |poly, signs| {
            logic::atom(
                &poly.renamed(self.nvars, &targets).substitute_fraction(self.value, &numerator, &denominator),
                signs,
            )
        })
    }
}

/// Finds the value function and the policy of every stage.
pub fn solve_dynamic_program(program: &DynamicProgram, executor: &mut Executor) -> Result<Plan, Error> {
    let named = 2 * program.states + program.controls;
    let sizes = program.stages.iter().flat_map(|stage| [stage.cost.nvars(), logic::ring_size(&stage.constraint)]);
    let own = sizes.fold(named.max(program.terminal.nvars()), usize::max);
    let fits = |stage: &Stage| {
        stage.cost.primitive().main_variable().max(logic::free_variables(&stage.constraint).pop_last()) < Some(named)
    };
    if !program.stages.iter().all(fits) || program.terminal.primitive().main_variable() >= Some(program.states) {
        return Err(Error::Malformed(
            "a stage has an unknown variable, or the terminal cost one that is no state".into(),
        ));
    }
    let constraints: Vec<_> = program.stages.iter().map(|stage| logic::prepared(&stage.constraint, own + 1)).collect();
    let nvars = constraints.iter().map(|(_, nvars)| *nvars).fold(own + 1, usize::max);
    let (ring, sense) = (Ring { states: program.states, controls: program.controls, value: own, nvars }, program.sense);
    let session = &mut Session::new(executor);

    let slack = RationalPoly::variable(nvars, ring.value) - widened(&program.terminal, nvars);
    let relation = if sense == Sense::Minimize { Relation::GreaterEqual } else { Relation::LessEqual };
    let mut later = vec![logic::atom(&slack.cleared(), relation.into())];
    let mut stages = Vec::new();
    for (stage, (constraint, _)) in program.stages.iter().zip(&constraints).rev() {
        let constraint = resized(constraint, nvars);
        let onward: Vec<_> = later.iter().map(|piece| ring.one_stage_later(piece, &stage.cost)).collect();
        let moves: Vec<_> = onward.iter().map(|piece| logic::all([constraint.clone(), piece.clone()])).collect();

        let values = run_pieces(session, ring, sense, None, moves.iter().map(|step| (step.clone(), None)).collect())?;
        let tree = union(session, &values, Some((ring.states, sense)))?.merged(session)?;
        let function = ValueFunction { tree, levels: ring.value_levels(own + 1), sense };
        let graph = function.graph(true);
        let optimum = logic::any(piece_formulas(session, &graph, &ring.value_levels(nvars), ring.states)?);
        later = piece_formulas(session, &function.tree, &ring.value_levels(nvars), ring.states)?;

        let useful = moves.into_iter().zip(values).filter(|(_, values)| *values != Tree::Leaf(false));
        let policies =
            run_pieces(session, ring, sense, Some(graph), useful.map(|(step, values)| (step, Some(values))).collect())?;
        let (policy, levels) = (union(session, &policies, None)?.merged(session)?, ring.policy_levels(own + 1));
        tracing::info!(stage = program.stages.len() - stages.len(), pieces = later.len(), "solved a stage");
        stages.push(StagePlan {
            pieces: function.pieces(),
            optimum: resized(&optimum, own + 1),
            policy: logic::any(piece_formulas(session, &policy, &levels, ring.states)?),
            policy_cells: cells::true_cells(&policy, &levels),
            step: logic::all([optimum, constraint, logic::any(onward)]),
        });
    }
    stages.reverse();
    Ok(Plan { stages, cells: session.work.cells, ring })
}

/// A formula for the part of a set over each cell of the first `depth` levels.
fn piece_formulas(session: &mut Session, tree: &Tree, levels: &Levels, depth: usize) -> Result<Vec<Formula>, Stop> {
    let formula = |piece: Tree| match transcribe(&piece, levels) {
        Some(formula) => Ok(logic::simplify(&formula)),
        None => describe(session, &piece, levels, &Formula::Bool(true)),
    };
    let inhabited = cells::parts(tree, depth).into_iter().filter(|(_, part)| **part != Tree::Leaf(false));
    inhabited.map(|(path, part)| path.enclosing(part.clone())).map(formula).collect()
}

fn region(tree: &Tree) -> Matrix {
    Matrix::Region(Arc::new(tree.clone()))
}

/// Equal neighbouring pieces merge.
fn union(session: &mut Session, trees: &[Tree], objective: Option<(usize, Sense)>) -> Result<Tree, Stop> {
    let matrix = Matrix::junction(true, trees.iter().map(region).collect());
    Ok(decompose(session, Problem { matrix, objective, keep_samples: false }, &Point::default())?.tree)
}

fn run_pieces(
    session: &mut Session,
    ring: Ring,
    sense: Sense,
    graph: Option<Tree>,
    pieces: Vec<PieceInput>,
) -> Result<Vec<Tree>, Stop> {
    let context = StageContext { ring, sense, graph };
    if let [only] = &pieces[..] {
        return Ok(vec![context.solve(session, only)?]);
    }
    let tasks = pieces.into_iter().map(|input| Task { cost: logic::size(&input.0) as f64, input }).collect();
    let results = session.executor.map::<PieceJob>(Arc::new(context), tasks)?;
    results.into_iter().map(|(tree, work)| session.spend(work).map(|()| tree)).collect()
}

/// The steps into one piece of the next value function; for a policy, also the values that they reach.
type PieceInput = (Formula, Option<Tree>);

#[derive(Serialize, Deserialize)]
pub(crate) struct StageContext {
    ring: Ring,
    sense: Sense,
    /// The graph of this stage's optimum, once it is known.
    graph: Option<Tree>,
}

impl StageContext {
    /// The values that the steps reach, or the controls of those steps that reach the optimum.
    fn solve(&self, session: &mut Session, (step, values): &PieceInput) -> Result<Tree, Stop> {
        let (ring, value_levels) = (self.ring, self.ring.value_levels(self.ring.nvars));
        let (formula, levels, sense) = match self.graph.as_ref().zip(values.as_ref()) {
            None => (
                exists(&(ring.states..ring.next_states().end).collect::<Vec<_>>(), step.clone()),
                value_levels,
                Some(self.sense),
            ),
            Some((graph, values)) => {
                let matrix = Matrix::junction(false, vec![region(values), region(graph)]);
                let best_here = decompose(session, matrix.into(), &Point::default())?.tree;
                let hidden: Vec<usize> = ring.next_states().chain([ring.value]).collect();
                let cases = piece_formulas(session, &best_here, &value_levels, ring.states)?;
                let cases = cases.into_iter().map(|case| exists(&hidden, logic::all([case, step.clone()])));
                (logic::any(cases), ring.policy_levels(ring.nvars), None)
            }
        };
        let blocks = levels.order.iter().map(|&variable| vec![variable]).collect();
        Ok(Question { formula: logic::simplify(&formula), nvars: ring.nvars, blocks, sense }.decompose(session)?.tree)
    }
}

/// Solves a stage over one piece of the next stage's value function.
pub(crate) struct PieceJob;

impl Job for PieceJob {
    const KIND: &'static str = "dp-piece";
    type Context = StageContext;
    type Input = PieceInput;
    type Output = (Tree, Work);

    fn run(context: &StageContext, piece: PieceInput, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        let mut executor = Executor::inline_under(cancel);
        let mut session = Session::new(&mut executor);
        let tree = within_job(context.solve(&mut session, &piece))?.expect("no allowance was set");
        Ok((tree, session.work))
    }
}

impl Plan {
    /// An optimal trajectory from a first state; `None` if no optimum is attained from there.
    pub fn trajectory(&self, start: &[Rational], executor: &mut Executor) -> Result<Option<Trajectory>, Error> {
        let ring = self.ring;
        if start.len() != ring.states {
            return Err(Error::Malformed(format!("a first state has {} values, not {}", ring.states, start.len())));
        }
        let session = &mut Session::new(executor);
        let mut state: Vec<RealAlgebraic> = start.iter().map(RealAlgebraic::from).collect();
        let mut steps = Vec::new();
        for stage in &self.stages {
            let mut found = Assignment::default();
            state.iter().enumerate().for_each(|(variable, value)| found.set(variable, value));
            if !found.satisfy(session, &stage.step, Strategy::new(Shortcuts::Definitions, Heuristic::Brown))? {
                return Ok(None);
            }
            let control = (ring.states..ring.next_states().start).map(|variable| found.value(variable)).collect();
            let next = ring.next_states().map(|variable| found.value(variable)).collect();
            steps.push(Step { state: std::mem::replace(&mut state, next), control, value: found.value(ring.value) });
        }
        Ok(Some(Trajectory { steps, final_state: state }))
    }
}
