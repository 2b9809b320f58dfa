//! Dynamic programming: Bellman's recursion, backwards, with exact piecewise value functions.
//!
//! What passes from stage to stage is the set of pairs (state, value) such that some trajectory from the state does
//! as well as the value. That is right also where the optimum is unbounded or not attained.

mod recursion;
mod ring;
mod subproblem;
mod trajectory;

use premas_algebra::{Formula, RationalPoly, Relation};
use premas_cluster::Executor;

use self::recursion::Recursion;
use self::ring::Ring;
use crate::cells::{self, Range};
use crate::error::Error;
use crate::logic;
use crate::optimize::{Piece, ValueFunction, widened};
use crate::qe::resized;
use crate::sense::Sense;
use crate::session::Session;

pub(crate) use self::subproblem::SubproblemJob;
pub use self::trajectory::{Step, Trajectory};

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
    let (mut recursion, mut solved) = (Recursion::new(ring, sense), Vec::new());
    for (stage, (constraint, _)) in program.stages.iter().zip(&constraints).rev() {
        let constraint = resized(constraint, nvars);
        let onward: Vec<_> = later.iter().map(|piece| ring.one_stage_later(piece, &stage.cost)).collect();
        let steps = onward.iter().map(|piece| logic::all([constraint.clone(), piece.clone()])).collect();
        let best = recursion.stage(session, steps)?;
        later = best.pieces;
        tracing::info!(stage = program.stages.len() - solved.len(), pieces = later.len(), "solved a stage");
        let pieces = ValueFunction { tree: best.tree, levels: ring.value_levels(own + 1), sense }.pieces();
        let optimum = resized(&best.optimum, own + 1);
        solved.push((pieces, optimum, logic::all([best.optimum, constraint, logic::any(onward)])));
    }
    let with_policies = solved.into_iter().zip(recursion.into_policies(session)?).rev();
    let stages = with_policies.map(|((pieces, optimum, step), policy)| {
        let policy_cells = cells::true_cells(&policy.tree, &ring.policy_levels(own + 1));
        StagePlan { pieces, optimum, policy: policy.formula, policy_cells, step }
    });
    Ok(Plan { stages: stages.collect(), cells: session.work.cells, ring })
}
