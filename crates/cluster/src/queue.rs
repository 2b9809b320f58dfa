//! Jobs in flight, with their types.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::erased::{Context, Value, unerase};
use crate::{Cancel, Error, Executor, Job, JobId, Task};

/// A context that jobs can be submitted under.
pub struct Shared<J: Job> {
    value: Arc<J::Context>,
    erased: Arc<Context>,
}

impl<J: Job> Clone for Shared<J> {
    fn clone(&self) -> Self {
        Shared { value: self.value.clone(), erased: self.erased.clone() }
    }
}

/// Jobs of one kind in flight. Dropping the queue cancels what is left.
pub struct Queue<'a, J: Job> {
    executor: &'a mut Executor,
    /// The jobs of a bare inline executor, which runs each when its result is asked for.
    waiting: BTreeMap<JobId, (Arc<J::Context>, J::Input)>,
}

impl<'a, J: Job> Queue<'a, J> {
    pub(crate) fn new(executor: &'a mut Executor) -> Self {
        Queue { executor, waiting: BTreeMap::new() }
    }

    /// Makes a context available to jobs. Workers free it after its last job and its last handle are gone.
    pub fn share(&mut self, context: Arc<J::Context>) -> Shared<J> {
        Shared { erased: Context::new(context.clone()), value: context }
    }

    /// Adds a batch of jobs, for the schedule to deal.
    pub fn submit(&mut self, context: &Shared<J>, tasks: Vec<Task<J::Input>>) -> Vec<JobId> {
        self.add(context, tasks, false)
    }

    /// Adds speculative jobs, which are dealt first to last whatever the schedule.
    pub fn submit_in_order(&mut self, context: &Shared<J>, tasks: Vec<Task<J::Input>>) -> Vec<JobId> {
        self.add(context, tasks, true)
    }

    fn add(&mut self, context: &Shared<J>, tasks: Vec<Task<J::Input>>, in_order: bool) -> Vec<JobId> {
        let first = self.executor.next_job;
        self.executor.next_job += tasks.len() as u64;
        let ids: Vec<JobId> = (first..self.executor.next_job).map(JobId).collect();
        match &mut self.executor.master {
            _ if tasks.is_empty() => {}
            Some(master) => {
                let tasks = tasks.into_iter().map(|task| (Box::new(task.input) as Value, task.cost)).collect();
                master.submit(J::KIND, &context.erased, first, tasks, in_order);
            }
            None => {
                for (&id, task) in ids.iter().zip(tasks) {
                    self.waiting.insert(id, (context.value.clone(), task.input));
                }
            }
        }
        ids
    }

    /// Waits for any job to finish. `None` when nothing is pending.
    pub fn next_result(&mut self) -> Result<Option<(JobId, J::Output)>, Error> {
        if let Some(master) = &mut self.executor.master {
            return Ok(master.next_result()?.map(|(job, output)| (JobId(job), unerase(output))));
        }
        let Some((id, (context, input))) = self.waiting.pop_first() else { return Ok(None) };
        self.executor.cancel.check()?;
        Ok(Some((id, J::run(&context, input, &self.executor.cancel)?)))
    }

    /// Cancels a job, queued or running. Its result is never delivered.
    pub fn cancel(&mut self, job: JobId) {
        match &mut self.executor.master {
            Some(master) => master.cancel(job.0),
            None => drop(self.waiting.remove(&job)),
        }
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

impl<J: Job> Drop for Queue<'_, J> {
    fn drop(&mut self) {
        if let Some(master) = &mut self.executor.master {
            master.close();
        }
    }
}
