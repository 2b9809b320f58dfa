//! The executor of one computation, and the count of its work.

use premas_cluster::{Cancel, Executor};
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

impl Work {
    pub fn add(&mut self, more: Work) {
        (self.cells, self.effort) = (self.cells + more.cells, self.effort.saturating_add(more.effort));
    }

    /// The effort that is left of a limit. Nothing is taken from the highest.
    fn left_of(self, limit: u64) -> u64 {
        if limit == u64::MAX { u64::MAX } else { limit.saturating_sub(self.effort) }
    }
}

/// The work of one of several parts that run side by side, under its own limit.
pub(crate) struct Account {
    pub work: Work,
    pub cancel: Cancel,
    limit: u64,
}

impl Account {
    pub fn new(limit: u64, cancel: Cancel) -> Self {
        Self { work: Work::default(), cancel, limit }
    }

    /// The effort that may still be spent.
    pub fn allowance(&self) -> u64 {
        self.work.left_of(self.limit)
    }

    pub fn spend(&mut self, work: Work) -> Result<(), Stop> {
        self.work.add(work);
        self.cancel.check()?;
        if self.work.effort > self.limit { Err(Stop::Exhausted) } else { Ok(()) }
    }

    pub fn spend_effort(&mut self, effort: u64) -> Result<(), Stop> {
        self.spend(Work { cells: 0, effort })
    }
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
        self.work.left_of(self.limit)
    }

    pub fn spend(&mut self, work: Work) -> Result<(), Stop> {
        self.work.add(work);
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
