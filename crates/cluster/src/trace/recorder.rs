//! Building a trace while the run goes on.

use rustc_hash::FxHashMap;

use super::{Call, ContextRecord, FORMAT, JobRecord, Step, Trace};
use crate::transport::Timing;
use crate::{Policy, TransportKind, os};

pub(crate) struct Recorder {
    trace: Trace,
    epoch: f64,
    /// The id of the first job recorded.
    first_job: u64,
    /// The index of the open queue's first job.
    queue_start: usize,
    contexts: FxHashMap<u64, usize>,
    last_taken: Option<usize>,
    /// When the runtime last returned to the solver, unless it has been called since.
    returned: Option<f64>,
}

impl Recorder {
    pub fn new(transport: TransportKind, policy: Policy, first_job: u64) -> Recorder {
        let (jobs, contexts, steps) = Default::default();
        let trace = Trace { format: FORMAT, simulated: false, transport, policy, wall_s: 0.0, jobs, contexts, steps };
        let (epoch, contexts) = (os::now(), FxHashMap::default());
        Recorder { trace, epoch, first_job, queue_start: 0, contexts, last_taken: None, returned: Some(epoch) }
    }

    fn index(&self, job: u64) -> Option<usize> {
        job.checked_sub(self.first_job).map(|index| index as usize).filter(|&index| index < self.trace.jobs.len())
    }

    fn step(&mut self, call: Call) {
        let now = os::now();
        let start = self.returned.take().unwrap_or(now);
        self.trace.steps.push(Step { after: self.last_taken, start_s: start - self.epoch, seconds: now - start, call });
    }

    pub fn submit(&mut self, kind: &str, context: u64, costs: impl Iterator<Item = f64>, in_order: bool) {
        let known = self.trace.jobs.len();
        // JSON has no infinity or NaN.
        let record = |cost: f64| JobRecord { cost: if cost.is_finite() { cost } else { 0.0 }, ..JobRecord::default() };
        self.trace.jobs.extend(costs.map(record));
        let context = *self.contexts.entry(context).or_insert_with(|| {
            self.trace.contexts.push(ContextRecord::default());
            self.trace.contexts.len() - 1
        });
        self.step(Call::Submit { kind: kind.into(), context, jobs: self.trace.jobs.len() - known, in_order });
    }

    pub fn wait(&mut self) {
        self.step(Call::Wait);
    }

    pub fn cancel(&mut self, job: u64) {
        if let Some(index) = self.index(job).filter(|&index| index >= self.queue_start) {
            self.step(Call::Cancel(index));
        }
    }

    pub fn close(&mut self) {
        self.step(Call::Close);
        (self.last_taken, self.queue_start) = (None, self.trace.jobs.len());
    }

    /// The runtime returns to the solver, perhaps with a job's result.
    pub fn resume_solver(&mut self, taken: Option<u64>) {
        self.last_taken = taken.and_then(|job| self.index(job)).or(self.last_taken);
        self.returned = Some(os::now());
    }

    pub fn context_encoded(&mut self, context: u64, bytes: u64, encode_s: f64) {
        if let Some(&index) = self.contexts.get(&context) {
            let record = &mut self.trace.contexts[index];
            *record = ContextRecord { bytes, encode_s: record.encode_s + encode_s };
        }
    }

    pub fn update(&mut self, job: u64, change: impl FnOnce(&mut JobRecord)) {
        if let Some(index) = self.index(job) {
            change(&mut self.trace.jobs[index]);
        }
    }

    pub fn finished(&mut self, job: u64, worker: usize, timing: Timing, output_bytes: Option<u64>) {
        let start_s = timing.start - self.epoch;
        self.update(job, |record| {
            (record.worker, record.start_s) = (Some(worker), start_s);
            (record.seconds, record.setup_s) = (timing.end - timing.start, timing.setup);
            (record.complete, record.output_bytes) = (output_bytes.is_some(), output_bytes.unwrap_or(0));
        });
    }

    pub fn into_trace(mut self) -> Trace {
        self.close();
        Trace { wall_s: os::now() - self.epoch, ..self.trace }
    }
}
