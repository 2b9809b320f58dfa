//! Following the optimal steps from one first state.

use premas_algebra::Rational;
use premas_cluster::Executor;
use premas_numeric::real_algebraic::RealAlgebraic;

use super::Plan;
use crate::error::Error;
use crate::logic::Shortcuts;
use crate::order::Heuristic;
use crate::session::Session;
use crate::strategy::Strategy;
use crate::witness::Assignment;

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
