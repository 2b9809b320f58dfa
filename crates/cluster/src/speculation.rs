//! Ordered speculation: candidates run ahead on the workers, and their results are taken in order.
//!
//! The taker stops at the first result that serves, so its answer is that of a sequential run. What runs ahead, and what
//! waits on the master, is bounded. A candidate is one job, or a future with rounds of jobs of its own.

use std::collections::VecDeque;
use std::rc::Rc;

use crate::scope::{Arrivals, Candidate};
use crate::{Child, Error, Job, OpenScope, Scope, Shared, Task, Ticket};

/// How far a [`Speculation`] runs ahead of the result that is waited for.
#[derive(Clone, Copy, Debug)]
pub struct Lookahead {
    /// The most candidates that are started and have no result yet.
    pub running: usize,
    /// The most candidates that are started and not taken, finished or not.
    pub held: usize,
    /// So many of the first jobs are needed in any case. They go out at once, for the schedule to deal.
    pub certain: usize,
    /// For a stream: whatever the workers, no more are held than this, or than a quarter of those taken.
    pub limit: Option<usize>,
}

/// What the results that run ahead may take of the master's memory.
const BYTES_AHEAD: usize = 12 << 20;
/// Two workers need this many jobs to stay busy.
const LEAST_LIMIT: usize = 4;

impl Lookahead {
    /// Every candidate starts at once.
    pub const ALL: Self = Self::of_running(usize::MAX);

    /// A job for each worker. One that finishes early makes room for the next, up to twice as far.
    pub fn of_workers(workers: usize) -> Self {
        Self { held: 2 * workers.max(1), ..Self::of_running(workers) }
    }

    /// For a long or endless sequence whose results have about this many bytes: two jobs a worker, within a fixed memory.
    pub fn of_stream(workers: usize, result_bytes: usize) -> Self {
        Self { limit: Some((BYTES_AHEAD / result_bytes.max(1)).max(LEAST_LIMIT)), ..Self::of_jobs(2 * workers) }
    }

    /// At most this many candidates are started and not taken.
    pub fn of_jobs(jobs: usize) -> Self {
        Self { held: jobs.max(1), ..Self::of_running(jobs) }
    }

    /// At most this many candidates run at once, however many results wait to be taken.
    pub const fn of_running(running: usize) -> Self {
        Self { running: if running == 0 { 1 } else { running }, held: usize::MAX, certain: 0, limit: None }
    }

    /// The most candidates that are held once so many results are taken.
    pub fn held_after(&self, taken: usize) -> usize {
        self.limit.map_or(self.held, |limit| self.held.min(grown_limit(limit, taken)))
    }
}

/// A stream's limit once so many results are taken.
pub(crate) fn grown_limit(limit: usize, taken: usize) -> usize {
    limit.max(taken / 4)
}

/// Starts up to so many more candidates.
type Start<'a, C> = Box<dyn FnMut(usize) -> Vec<C> + 'a>;
type Test<'a, T> = Box<dyn Fn(&T) -> bool + 'a>;

/// The results of a sequence of candidates, in its order. Dropping it cancels what ran ahead.
pub struct Speculation<'a, C: Candidate> {
    scope: Scope,
    /// `None` once a last result has come.
    start: Option<Start<'a, C>>,
    lookahead: Lookahead,
    is_last: Test<'a, C::Output>,
    /// The candidates that are started and not taken, each with whether its result has come.
    held: VecDeque<(C, bool)>,
    running: usize,
    taken: usize,
    arrivals: Rc<Arrivals>,
}

impl<'a, J: Job> Speculation<'a, Ticket<J>> {
    /// One job for each task. The sequence may be endless.
    pub fn of_jobs(
        scope: &Scope,
        context: &Shared<J::Context>,
        tasks: impl IntoIterator<Item = Task<J::Input>, IntoIter: 'a>,
        lookahead: Lookahead,
    ) -> Self {
        let mut tasks = tasks.into_iter();
        if let Some(limit) = lookahead.limit {
            scope.note_stream(limit, tasks.size_hint().1);
        }
        let certain = scope.submit(context, tasks.by_ref().take(lookahead.certain).collect());
        let inner = scope.clone();
        let context = context.clone();
        let start = move |count| inner.submit_in_order(&context, tasks.by_ref().take(count).collect());
        let mut speculation = Self::new(scope, lookahead, start);
        speculation.hold(certain);
        speculation
    }
}

impl<'a, T: 'static> Speculation<'a, Child<T>> {
    /// Each future runs beside the caller. The sequence may be endless.
    pub fn of_futures(
        scope: &Scope,
        futures: impl IntoIterator<Item: Future<Output = T> + 'static, IntoIter: 'a>,
        lookahead: Lookahead,
    ) -> Self {
        let inner = scope.clone();
        let mut futures = futures.into_iter();
        Self::new(scope, lookahead, move |count| futures.by_ref().take(count).map(|each| inner.spawn(each)).collect())
    }
}

impl<'a, C: Candidate> Speculation<'a, C> {
    fn new(scope: &Scope, lookahead: Lookahead, start: impl FnMut(usize) -> Vec<C> + 'a) -> Self {
        Self {
            scope: scope.clone(),
            start: Some(Box::new(start)),
            lookahead,
            is_last: Box::new(|_| false),
            held: VecDeque::new(),
            running: 0,
            taken: 0,
            arrivals: Rc::default(),
        }
    }

    /// Ends the sequence at the first result that `is_last`. Later candidates are cancelled as soon as it comes.
    pub fn until(self, is_last: impl Fn(&C::Output) -> bool + 'a) -> Self {
        Self { is_last: Box::new(is_last), ..self }
    }

    /// Changes how far it runs ahead from now on.
    pub fn set_lookahead(&mut self, lookahead: Lookahead) {
        self.lookahead = lookahead;
    }

    /// The next candidate's result; `None` after the last.
    pub async fn next(&mut self) -> Option<C::Output> {
        self.note_arrivals();
        loop {
            self.start_more();
            if self.held.is_empty() {
                return None;
            }
            if !self.held[0].1 {
                self.scope.arrival(&self.arrivals).await;
            }
            if let Some(output) = self.next_if_ready() {
                return Some(output);
            }
        }
    }

    /// The next candidate's result, if it has come. This starts no more candidates.
    pub fn next_if_ready(&mut self) -> Option<C::Output> {
        self.note_arrivals();
        self.held.front().filter(|(_, has_come)| *has_come)?;
        let (candidate, _) = self.held.pop_front()?;
        self.taken += 1;
        Some(candidate.into_output())
    }

    /// All the results that are left.
    pub async fn collect(mut self) -> Vec<C::Output> {
        let mut outputs = Vec::new();
        while let Some(output) = self.next().await {
            outputs.push(output);
        }
        outputs
    }

    fn start_more(&mut self) {
        let may_run = self.lookahead.running.saturating_sub(self.running);
        let room = may_run.min(self.lookahead.held_after(self.taken).saturating_sub(self.held.len()));
        if let Some(start) = self.start.as_mut().filter(|_| room > 0) {
            let started = start(room);
            self.hold(started);
        }
    }

    fn hold(&mut self, started: Vec<C>) {
        for candidate in started {
            candidate.report_to(&self.arrivals, self.taken + self.held.len());
            self.held.push_back((candidate, false));
            self.running += 1;
        }
    }

    fn note_arrivals(&mut self) {
        for number in self.arrivals.take() {
            let place = number - self.taken;
            // A candidate after a last result is no longer held.
            let Some((candidate, has_come)) = self.held.get_mut(place) else { continue };
            *has_come = true;
            self.running -= 1;
            if candidate.has_output(&self.is_last) {
                self.start = None;
                self.running -= self.held.drain(place + 1..).filter(|(_, has_come)| !has_come).count();
            }
        }
    }
}

/// A [`Speculation`] of jobs in a scope of its own, for code that is no future.
pub struct BlockingSpeculation<'a, J: Job> {
    speculation: Speculation<'a, Ticket<J>>,
    open: OpenScope<'a>,
}

impl<'a, J: Job> BlockingSpeculation<'a, J> {
    pub(crate) fn new(speculation: Speculation<'a, Ticket<J>>, mut open: OpenScope<'a>) -> Self {
        open.flush();
        Self { speculation, open }
    }

    /// As [`Speculation::until`].
    pub fn until(self, is_last: impl Fn(&J::Output) -> bool + 'a) -> Self {
        Self { speculation: self.speculation.until(is_last), open: self.open }
    }

    /// Waits for the next task's result; `None` after the last.
    pub fn next_result(&mut self) -> Result<Option<J::Output>, Error> {
        let output = self.open.wait(self.speculation.next())?;
        self.open.flush();
        Ok(output)
    }
}
