//! The lowest stack of a decomposition, with its subtrees and its resultants as jobs.
//!
//! Work goes in rounds: one sample from each gap is lifted, then the resultants that these ask for are computed. The
//! rounds depend on the problem alone, so the answer does not depend on the workers.

use std::collections::BTreeSet;

use premas_algebra::Quantifier;
use premas_cluster::{Cancel, Cancelled, Job, Lookahead, Shared, Task};
use premas_numeric::real_algebraic::{Coordinate, Point};
use serde::{Deserialize, Serialize};

use super::covering::{Covering, Gap, Goal};
use super::reason::Verdict;
use super::{Lifter, LiftingProblem, Matrix, Tree};
use crate::error::{Stop, within_job};
use crate::projection::{Operation, project};
use crate::session::{MILLISECOND, Session, Work};

pub(crate) struct Outcome {
    pub tree: Tree,
    /// If the matrix is a run of quantifiers, the coordinates that settled it, as far as they matter.
    pub witness: Vec<Coordinate>,
    pub samples: Vec<(Point, bool)>,
}

/// The set that a problem describes over `base`.
pub(crate) fn decompose(session: &mut Session, mut problem: LiftingProblem, base: &Point) -> Result<Outcome, Stop> {
    let mut lifter = Lifter::over(base, u64::MAX, session.executor.cancel_token());
    let mut witness = Vec::new();
    decide_sentences(session, &mut lifter, &mut problem.matrix, &mut witness)?;
    if let Some(truth) = lifter.peek(&problem.matrix, base.dimension()) {
        return Ok(Outcome { tree: Tree::Leaf(truth), witness, samples: vec![(base.clone(), truth)] });
    }
    let goal = problem.goal_at(base.dimension());
    let verdict = cover(session, &mut lifter, problem, goal)?;
    Ok(Outcome { tree: verdict.tree, witness, samples: lifter.samples })
}

/// Replaces the quantified parts that depend on the base alone by their truth values.
fn decide_sentences(
    session: &mut Session,
    lifter: &mut Lifter,
    matrix: &mut Matrix,
    witness: &mut Vec<Coordinate>,
) -> Result<(), Stop> {
    let known = lifter.point.dimension();
    if lifter.peek(matrix, known).is_some() {
        return Ok(());
    }
    match matrix {
        Matrix::Junction { decisive, parts } => {
            for part in parts {
                decide_sentences(session, lifter, part, &mut Vec::new())?;
                if lifter.peek(part, known) == Some(*decisive) {
                    break;
                }
            }
        }
        Matrix::Iff(left, right) => {
            decide_sentences(session, lifter, left, &mut Vec::new())?;
            decide_sentences(session, lifter, right, &mut Vec::new())?;
        }
        Matrix::Quantified { quantifier, level, body, .. } if *level == known => {
            let body = std::mem::replace(&mut **body, Matrix::Bool(false));
            let verdict = cover(session, lifter, body.into(), Goal::Find(*quantifier == Quantifier::Exists))?;
            (*matrix, *witness) = (Matrix::Bool(verdict.tree == Tree::Leaf(true)), verdict.witness);
        }
        _ => {}
    }
    Ok(())
}

fn cover(session: &mut Session, lifter: &mut Lifter, problem: LiftingProblem, goal: Goal) -> Result<Verdict, Stop> {
    let level = lifter.point.dimension();
    let context = Shared::new(Stack { problem, base: lifter.point.clone(), decisive: goal.decisive() });
    let mut covering = Covering::new(level, goal);
    loop {
        let gaps = covering.gaps(&lifter.frames[level].line);
        if gaps.is_empty() {
            let verdict = lifter.finish(covering);
            session.spend(lifter.take_work())?;
            return Ok(verdict);
        }
        let sample = |gap| {
            lifter.enter(gap);
            lifter.pop()
        };
        let samples: Vec<Coordinate> = gaps.iter().map(sample).collect();
        let mut verdicts = lift_all(session, lifter, &context, &gaps, &samples, goal)?;
        if let Some(mut verdict) = verdicts.pop_if(|verdict| goal.is_settled_by(verdict)) {
            verdict.witness.insert(0, samples[verdicts.len()].clone());
            return Ok(verdict);
        }
        project_all(session, lifter, verdicts.iter().flat_map(|verdict| &verdict.reason.operations).collect())?;
        for ((gap, sample), verdict) in gaps.iter().zip(samples).zip(verdicts) {
            if let Gap::At(_) = gap {
                lifter.enter(gap)
            } else {
                lifter.push(sample, None)
            }
            let mut cell = lifter.cell_around_sample(gap, verdict)?;
            // Nothing is projected from this stack.
            cell.reason.factors.clear();
            covering.add(cell);
            lifter.pop();
        }
        session.spend(lifter.take_work())?;
    }
}

/// The verdicts in order, up to the first that settles the goal. Later subtrees are cancelled.
fn lift_all(
    session: &mut Session,
    lifter: &mut Lifter,
    context: &Shared<Stack>,
    gaps: &[Gap],
    samples: &[Coordinate],
    goal: Goal,
) -> Result<Vec<Verdict>, Stop> {
    let allowance = session.allowance();
    let task = |(gap, value): (&Gap, &Coordinate)| Task {
        cost: 1.0 + value.complexity().0.pow(2) as f64,
        input: Sample { value: value.clone(), pinned: matches!(gap, Gap::At(_)), allowance },
    };
    let is_certain = goal == Goal::Region && allowance == u64::MAX;
    let lookahead = Lookahead { certain: if is_certain { gaps.len() } else { 0 }, ..Lookahead::of_jobs(gaps.len()) };
    let subtrees = session.executor.speculate::<LiftingJob>(context, gaps.iter().zip(samples).map(task), lookahead);
    let mut subtrees =
        subtrees.until(|(subtree, _)| subtree.as_ref().is_none_or(|subtree| goal.is_settled_by(&subtree.verdict)));
    let (mut verdicts, mut work) = (Vec::new(), Work::default());
    while let Some((subtree, spent)) = subtrees.next_result()? {
        work = Work { cells: work.cells + spent.cells, effort: work.effort.saturating_add(spent.effort) };
        // A subtree is missing only if it used up the allowance, which `spend` then reports.
        let Some(subtree) = subtree else { break };
        lifter.samples.extend(subtree.samples);
        verdicts.push(subtree.verdict);
        if work.effort > allowance {
            break;
        }
    }
    drop(subtrees);
    session.spend(work)?;
    Ok(verdicts)
}

/// Computes the operations that are new. Those too small to be worth a message stay here.
fn project_all(session: &mut Session, lifter: &mut Lifter, operations: BTreeSet<&Operation>) -> Result<(), Stop> {
    let new = operations.into_iter().filter(|operation| !lifter.projected.contains_key(operation));
    let guesses: Vec<(&Operation, u64)> = new.map(|operation| (operation, operation.effort(None))).collect();
    guesses.iter().try_for_each(|&(_, guess)| session.spend_effort(guess))?;
    let mut long = Vec::new();
    for &(operation, guess) in &guesses {
        match operation.recall().or_else(|| (guess < MILLISECOND / 4).then(|| operation.factors())) {
            Some(factors) => drop(lifter.projected.insert(operation.clone(), factors)),
            None => long.push((operation, guess)),
        }
    }
    if !long.is_empty() {
        let found = project(&long, session.executor)?;
        lifter.projected.extend(long.into_iter().map(|(operation, _)| operation.clone()).zip(found));
    }
    let excess = |&(operation, guess): &(&Operation, u64)| {
        operation.effort(Some(&lifter.projected[operation])).saturating_sub(guess)
    };
    guesses.iter().try_for_each(|entry| session.spend_effort(excess(entry)))
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Stack {
    problem: LiftingProblem,
    base: Point,
    decisive: Option<bool>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Sample {
    value: Coordinate,
    /// Whether the sample is a cell by itself.
    pinned: bool,
    allowance: u64,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Subtree {
    verdict: Verdict,
    samples: Vec<(Point, bool)>,
}

/// Lifts everything over one sample of the lowest stack.
pub(crate) struct LiftingJob;

impl Job for LiftingJob {
    const KIND: &'static str = "cad-lift";
    type Context = Stack;
    type Input = Sample;
    type Output = (Option<Subtree>, Work);

    fn run(stack: &Stack, sample: Sample, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        let mut lifter = Lifter::over(&stack.base, sample.allowance, cancel.clone());
        lifter.push_value(sample.value);
        lifter.pinned += usize::from(sample.pinned);
        let verdict = within_job(lifter.descend(&stack.problem, stack.decisive))?;
        let work = lifter.take_work();
        Ok((verdict.map(|verdict| Subtree { verdict, samples: lifter.samples }), work))
    }
}
