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
use crate::error::{Error, Stop};
use crate::laws::{self, Extremum, Law, Piece};
use crate::logic;
use crate::optimize::{Method, ValueFunction, widened};
use crate::qe::resized;
use crate::quadratic::Explicit;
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
    /// The value function. The pieces cover the states, unless a quadratic program has too many, and there are none.
    pub pieces: Vec<Piece>,
    pub value_laws: Vec<Law<Extremum>>,
    /// Each has ranges of the controls.
    pub policy_laws: Vec<Law<Vec<Range>>>,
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
pub fn solve_dynamic_program(program: &DynamicProgram, method: Method, executor: &mut Executor) -> Result<Plan, Error> {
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
    let constraints: Vec<Formula> = constraints.iter().map(|(constraint, _)| resized(constraint, nvars)).collect();
    if method == Method::Auto
        && let Some(stages) = by_active_sets(session, program, &constraints, ring)?
    {
        return Ok(Plan { stages, cells: session.work.cells, ring });
    }

    let slack = RationalPoly::variable(nvars, ring.value) - widened(&program.terminal, nvars);
    let relation = if sense == Sense::Minimize { Relation::GreaterEqual } else { Relation::LessEqual };
    let mut later = vec![logic::atom(&slack.cleared(), relation.into())];
    let (mut recursion, mut solved) = (Recursion::new(ring, sense), Vec::new());
    for (stage, constraint) in program.stages.iter().zip(constraints).rev() {
        let onward: Vec<_> = later.iter().map(|piece| ring.one_stage_later(piece, &stage.cost)).collect();
        let steps = onward.iter().map(|piece| logic::all([constraint.clone(), piece.clone()])).collect();
        let best = recursion.stage(session, steps)?;
        later = best.pieces;
        tracing::info!(stage = program.stages.len() - solved.len(), pieces = later.len(), "solved a stage");
        let function = ValueFunction { tree: best.tree, levels: ring.value_levels(own + 1), sense };
        let optimum = resized(&best.optimum, own + 1);
        solved.push((function, optimum, logic::all([best.optimum, constraint, logic::any(onward)])));
    }
    let (policies, levels, mut stages) = (recursion.into_policies(session)?, ring.policy_levels(own + 1), Vec::new());
    for ((function, optimum, step), policy) in solved.into_iter().zip(policies).rev() {
        stages.push(StagePlan {
            pieces: function.pieces(),
            value_laws: function.laws(session)?,
            policy_laws: laws::of_decisions(session, &policy.tree, &levels, ring.states)?,
            optimum,
            policy: policy.formula,
            policy_cells: cells::true_cells(&policy.tree, &levels),
            step,
        });
    }
    Ok(Plan { stages, cells: session.work.cells, ring })
}

/// Each stage as one program in the controls and states of all stages from it on, if all of those are strictly convex.
fn by_active_sets(
    session: &mut Session,
    program: &DynamicProgram,
    constraints: &[Formula],
    ring: Ring,
) -> Result<Option<Vec<StagePlan>>, Stop> {
    let (states, step, mut plans) = (ring.states, ring.states + ring.controls, Vec::new());
    if !constraints.iter().all(logic::is_quantifier_free) {
        return Ok(None);
    }
    for first in (0..program.stages.len()).rev() {
        let count = program.stages.len() - first;
        let size = states + count * step;
        let later = |stage: usize, nvars: usize| {
            Vec::from_iter((0..nvars).map(|variable| Some(stage * step + variable).filter(|&place| place < size)))
        };
        let moved = |cost: &RationalPoly, stage| cost.renamed(size, &later(stage, cost.nvars()));
        let objective = (0..count).fold(moved(&program.terminal, count), |sum, stage| {
            sum + moved(&program.stages[first + stage].cost, stage)
        });
        let constraint =
            logic::all((0..count).map(|stage| constraints[first + stage].renamed(size, &later(stage, ring.nvars))));
        let decisions: Vec<usize> = (states..size).collect();
        let Some(explicit) =
            Explicit::solve(session, (states, &decisions), (program.sense, &objective), &constraint, ring.value + 1)?
        else {
            return Ok(None);
        };
        let (value_laws, policy_laws) =
            (explicit.value_laws(session)?, explicit.decision_laws(session, &decisions[..ring.controls])?);
        let (policy, policy_cells) = explicit.optimizers(&policy_laws);
        plans.push(StagePlan {
            pieces: Explicit::pieces(&value_laws),
            value_laws,
            policy_laws,
            optimum: explicit.graph(&[]),
            policy,
            policy_cells: policy_cells.unwrap_or_default(),
            step: resized(&explicit.graph(&decisions[..step]), ring.nvars),
        });
    }
    plans.reverse();
    Ok(Some(plans))
}
