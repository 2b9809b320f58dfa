//! Where the jobs of a queue or a scope go. They have no types here, so this is compiled once for all kinds.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::erased::{Context, Run, Value, run};
use crate::master::Master;
use crate::{Cancel, Error, Job, Shared, Task};

/// Jobs of one kind with one context.
pub(crate) struct Batch {
    name: &'static str,
    run: Run,
    context: Arc<Context>,
    /// Each input with its predicted cost.
    pub tasks: Vec<(Value, f64)>,
    in_order: bool,
}

impl Batch {
    pub fn new<J: Job>(context: &Shared<J::Context>, given: Vec<Task<J::Input>>, in_order: bool) -> Self {
        let mut tasks = Vec::with_capacity(given.len());
        for task in given {
            tasks.push((Box::new(task.input) as Value, task.cost));
        }
        Self { name: J::KIND, run: run::<J>, context: context.erased.clone(), tasks, in_order }
    }
}

/// Jobs in flight. Dropping this cancels what is left.
pub(crate) struct Dispatch<'a> {
    /// `None` under a bare inline executor.
    pub master: Option<&'a mut Master>,
    pub next_job: &'a mut u64,
    cancel: &'a Cancel,
    /// The jobs of a bare inline executor, which runs the first when a result is asked for.
    waiting: BTreeMap<u64, (Run, Arc<Context>, Value)>,
}

impl<'a> Dispatch<'a> {
    pub fn new(master: Option<&'a mut Master>, next_job: &'a mut u64, cancel: &'a Cancel) -> Self {
        Self { master, next_job, cancel, waiting: BTreeMap::new() }
    }

    /// Adds jobs, which get the next ids.
    pub fn submit(&mut self, Batch { name, run, context, tasks, in_order }: Batch) {
        let first = *self.next_job;
        *self.next_job += tasks.len() as u64;
        match &mut self.master {
            _ if tasks.is_empty() => {}
            Some(master) => master.submit(name, &context, first, tasks, in_order),
            None => self.waiting.extend((first..).zip(tasks).map(|(job, task)| (job, (run, context.clone(), task.0)))),
        }
    }

    /// Waits for any job to finish. `None` when nothing is pending.
    pub fn next_result(&mut self) -> Result<Option<(u64, Value)>, Error> {
        if let Some(master) = &mut self.master {
            return master.next_result();
        }
        let Some((job, (run, context, input))) = self.waiting.pop_first() else { return Ok(None) };
        self.cancel.check()?;
        Ok(Some((job, run(context.own_value(), input, self.cancel)?)))
    }

    /// The outputs of a batch, in the order of its tasks.
    pub fn map(mut self, batch: Batch) -> Result<Vec<Value>, Error> {
        let first = *self.next_job;
        let mut outputs: Vec<Option<Value>> = batch.tasks.iter().map(|_| None).collect();
        self.submit(batch);
        while let Some((job, output)) = self.next_result()? {
            outputs[(job - first) as usize] = Some(output);
        }
        Ok(outputs.into_iter().map(|output| output.expect("every job gives a result")).collect())
    }

    pub fn cancel(&mut self, job: u64) {
        match &mut self.master {
            Some(master) => master.cancel(job),
            None => drop(self.waiting.remove(&job)),
        }
    }
}

impl Drop for Dispatch<'_> {
    fn drop(&mut self) {
        if let Some(master) = &mut self.master {
            master.monitor.progress.foresee(0);
            master.close();
        }
    }
}
