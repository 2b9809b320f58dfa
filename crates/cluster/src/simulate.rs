//! Replaying a trace through the real scheduler, on any number of workers and any network.
//!
//! Jobs take their recorded times. The master is one processor, which pays the recorded times for the solver's own
//! work and for each message. Its link carries one message at a time in each direction.
//!
//! Dependencies come from the order of the solver's calls. What it did after taking a result needs that result, and
//! needs the result's whole batch if it was the batch's last. Closing a queue needs all that came before.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, VecDeque};
use std::ops::Range;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::Policy;
use crate::schedule::{Action, Scheduler};
use crate::trace::{Call, Trace};

/// The size of a message without its payload.
const ENVELOPE_BYTES: u64 = 40;
/// The master's time to wake, take one message from MPI and run the scheduler, which a trace does not record.
/// `scripts/measure-runtime.py` measures it.
const RECEIVE_SECONDS: f64 = 8e-6;

/// The connection between the master and the workers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Network {
    /// Seconds from sending a message until its receiver is awake and has it.
    pub latency_s: f64,
    /// Bytes a second.
    pub bandwidth: f64,
}

/// Ranks on one machine.
impl Default for Network {
    fn default() -> Network {
        Network { latency_s: 20e-6, bandwidth: 5e9 }
    }
}

/// A simulated run.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Simulation {
    pub wall_s: f64,
    /// The master's work: the solver's, and the runtime's.
    pub master_s: f64,
    /// The workers' work, in all.
    pub busy_s: f64,
    pub jobs: u64,
    pub messages: u64,
    pub bytes: u64,
    /// The trace as it would have been recorded.
    #[serde(skip)]
    pub trace: Trace,
}

/// Replays `trace` under `policy`, with one worker at least.
pub fn simulate(trace: &Trace, policy: Policy, network: Network) -> Simulation {
    let policy = Policy { workers: policy.workers.max(1), ..policy };
    let mut replay = Replay::new(trace, policy, network);
    let mut first = 0;
    for queue in trace.steps.split_inclusive(|step| step.call == Call::Close) {
        replay.run_queue(first..first + queue.len());
        first += queue.len();
    }
    let mut result = replay.result;
    (result.wall_s, result.trace.wall_s) = (replay.now, replay.now);
    result
}

/// The seconds that the recorded work takes on one processor with no messages: the base of a speed-up.
pub fn sequential_seconds(trace: &Trace) -> f64 {
    let taken: BTreeSet<usize> = trace.steps.iter().filter_map(|step| step.after).collect();
    let jobs: f64 = taken.into_iter().map(|job| trace.jobs[job].seconds - trace.jobs[job].setup_s).sum();
    jobs + trace.master_work().map(|work| work.1).sum::<f64>()
}

enum Event {
    Orders(Vec<usize>),
    Recall(Vec<usize>),
    Cancel(usize),
    JobEnds(usize),
    /// At the master: the job has ended, perhaps with a result.
    Finished(usize, bool),
    Withdrawn(Vec<usize>),
}

#[derive(Default)]
struct Worker {
    waiting: VecDeque<usize>,
    /// The job, and when it started.
    running: Option<(usize, f64)>,
    contexts_sent: FxHashSet<usize>,
    contexts_decoded: FxHashSet<usize>,
}

#[derive(Clone, Default)]
struct JobState {
    context: usize,
    batch: Range<usize>,
    seconds: f64,
    /// Whether the recorded solver took its result.
    needed: bool,
    cancelled: bool,
}

struct Replay<'a> {
    trace: &'a Trace,
    network: Network,
    scheduler: Scheduler,
    jobs: Vec<JobState>,
    /// The jobs that each step submits.
    batches: Vec<Range<usize>>,
    /// A worker's time to decode each context.
    setup_s: Vec<f64>,
    encoded: Vec<bool>,
    workers: Vec<Worker>,
    /// By time, and then in the order of their making. Times are never negative, so their bits sort as they do.
    events: BTreeMap<(u64, u64), (usize, Event)>,
    events_made: u64,
    /// The master's clock, and when its link is next free outwards and inwards.
    now: f64,
    link_free: [f64; 2],
    ready: VecDeque<usize>,
    result: Simulation,
}

impl<'a> Replay<'a> {
    fn new(trace: &'a Trace, policy: Policy, network: Network) -> Replay<'a> {
        let (mut jobs, mut batches) = (Vec::<JobState>::new(), Vec::new());
        let mut setup_s = vec![0.0; trace.contexts.len()];
        for step in &trace.steps {
            if let Some(job) = step.after {
                jobs[job].needed = true;
            }
            let first = jobs.len();
            if let Call::Submit { context, jobs: count, .. } = step.call {
                let records = &trace.jobs[first..first + count];
                let complete = records.iter().filter(|job| job.complete);
                let (time, cost) = complete.fold((0.0, 0.0), |sum, job| (sum.0 + job.seconds, sum.1 + job.cost));
                for job in records {
                    // A job that was cut short is taken to run at the rate of the rest of its batch.
                    let estimate = if job.complete || cost <= 0.0 { 0.0 } else { (job.cost / cost * time).min(1e9) };
                    let seconds = (job.seconds - job.setup_s).max(estimate).max(0.0);
                    jobs.push(JobState { context, batch: first..first + count, seconds, ..JobState::default() });
                    setup_s[context] = job.setup_s.max(setup_s[context]);
                }
            }
            batches.push(first..jobs.len());
        }
        let mut replayed = Trace { policy, simulated: true, ..trace.clone() };
        replayed.jobs.iter_mut().for_each(|job| job.worker = None);
        Replay {
            trace,
            network,
            scheduler: Scheduler::new(policy),
            jobs,
            batches,
            encoded: vec![false; setup_s.len()],
            setup_s,
            workers: (0..policy.workers).map(|_| Worker::default()).collect(),
            events: BTreeMap::new(),
            events_made: 0,
            now: 0.0,
            link_free: [0.0; 2],
            ready: VecDeque::new(),
            result: Simulation {
                wall_s: 0.0,
                master_s: 0.0,
                busy_s: 0.0,
                jobs: 0,
                messages: 0,
                bytes: 0,
                trace: replayed,
            },
        }
    }

    /// For each step of a queue, how many results it lacks; and for each result, the steps that need it.
    fn dependencies(&self, steps: Range<usize>) -> (Vec<usize>, BTreeMap<usize, Vec<usize>>) {
        let mut last_of_batch = BTreeMap::new();
        for job in self.trace.steps[steps.clone()].iter().filter_map(|step| step.after) {
            last_of_batch.insert(self.jobs[job].batch.start, job);
        }
        let mut dependants: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        let count_needs = |step: usize| {
            let Some(job) = self.trace.steps[step].after else { return 0 };
            let batch = self.jobs[job].batch.clone();
            let needs = if last_of_batch[&batch.start] == job { batch } else { job..job + 1 };
            needs.filter(|&job| self.jobs[job].needed).map(|job| dependants.entry(job).or_default().push(step)).count()
        };
        (steps.map(count_needs).collect(), dependants)
    }

    fn run_queue(&mut self, steps: Range<usize>) {
        let (mut missing, mut dependants) = self.dependencies(steps.clone());
        let last = steps.end - 1;
        let mut runnable: BinaryHeap<_> =
            (steps.start..last).filter(|step| missing[step - steps.start] == 0).map(Reverse).collect();
        let mut left = last - steps.start;
        while left > 0 || missing[last - steps.start] > 0 {
            if let Some(Reverse(step)) = runnable.pop() {
                self.run_step(step);
                left -= 1;
                continue;
            }
            // Only a forged trace, whose steps wait for each other, runs dry.
            let Some(job) = self.next_result() else { break };
            for step in dependants.remove(&job).unwrap_or_default() {
                missing[step - steps.start] -= 1;
                if missing[step - steps.start] == 0 && step != last {
                    runnable.push(Reverse(step));
                }
            }
        }
        self.run_step(last);
        for job in self.batches[steps.start].start..self.batches[last].end {
            self.cancel(job);
        }
        self.ready.clear();
    }

    fn work(&mut self, seconds: f64) {
        self.now += seconds;
        self.result.master_s += seconds;
    }

    fn run_step(&mut self, index: usize) {
        let step = &self.trace.steps[index];
        self.result.trace.steps[index].start_s = self.now;
        self.work(step.seconds);
        match &step.call {
            Call::Submit { kind, context, in_order, .. } => {
                if !std::mem::replace(&mut self.encoded[*context], true) {
                    self.work(self.trace.contexts[*context].encode_s);
                }
                let wanted = self.batches[index].clone().filter(|&job| !self.jobs[job].cancelled);
                let batch: Vec<_> = wanted.map(|job| (job as u64, self.trace.jobs[job].cost)).collect();
                self.scheduler.submit(kind, &batch, *in_order, self.now);
                self.dispatch();
            }
            Call::Cancel(job) => self.cancel(*job),
            Call::Wait | Call::Close => {}
        }
    }

    fn cancel(&mut self, job: usize) {
        self.jobs[job].cancelled = true;
        if let Some(worker) = self.scheduler.cancel(job as u64) {
            self.post(self.now, worker, 0, Event::Cancel(job));
        }
    }

    fn next_result(&mut self) -> Option<usize> {
        loop {
            while let Some(entry) = self.events.first_entry().filter(|entry| entry.key().0 <= self.now.to_bits()) {
                let ((time, _), (worker, event)) = entry.remove_entry();
                self.happen(f64::from_bits(time), worker, event);
            }
            self.dispatch();
            if let Some(job) = self.ready.pop_front() {
                self.work(self.trace.jobs[job].receive_s);
                return Some(job);
            }
            self.now = self.now.max(f64::from_bits(self.events.first_key_value()?.0.0));
        }
    }

    fn dispatch(&mut self) {
        let indexes = |jobs: Vec<u64>| jobs.into_iter().map(|job| job as usize).collect::<Vec<_>>();
        while let Some(action) = self.scheduler.next_action(self.now) {
            match action {
                Action::Send { worker, jobs } => {
                    let (jobs, mut bytes) = (indexes(jobs), 0);
                    for &job in &jobs {
                        let (record, context) = (&self.trace.jobs[job], self.jobs[job].context);
                        self.work(record.send_s);
                        bytes += record.input_bytes;
                        if self.workers[worker].contexts_sent.insert(context) {
                            bytes += self.trace.contexts[context].bytes;
                        }
                    }
                    self.post(self.now, worker, bytes, Event::Orders(jobs));
                }
                Action::Recall { worker, jobs } => self.post(self.now, worker, 0, Event::Recall(indexes(jobs))),
            }
        }
    }

    /// Sends a message to or from a worker.
    fn post(&mut self, time: f64, worker: usize, payload_bytes: u64, event: Event) {
        let bytes = payload_bytes + ENVELOPE_BYTES;
        let link = &mut self.link_free[usize::from(matches!(event, Event::Finished(..) | Event::Withdrawn(_)))];
        *link = link.max(time) + bytes as f64 / self.network.bandwidth;
        let arrival = *link + self.network.latency_s;
        self.result.messages += 1;
        self.result.bytes += bytes;
        self.plan(arrival, worker, event);
    }

    fn plan(&mut self, time: f64, worker: usize, event: Event) {
        self.events_made += 1;
        self.events.insert((time.to_bits(), self.events_made), (worker, event));
    }

    fn happen(&mut self, time: f64, worker: usize, event: Event) {
        let running = self.workers[worker].running.map(|(job, _)| job);
        match event {
            Event::Orders(jobs) => self.workers[worker].waiting.extend(jobs),
            Event::Recall(jobs) => self.withdraw(time, worker, &jobs),
            Event::Cancel(job) if running == Some(job) => self.end_job(time, worker, false),
            Event::Cancel(job) => self.withdraw(time, worker, &[job]),
            Event::JobEnds(job) if running == Some(job) => self.end_job(time, worker, true),
            Event::JobEnds(_) => {}
            Event::Finished(job, complete) => {
                self.work(RECEIVE_SECONDS);
                self.scheduler.finished(worker, job as u64, complete.then_some(self.jobs[job].seconds), self.now);
                if complete && !self.jobs[job].cancelled {
                    self.ready.push_back(job);
                }
            }
            Event::Withdrawn(jobs) => {
                self.work(RECEIVE_SECONDS);
                jobs.into_iter().for_each(|job| self.scheduler.withdrawn(worker, job as u64, self.now));
            }
        }
        let state = &mut self.workers[worker];
        if state.running.is_none()
            && let Some(job) = state.waiting.pop_front()
        {
            let context = self.jobs[job].context;
            let setup = if state.contexts_decoded.insert(context) { self.setup_s[context] } else { 0.0 };
            state.running = Some((job, time));
            self.plan(time + setup + self.jobs[job].seconds, worker, Event::JobEnds(job));
        }
    }

    fn withdraw(&mut self, time: f64, worker: usize, jobs: &[usize]) {
        let waiting = &mut self.workers[worker].waiting;
        let removed: Vec<usize> = waiting.iter().copied().filter(|job| jobs.contains(job)).collect();
        waiting.retain(|job| !removed.contains(job));
        if !removed.is_empty() {
            let recalled = removed.iter().filter(|&&job| !self.jobs[job].cancelled);
            let bytes = recalled.map(|&job| self.trace.jobs[job].input_bytes).sum();
            self.post(time, worker, bytes, Event::Withdrawn(removed));
        }
    }

    fn end_job(&mut self, time: f64, worker: usize, complete: bool) {
        let Some((job, start)) = self.workers[worker].running.take() else { return };
        self.result.jobs += 1;
        self.result.busy_s += time - start;
        let record = &mut self.result.trace.jobs[job];
        (record.worker, record.start_s, record.seconds, record.complete) =
            (Some(worker + 1), start, time - start, complete);
        let bytes = if complete { record.output_bytes } else { 0 };
        self.post(time, worker, bytes, Event::Finished(job, complete));
    }
}
