//! Jobs in flight, with their types.

use std::marker::PhantomData;

use crate::dispatch::{Batch, Dispatch};
use crate::erased::unerase;
use crate::{Error, Job, JobId, Shared, Task};

/// Jobs of one kind in flight. Dropping the queue cancels what is left.
pub struct Queue<'a, J: Job> {
    dispatch: Dispatch<'a>,
    kind: PhantomData<fn() -> J>,
}

impl<'a, J: Job> Queue<'a, J> {
    pub(crate) fn new(dispatch: Dispatch<'a>) -> Self {
        Queue { dispatch, kind: PhantomData }
    }

    /// Adds a batch of jobs, for the schedule to deal.
    pub fn submit(&mut self, context: &Shared<J::Context>, tasks: Vec<Task<J::Input>>) -> Vec<JobId> {
        add(&mut self.dispatch, Batch::new::<J>(context, tasks, false))
    }

    /// Adds speculative jobs, which are dealt first to last whatever the schedule.
    pub fn submit_in_order(&mut self, context: &Shared<J::Context>, tasks: Vec<Task<J::Input>>) -> Vec<JobId> {
        add(&mut self.dispatch, Batch::new::<J>(context, tasks, true))
    }

    /// Waits for any job to finish. `None` when nothing is pending.
    pub fn next_result(&mut self) -> Result<Option<(JobId, J::Output)>, Error> {
        Ok(self.dispatch.next_result()?.map(|(job, output)| (JobId(job), unerase(output))))
    }

    /// The seconds of a round trip to the farthest worker, as far as known; 0 if all are on this host.
    pub fn round_trip_s(&self) -> f64 {
        self.dispatch.master.as_ref().map_or(0.0, |master| master.active.scheduler.far_round_trip_s())
    }

    /// Cancels a job, queued or running. Its result is never delivered.
    pub fn cancel(&mut self, job: JobId) {
        self.dispatch.cancel(job.0);
    }
}

fn add(dispatch: &mut Dispatch, batch: Batch) -> Vec<JobId> {
    let first = *dispatch.next_job;
    dispatch.submit(batch);
    (first..*dispatch.next_job).map(JobId).collect()
}
