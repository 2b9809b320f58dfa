//! Ordered speculation: candidates run ahead on the workers, and their results are taken in order.
//!
//! The taker stops at the first result that serves, so its answer is that of a sequential run. What runs ahead, and what
//! waits on the master, is bounded.

use std::collections::VecDeque;

use crate::{Error, Job, JobId, Queue, Shared, Task};

/// How far a [`Speculation`] runs ahead of the result that is waited for.
#[derive(Clone, Copy, Debug)]
pub struct Lookahead {
    /// The most jobs that are queued or running.
    pub running: usize,
    /// The most jobs that are submitted and not taken, finished or not.
    pub held: usize,
    /// So many of the first tasks are needed in any case. They go out at once, for the schedule to deal.
    pub certain: usize,
    /// Whatever the workers, no more are held than this, or than a quarter of those taken.
    pub limit: usize,
}

/// What the results that run ahead may take of the master's memory.
const BYTES_AHEAD: usize = 12 << 20;
/// Two workers need this many jobs to stay busy.
const LEAST_LIMIT: usize = 4;

impl Lookahead {
    /// A job for each worker. One that finishes early makes room for the next, up to twice as far.
    pub fn of_workers(workers: usize) -> Self {
        Self { running: workers.max(1), held: 2 * workers.max(1), certain: 0, limit: usize::MAX }
    }

    /// For a long or endless sequence whose results have about this many bytes: two jobs a worker, within a fixed memory.
    pub fn of_stream(workers: usize, result_bytes: usize) -> Self {
        Self { limit: (BYTES_AHEAD / result_bytes.max(1)).max(LEAST_LIMIT), ..Self::of_jobs(2 * workers) }
    }

    /// The most jobs that are held once so many results are taken.
    pub fn held_after(&self, taken: usize) -> usize {
        self.held.min(self.limit.max(taken / 4))
    }

    /// At most this many jobs.
    pub fn of_jobs(jobs: usize) -> Self {
        Self { running: jobs.max(1), held: jobs.max(1), certain: 0, limit: usize::MAX }
    }
}

type Test<'a, T> = Box<dyn Fn(&T) -> bool + 'a>;

/// The results of a sequence of tasks, in its order. Dropping it cancels what ran ahead.
pub struct Speculation<'a, J: Job> {
    queue: Queue<'a, J>,
    context: Shared<J::Context>,
    tasks: Box<dyn Iterator<Item = Task<J::Input>> + 'a>,
    lookahead: Lookahead,
    /// Submitted and not taken, by rising id, each with its result once that has come.
    held: VecDeque<(JobId, Option<J::Output>)>,
    running: usize,
    taken: usize,
    is_last: Test<'a, J::Output>,
}

impl<'a, J: Job> Speculation<'a, J> {
    pub(crate) fn new(
        mut queue: Queue<'a, J>,
        context: &Shared<J::Context>,
        mut tasks: impl Iterator<Item = Task<J::Input>> + 'a,
        lookahead: Lookahead,
    ) -> Self {
        if lookahead.limit < usize::MAX {
            queue.note_stream(lookahead.limit, tasks.size_hint().1);
        }
        let certain = queue.submit(context, tasks.by_ref().take(lookahead.certain).collect());
        let (running, held) = (certain.len(), certain.into_iter().map(|job| (job, None)).collect());
        let (tasks, is_last) = (Box::new(tasks), Box::new(|_: &J::Output| false));
        Self { queue, context: context.clone(), tasks, lookahead, held, running, taken: 0, is_last }
    }

    /// Ends the sequence at the first result that `is_last`. Later jobs are cancelled as soon as it comes.
    pub fn until(self, is_last: impl Fn(&J::Output) -> bool + 'a) -> Self {
        Self { is_last: Box::new(is_last), ..self }
    }

    /// The next task's result; `None` after the last.
    pub fn next_result(&mut self) -> Result<Option<J::Output>, Error> {
        loop {
            if let Some(output) = self.next_if_ready() {
                return Ok(Some(output));
            }
            self.submit_more();
            let Some((job, output)) = self.queue.next_result()? else { return Ok(None) };
            let place = self.held.partition_point(|(earlier, _)| *earlier < job);
            debug_assert_eq!(self.held[place].0, job);
            self.running -= 1;
            if (self.is_last)(&output) {
                self.end_after(place);
            }
            self.held[place].1 = Some(output);
        }
    }

    /// The next task's result, if it has come.
    pub fn next_if_ready(&mut self) -> Option<J::Output> {
        let output = self.held.front_mut()?.1.take()?;
        self.held.pop_front();
        self.taken += 1;
        Some(output)
    }

    fn submit_more(&mut self) {
        let (running, held) = (self.lookahead.running, self.lookahead.held_after(self.taken));
        let room = running.saturating_sub(self.running).min(held.saturating_sub(self.held.len()));
        let jobs = self.queue.submit_in_order(&self.context, self.tasks.by_ref().take(room).collect());
        self.running += jobs.len();
        self.held.extend(jobs.into_iter().map(|job| (job, None)));
    }

    fn end_after(&mut self, place: usize) {
        self.tasks = Box::new(std::iter::empty());
        for (job, _) in self.held.drain(place + 1..).filter(|(_, output)| output.is_none()) {
            self.queue.cancel(job);
            self.running -= 1;
        }
    }
}
