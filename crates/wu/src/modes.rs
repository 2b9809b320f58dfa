//! Running the method on an executor: whole runs as jobs (Seq, Prec), or single remainders (Prem, Both).

use std::collections::BTreeMap;

use premas_algebra::{Breakdown, Exact, Poly};
use premas_cluster::{Executor, Job, JobId, Lookahead, Queue, Shared, Task};

use crate::jobs::{PremasJob, Report};
use crate::rung::{Attempt, Ended, Runs, WholeRun, WuProblem};
use crate::search::{Search, Step};
use crate::{Error, Mode};

/// The loop in exact arithmetic. There is one run, so Prec is one job and Both acts as Prem.
pub(crate) fn single_run(problem: WuProblem, mode: Mode, executor: &mut Executor) -> Result<Ended<Poly>, Error> {
    let mut single = SingleRun(None);
    climb::<Exact>(problem, mode, &mut single, executor)?;
    Ok(single.0.expect("the run has ended"))
}

/// Which runs to make, and where their ends go.
pub(crate) trait Climb<P> {
    fn rungs(&self) -> &[u32];
    /// How many of the lowest rungs run whatever happens.
    fn compulsory(&self) -> usize;
    /// How many of the lowest rungs the answer may still depend on.
    fn needed(&self) -> usize;
    fn record(&mut self, rung: usize, ended: Ended<P>);
}

struct SingleRun(Option<Ended<Poly>>);

impl Climb<Poly> for SingleRun {
    fn rungs(&self) -> &[u32] {
        &[0]
    }

    fn compulsory(&self) -> usize {
        1
    }

    fn needed(&self) -> usize {
        1
    }

    fn record(&mut self, _: usize, ended: Ended<Poly>) {
        self.0 = Some(ended);
    }
}

/// Runs Wu's loop on the rungs.
pub(crate) fn climb<A: Runs>(
    problem: WuProblem,
    mode: Mode,
    climb: &mut dyn Climb<A::Poly>,
    executor: &mut Executor,
) -> Result<(), Error> {
    if matches!(mode, Mode::Seq | Mode::Prec) {
        return climb_by_runs::<WholeRun<A>, _>(Shared::new(problem), mode, climb, executor);
    }
    let (starts, queue) = (RungStarts::new(mode, executor), executor.queue());
    ByRemainders::<A> { problem, queue, climb, runs: BTreeMap::new(), owners: BTreeMap::new() }.drive(starts)
}

/// Runs one job a rung.
pub(crate) fn climb_by_runs<J: Job<Input = u32, Output = Ended<P>>, P>(
    context: Shared<J::Context>,
    mode: Mode,
    climb: &mut dyn Climb<P>,
    executor: &mut Executor,
) -> Result<(), Error> {
    let lookahead = match mode {
        Mode::Prec | Mode::Both => {
            Lookahead { certain: climb.compulsory(), ..Lookahead::of_workers(executor.workers()) }
        }
        Mode::Seq | Mode::Prem => Lookahead::of_jobs(1),
    };
    // A ball product costs a fixed part and a part that grows a little faster than the digits.
    let task = |&digits: &u32| Task { input: digits, cost: 150.0 + f64::from(digits).powf(1.1) };
    let tasks: Vec<_> = climb.rungs().iter().map(task).collect();
    let run = |executor: &mut Executor| {
        let (mut runs, mut rung) = (executor.speculate::<J>(&context, tasks, lookahead), 0);
        while rung < climb.needed() {
            climb.record(rung, runs.next_result()?.expect("each rung has a run"));
            rung += 1;
        }
        Ok(())
    };
    if mode == Mode::Seq { executor.on_master(run) } else { run(executor) }
}

/// When to start the next rungs, where a rung is many jobs.
struct RungStarts {
    side_by_side: bool,
    workers: usize,
    started: usize,
}

impl RungStarts {
    fn new(mode: Mode, executor: &Executor) -> Self {
        Self { side_by_side: matches!(mode, Mode::Prec | Mode::Both), workers: executor.workers().max(1), started: 0 }
    }

    /// The compulsory rungs all start at once. Any other may turn out idle, so it waits until a worker has no rung.
    fn next<P>(&mut self, climb: &dyn Climb<P>, running: usize) -> std::ops::Range<usize> {
        let first = self.started;
        self.started = if self.side_by_side && first < climb.compulsory() {
            climb.compulsory()
        } else {
            let width = if self.side_by_side { self.workers } else { 1 };
            (first + width.saturating_sub(running)).min(climb.needed()).max(first)
        };
        first..self.started
    }
}

/// A search that waits for its round.
struct Run<A: Runs> {
    search: Search<A>,
    attempt: Attempt,
    jobs: Vec<JobId>,
    reports: Vec<Option<Report<A::Poly>>>,
    missing: usize,
}

struct ByRemainders<'a, A: Runs> {
    problem: WuProblem,
    queue: Queue<'a, PremasJob<A>>,
    climb: &'a mut dyn Climb<A::Poly>,
    runs: BTreeMap<usize, Run<A>>,
    /// Each job's rung and its place in the round.
    owners: BTreeMap<JobId, (usize, usize)>,
}

impl<A: Runs> ByRemainders<'_, A> {
    fn drive(mut self, mut starts: RungStarts) -> Result<(), Error> {
        loop {
            let rungs = starts.next(self.climb, self.runs.len());
            if rungs.is_empty() {
                let Some((job, report)) = self.queue.next_result()? else { return Ok(()) };
                self.receive(job, report);
            }
            rungs.for_each(|rung| self.start(rung, Attempt::default()));
        }
    }

    fn start(&mut self, rung: usize, attempt: Attempt) {
        if rung < self.climb.needed() {
            match A::start(&self.problem, self.climb.rungs()[rung], attempt) {
                Ok((search, step)) => self.take(rung, attempt, search, Ok(step)),
                Err(breakdown) => self.end(rung, attempt, Err(breakdown)),
            }
        }
    }

    fn take(&mut self, rung: usize, attempt: Attempt, search: Search<A>, step: Result<Step<A>, Breakdown>) {
        match step {
            Ok(Step::Run(round, tasks)) => {
                let jobs = self.queue.submit(&round, tasks);
                self.owners.extend(jobs.iter().enumerate().map(|(place, &job)| (job, (rung, place))));
                let reports = jobs.iter().map(|_| None).collect();
                self.runs.insert(rung, Run { search, attempt, missing: jobs.len(), jobs, reports });
            }
            Ok(Step::Done(outcome)) => self.end(rung, attempt, search.arithmetic().finish(&self.problem, outcome)),
            Err(breakdown) => self.end(rung, attempt, Err(breakdown)),
        }
    }

    fn receive(&mut self, job: JobId, report: Report<A::Poly>) {
        let (rung, place) = self.owners.remove(&job).expect("a job that was submitted");
        let mut run = self.runs.remove(&rung).expect("a rung that is running");
        if report.is_err() {
            // The first breakdown in the round's order counts, as in a sequential run, so earlier jobs go on.
            run.missing -= self.cancel(run.jobs.drain(place + 1..));
            run.reports.truncate(place + 1);
        }
        run.reports[place] = Some(report);
        run.missing -= 1;
        if run.missing > 0 {
            self.runs.insert(rung, run);
        } else {
            let step = run.search.advance(run.reports.into_iter().flatten().collect());
            self.take(rung, run.attempt, run.search, step);
        }
    }

    /// Returns how many of the jobs were still awaited.
    fn cancel(&mut self, jobs: impl IntoIterator<Item = JobId>) -> usize {
        let awaited: Vec<_> = jobs.into_iter().filter(|job| self.owners.remove(job).is_some()).collect();
        awaited.iter().for_each(|&job| self.queue.cancel(job));
        awaited.len()
    }

    fn end(&mut self, rung: usize, attempt: Attempt, ended: Ended<A::Poly>) {
        match attempt.after(ended) {
            Ok(ended) => self.climb.record(rung, ended),
            Err(next) => return self.start(rung, next),
        }
        for run in self.runs.split_off(&self.climb.needed()).into_values() {
            self.cancel(run.jobs);
        }
    }
}
