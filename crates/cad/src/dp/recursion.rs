//! The order in which the stages' subproblems are done.
//!
//! Each stage waits for the best of the next one's values, which is one subproblem. No stage waits for a policy, so the
//! policies lag behind and keep the other workers busy meanwhile.

use premas_algebra::Formula;

use super::ring::Ring;
use super::subproblem::{Best, Found, Policy, Setting, Subproblem};
use crate::error::Stop;
use crate::lifting::Tree;
use crate::sense::Sense;
use crate::session::Session;

/// With fewer pieces a stage is finished at once, and the workers share the cells of each union.
const PIECES_TO_OVERLAP: usize = 8;

pub(super) struct Recursion {
    ring: Ring,
    sense: Sense,
    /// The subproblems that are ready and can wait.
    backlog: Vec<Subproblem>,
    /// The optimum of the stage whose controls are in the backlog, if any are.
    graph: Option<Tree>,
    /// The last stage's first.
    policies: Vec<Policy>,
}

/// The results of one batch of subproblems, apart from a policy.
#[derive(Default)]
struct Batch {
    values: Vec<Tree>,
    best: Option<Best>,
    controls: Vec<Tree>,
}

impl Recursion {
    pub fn new(ring: Ring, sense: Sense) -> Self {
        Self { ring, sense, backlog: Vec::new(), graph: None, policies: Vec::new() }
    }

    /// The value function of one stage more, from the steps into each piece of the next one's.
    pub fn stage(&mut self, session: &mut Session, steps: Vec<Formula>) -> Result<Best, Stop> {
        let overlaps = steps.len() >= PIECES_TO_OVERLAP;
        let values = self.run(session, steps.iter().cloned().map(Subproblem::Values).collect(), None)?.values;
        let best = self.run_backlog(session, Some(Subproblem::Best(values.clone())))?.expect("it was asked for");
        let useful = steps.into_iter().zip(values).filter(|(_, values)| *values != Tree::Leaf(false));
        self.backlog.extend(useful.map(|(step, values)| Subproblem::Controls(step, values)));
        self.graph = Some(best.graph.clone());
        if !overlaps {
            self.catch_up(session)?;
        }
        Ok(best)
    }

    /// A policy for each call of [`Recursion::stage`], in their order.
    pub fn into_policies(mut self, session: &mut Session) -> Result<Vec<Policy>, Stop> {
        self.catch_up(session)?;
        Ok(self.policies)
    }

    fn catch_up(&mut self, session: &mut Session) -> Result<(), Stop> {
        while self.graph.is_some() || !self.backlog.is_empty() {
            self.run_backlog(session, None)?;
        }
        Ok(())
    }

    fn run_backlog(&mut self, session: &mut Session, urgent: Option<Subproblem>) -> Result<Option<Best>, Stop> {
        let (subproblems, graph) = (urgent.into_iter().chain(self.backlog.drain(..)).collect(), self.graph.take());
        let has_controls = graph.is_some();
        let batch = self.run(session, subproblems, graph)?;
        self.backlog.extend(has_controls.then_some(Subproblem::Policy(batch.controls)));
        Ok(batch.best)
    }

    fn run(&mut self, session: &mut Session, subproblems: Vec<Subproblem>, graph: Option<Tree>) -> Result<Batch, Stop> {
        let setting = Setting { ring: self.ring, sense: self.sense, graph: graph.unwrap_or(Tree::Leaf(false)) };
        let mut batch = Batch::default();
        for found in setting.run_all(session, subproblems)? {
            match found {
                Found::Values(tree) => batch.values.push(tree),
                Found::Best(best) => batch.best = Some(best),
                Found::Controls(tree) => batch.controls.push(tree),
                Found::Policy(policy) => self.policies.push(policy),
            }
        }
        Ok(batch)
    }
}
