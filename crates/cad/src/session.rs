//! The executor of one computation, and the count of its work.

use premas_cluster::Executor;
use serde::{Deserialize, Serialize};

use crate::error::Stop;
use crate::strategy::Strategy;

/// About a millisecond of effort.
pub(crate) const MILLISECOND: u64 = 20_000;

/// Work is counted, never timed, so that every choice made by it is the same on any machine and any workers.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Work {
    pub cells: u64,
    /// In short multiplications.
    pub effort: u64,
}

pub(crate) struct Session<'a> {
    pub executor: &'a mut Executor,
    pub work: Work,
    /// The only strategy to use, if the caller chose one.
    pub strategy: Option<Strategy>,
    /// Whether the routes for special structure are tried.
    pub uses_structure: bool,
    limit: u64,
}

impl<'a> Session<'a> {
    pub fn new(executor: &'a mut Executor) -> Self {
        Self { executor, work: Work::default(), strategy: None, uses_structure: true, limit: u64::MAX }
    }

    /// The effort that may still be spent.
    pub fn allowance(&self) -> u64 {
        if self.limit == u64::MAX { u64::MAX } else { self.limit.saturating_sub(self.work.effort) }
    }

    pub fn spend(&mut self, work: Work) -> Result<(), Stop> {
        self.work.cells += work.cells;
        self.work.effort = self.work.effort.saturating_add(work.effort);
        self.executor.cancel_token().check()?;
        if self.work.effort > self.limit { Err(Stop::Exhausted) } else { Ok(()) }
    }

    pub fn spend_effort(&mut self, effort: u64) -> Result<(), Stop> {
        self.spend(Work { cells: 0, effort })
    }

    /// The result of `step`, unless it needs more than `allowance`.
    pub fn attempt<T>(
        &mut self,
        allowance: u64,
        step: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let (outer, end) = (self.limit, self.work.effort.saturating_add(allowance));
        self.limit = outer.min(end);
        let result = step(self);
        self.limit = outer;
        match result {
            Err(Stop::Exhausted) if end < outer => {
                self.work.effort = end;
                Ok(None)
            }
            other => other.map(Some),
        }
    }
}
