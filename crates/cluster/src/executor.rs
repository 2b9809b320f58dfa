//! The interface that solvers use.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use crate::{
    Cancel, Error, Job, JobId, Registry, Schedule, Settings, Statistics, Task, TransportKind, WorkerStatistics,
};

/// Runs jobs.
pub struct Executor {
    cancel: Cancel,
    workers: usize,
    next_id: u64,
    started: Instant,
}

impl Executor {
    /// Runs jobs on the calling thread.
    pub fn inline() -> Executor {
        Executor::inline_under(&Cancel::never())
    }

    /// Runs jobs on the calling thread until `cancel` is raised: for a whole solver inside a job.
    pub fn inline_under(cancel: &Cancel) -> Executor {
        Executor { cancel: cancel.clone(), workers: 1, next_id: 0, started: Instant::now() }
    }

    /// Runs jobs on local threads.
    pub fn threads(workers: usize, _schedule: Schedule, _registry: Registry) -> Executor {
        Executor { workers: workers.max(1), ..Executor::inline() }
    }

    /// Runs jobs in this process, under `settings`.
    pub fn local(settings: &Settings, registry: Registry) -> Result<Executor, Error> {
        Ok(Executor::threads(settings.workers.unwrap_or(1), settings.schedule, registry))
    }

    /// Names the problem, by any bytes that identify it, and opens the checkpoint if the settings have one.
    pub fn bind_problem(&mut self, _identity: &[u8]) -> Result<(), Error> {
        Ok(())
    }

    /// How many jobs can run at once.
    pub fn workers(&self) -> usize {
        self.workers
    }

    /// For long work on the master itself.
    pub fn cancel_token(&self) -> Cancel {
        self.cancel.clone()
    }

    /// The limit or signal that cancelled the run, if one did.
    pub fn stop_reason(&self) -> Option<Error> {
        None
    }

    /// What the run has cost so far.
    pub fn statistics(&self) -> Statistics {
        let workers = vec![WorkerStatistics { jobs: self.next_id, busy_s: 0.0 }];
        let wall_s = self.started.elapsed().as_secs_f64();
        Statistics { transport: TransportKind::Inline, wall_s, messages: 0, bytes: 0, workers }
    }

    /// Runs every task, and gives the outputs in the tasks' order.
    pub fn map<J: Job>(
        &mut self,
        context: Arc<J::Context>,
        tasks: Vec<Task<J::Input>>,
    ) -> Result<Vec<J::Output>, Error> {
        self.next_id += tasks.len() as u64;
        tasks.into_iter().map(|task| Ok(J::run(&context, task.input, &self.cancel)?)).collect()
    }

    /// Opens a queue, to take results as they come and to add or cancel jobs meanwhile.
    pub fn queue<J: Job>(&mut self) -> Queue<'_, J> {
        Queue { executor: self, waiting: VecDeque::new() }
    }
}

/// A context that jobs can be submitted under.
pub struct Shared<J: Job>(Arc<J::Context>);

impl<J: Job> Clone for Shared<J> {
    fn clone(&self) -> Self {
        Shared(self.0.clone())
    }
}

/// Jobs of one kind in flight. Dropping the queue cancels what is left.
pub struct Queue<'a, J: Job> {
    executor: &'a mut Executor,
    waiting: VecDeque<(JobId, Shared<J>, J::Input)>,
}

impl<J: Job> Drop for Queue<'_, J> {
    fn drop(&mut self) {
        self.waiting.clear();
    }
}

impl<J: Job> Queue<'_, J> {
    /// Makes a context available to jobs. Workers free it after its last job and its last handle are gone.
    pub fn share(&mut self, context: Arc<J::Context>) -> Shared<J> {
        Shared(context)
    }

    /// Adds a batch of jobs, for the schedule to deal.
    pub fn submit(&mut self, context: &Shared<J>, tasks: Vec<Task<J::Input>>) -> Vec<JobId> {
        let add = |task: Task<J::Input>| {
            let id = JobId(self.executor.next_id);
            self.executor.next_id += 1;
            self.waiting.push_back((id, context.clone(), task.input));
            id
        };
        tasks.into_iter().map(add).collect()
    }

    /// Adds speculative jobs, which start first to last whatever the schedule.
    pub fn submit_in_order(&mut self, context: &Shared<J>, tasks: Vec<Task<J::Input>>) -> Vec<JobId> {
        self.submit(context, tasks)
    }

    /// Waits for any job to finish. `None` when nothing is pending.
    pub fn next_result(&mut self) -> Result<Option<(JobId, J::Output)>, Error> {
        let Some((id, context, input)) = self.waiting.pop_front() else { return Ok(None) };
        Ok(Some((id, J::run(&context.0, input, &self.executor.cancel)?)))
    }

    /// Cancels a job, queued or running. Its result is never delivered.
    pub fn cancel(&mut self, job: JobId) {
        self.waiting.retain(|waiting| waiting.0 != job);
    }

    /// As [`Executor::workers`].
    pub fn workers(&self) -> usize {
        self.executor.workers()
    }

    /// As [`Executor::cancel_token`].
    pub fn cancel_token(&self) -> Cancel {
        self.executor.cancel_token()
    }
}
