//! A set of workers, with its schedule and its counters.

use crate::schedule::Scheduler;
use crate::transport::Transport;
use crate::{Policy, TransportKind, WorkerStatistics};

pub(crate) struct Pool {
    pub transport: Box<dyn Transport>,
    pub policy: Policy,
    pub scheduler: Scheduler,
    pub workers: Vec<WorkerStatistics>,
    pub messages: u64,
}

impl Pool {
    pub fn new(transport: Box<dyn Transport>, policy: Policy) -> Pool {
        let workers = vec![WorkerStatistics::default(); policy.workers.max(1)];
        Pool { transport, policy, scheduler: Scheduler::new(policy), workers, messages: 0 }
    }

    pub fn reset(&mut self, policy: Policy) {
        self.workers = vec![WorkerStatistics::default(); policy.workers.max(1)];
        (self.policy, self.scheduler, self.messages) = (policy, Scheduler::new(policy), 0);
    }

    pub fn is_inline(&self) -> bool {
        self.transport.kind() == TransportKind::Inline
    }

    /// How users know a worker: from 1, with 0 for the master.
    pub fn number(&self, worker: usize) -> usize {
        worker + usize::from(!self.is_inline())
    }
}
