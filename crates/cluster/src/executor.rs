//! The interface that solvers use.

use std::sync::Arc;

use crate::checkpoint::StoredResults;
use crate::dispatch::{Batch, Dispatch};
use crate::erased::unerase;
use crate::master::Master;
use crate::meter::Meter;
use crate::monitor::{Limits, Monitor, Watcher};
use crate::panics::lock;
use crate::pool::Pool;
use crate::trace::{Recorder, Trace};
use crate::transport::{Inline, Threads, Transport};
use crate::{
    BlockingSpeculation, Cancel, Error, Job, Lookahead, OpenScope, Policy, Queue, Registry, Schedule, Scope, Settings,
    Shared, Speculation, Statistics, Task,
};

/// Runs a solver's jobs, on the calling thread, on local threads or on MPI ranks.
pub struct Executor {
    cancel: Cancel,
    next_job: u64,
    /// `None` in a bare inline executor, which only calls [`Job::run`].
    master: Option<Box<Master>>,
    meter: Meter,
    /// Whether [`launch`](crate::launch) supervises the run, and saves its checkpoint and trace.
    supervised: bool,
    has_output: bool,
    /// The thread that watches the limits where no supervisor does.
    watcher: Option<Watcher>,
}

impl Executor {
    /// Runs jobs on the calling thread.
    pub fn inline() -> Executor {
        Executor::inline_under(&Cancel::never())
    }

    /// Runs jobs on the calling thread until `cancel` is raised: for a whole solver inside a job.
    pub fn inline_under(cancel: &Cancel) -> Executor {
        let meter = Meter::wall_only();
        Executor {
            cancel: cancel.clone(),
            next_job: 0,
            master: None,
            meter,
            supervised: false,
            has_output: false,
            watcher: None,
        }
    }

    /// Runs jobs on local threads, with no limits.
    pub fn threads(workers: usize, schedule: Schedule, registry: Registry) -> Executor {
        let settings = Settings { schedule, ..Settings::default() };
        let monitor = Monitor::new(&settings, Limits::new(&settings, 0));
        let workers = workers.max(1);
        Executor::over(
            Box::new(Threads::new(workers, &monitor.cancel, registry.at_thread_end, true)),
            workers,
            registry,
            monitor,
            false,
        )
    }

    /// Runs jobs in this process, under `settings`. A limit cancels the run, which ends when the solver next checks.
    /// The checkpoint and the trace are complete, and all threads have ended, after [`Executor::finish`], or when the executor is dropped.
    pub fn local(settings: &Settings, registry: Registry) -> Result<Executor, Error> {
        let monitor = Monitor::new(settings, Limits::new(settings, 0));
        monitor.check_settings()?;
        let needs_watching = settings.timeout.is_some() || settings.max_memory.is_some() || settings.progress.is_some();
        let watcher = needs_watching.then(|| Watcher::start(monitor.clone())).transpose()?;
        let mut executor = Executor::on_this_machine(registry, monitor, false);
        executor.watcher = watcher;
        Ok(executor)
    }

    pub(crate) fn on_this_machine(registry: Registry, monitor: Arc<Monitor>, supervised: bool) -> Executor {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads = monitor.settings.workers.or(monitor.settings.threads).unwrap_or_else(cores);
        let transport = Box::new(Threads::new(threads, &monitor.cancel, registry.at_thread_end, !supervised));
        // One thread that waits for one other would only add the time of their messages.
        Executor::over(transport, if threads == 1 { 0 } else { threads }, registry, monitor, supervised)
    }

    pub(crate) fn over(
        transport: Box<dyn Transport>,
        workers: usize,
        registry: Registry,
        monitor: Arc<Monitor>,
        supervised: bool,
    ) -> Executor {
        let policy = monitor.settings.policy(workers).with_threads(transport.threads());
        tracing::info!(transport = ?transport.kind(), workers, threads = policy.threads, schedule = %policy.schedule, "started");
        let inline =
            Pool::new(Box::new(Inline::new(monitor.cancel.clone())), Policy { workers: 0, ..policy }, &monitor.cancel);
        let mut master =
            Master::new([Pool::new(transport, policy, &monitor.cancel), inline], registry, monitor.clone());
        if monitor.settings.trace.is_some() {
            master.recording = true;
            *lock(&monitor.recorder) = Some(Recorder::new(&*master.active.transport, policy, 0));
        }
        let cancel = monitor.cancel.clone();
        let meter = Meter::start(&master);
        Executor {
            cancel,
            next_job: 0,
            master: Some(Box::new(master)),
            meter,
            supervised,
            has_output: false,
            watcher: None,
        }
    }

    /// Names the problem, by any bytes that identify it, and opens the checkpoint if the settings have one.
    pub fn bind_problem(&mut self, identity: &[u8]) -> Result<(), Error> {
        self.bind_renamed_problem(identity, identity)
    }

    /// The same for a problem that earlier releases named by other bytes. Their checkpoints open too.
    pub fn bind_renamed_problem(&mut self, identity: &[u8], former: &[u8]) -> Result<(), Error> {
        if let Some(master) = &mut self.master {
            master.stored = None;
            master.stored = master.monitor.open_journal([identity, former])?.map(StoredResults::new);
        }
        Ok(())
    }

    /// How many jobs can run at once.
    pub fn workers(&self) -> usize {
        self.master.as_ref().map_or(1, |master| master.active.workers.len())
    }

    /// Whether a solver may merge or split its tasks by measured times. A textbook schedule is to see each task, and a
    /// checkpoint needs the same jobs in every run.
    pub fn may_reshape_tasks(&self) -> bool {
        let is_free =
            |master: &Master| master.remote().policy.schedule == Schedule::Adaptive && master.stored.is_none();
        self.master.as_deref().is_none_or(is_free)
    }

    /// The most workers that a [trial](Executor::trial) can have.
    pub fn capacity(&self) -> usize {
        self.master.as_ref().map_or(0, |master| master.remote().transport.capacity())
    }

    /// How many of the workers share a rank.
    pub fn threads_a_rank(&self) -> usize {
        self.master.as_ref().map_or(1, |master| master.remote().transport.threads())
    }

    /// The master, with the id of its next job.
    pub(crate) fn master(&mut self) -> Option<(&mut Master, &mut u64)> {
        Some((self.master.as_deref_mut()?, &mut self.next_job))
    }

    /// The token that long work on the master itself should check.
    pub fn cancel_token(&self) -> Cancel {
        self.cancel.clone()
    }

    /// The limit or signal that cancelled the run, if one did.
    pub fn stop_reason(&self) -> Option<Error> {
        self.master.as_ref()?.monitor.reason()
    }

    /// What the run has cost so far.
    pub fn statistics(&self) -> Statistics {
        self.meter.read(self.master.as_deref(), self.next_job)
    }

    /// Runs every task, and gives the outputs in the tasks' order.
    pub fn map<J: Job>(
        &mut self,
        context: &Shared<J::Context>,
        tasks: Vec<Task<J::Input>>,
    ) -> Result<Vec<J::Output>, Error> {
        let values = self.dispatch().map(Batch::new::<J>(context, tasks, false))?;
        let mut outputs = Vec::with_capacity(values.len());
        for value in values {
            outputs.push(unerase(value));
        }
        Ok(outputs)
    }

    /// Opens a queue, to take results as they come and to add or cancel jobs meanwhile.
    pub fn queue<J: Job>(&mut self) -> Queue<'_, J> {
        Queue::new(self.dispatch())
    }

    fn dispatch(&mut self) -> Dispatch<'_> {
        Dispatch::new(self.master.as_deref_mut(), &mut self.next_job, &self.cancel)
    }

    /// Runs tasks ahead of need, and gives their results in order. The sequence may be endless.
    pub fn speculate<'a, J: Job>(
        &'a mut self,
        context: &Shared<J::Context>,
        tasks: impl IntoIterator<Item = Task<J::Input>, IntoIter: 'a>,
        lookahead: Lookahead,
    ) -> BlockingSpeculation<'a, J> {
        // With one chain of jobs, the order of the calls tells the trace what each depends on.
        let open = self.new_scope(false);
        BlockingSpeculation::new(Speculation::of_jobs(&open.scope(), context, tasks, lookahead), open)
    }

    /// Runs a future that may have jobs of several kinds, and further futures, in flight. What it leaves is cancelled.
    pub fn scope<T>(&mut self, work: impl AsyncFnOnce(&Scope) -> T) -> Result<T, Error> {
        let mut open = self.open_scope();
        let scope = open.scope();
        open.wait(work(&scope))
    }

    /// Opens a scope in which ordinary code, which is no future itself, can wait.
    pub fn open_scope(&mut self) -> OpenScope<'_> {
        self.new_scope(self.master.as_ref().is_some_and(|master| master.recording))
    }

    fn new_scope(&mut self, records_needs: bool) -> OpenScope<'_> {
        let workers = self.workers();
        OpenScope::new(self.dispatch(), workers, records_needs)
    }

    /// As [`Executor::map`], but tasks that together cost less than `least_cost` run here, with no message.
    pub fn map_if_costly<J: Job>(
        &mut self,
        context: &Shared<J::Context>,
        tasks: Vec<Task<J::Input>>,
        least_cost: f64,
    ) -> Result<Vec<J::Output>, Error> {
        match tasks.iter().map(|task| task.cost).sum::<f64>() < least_cost {
            true => Executor::inline_under(&self.cancel).map::<J>(context, tasks),
            false => self.map::<J>(context, tasks),
        }
    }

    /// Runs `work` with all its jobs on the master, one after another. Limits, checkpoints and traces still apply.
    pub fn on_master<T>(&mut self, work: impl FnOnce(&mut Executor) -> T) -> T {
        let was_inline = self.master.as_mut().map(|master| master.work_inline(true));
        let result = work(self);
        if let (Some(master), Some(was_inline)) = (&mut self.master, was_inline) {
            master.work_inline(was_inline);
        }
        result
    }

    /// Runs `work` as if it were a run of its own under `policy`, and records it. The executor keeps the policy.
    pub fn trial<T>(
        &mut self,
        policy: Policy,
        work: impl FnOnce(&mut Executor) -> T,
    ) -> Result<(T, Statistics, Trace), Error> {
        let capacity = self.capacity();
        let Some(master) = self.master.as_deref_mut().filter(|_| policy.workers <= capacity) else {
            return Err(Error::Settings(format!("{} workers are wanted, and there are {capacity}", policy.workers)));
        };
        let policy = policy.with_threads(master.remote().transport.threads());
        master.restart(policy)?;
        let monitor = master.monitor.clone();
        let recorder = Recorder::new(&*master.active.transport, policy, self.next_job);
        let outer_recorder = lock(&monitor.recorder).replace(recorder);
        master.recording = true;
        self.meter = Meter::start(master);
        let result = work(self);
        let statistics = self.statistics();
        let recorder = std::mem::replace(&mut *lock(&monitor.recorder), outer_recorder);
        // The supervisor takes the recorder when it gives a stuck run up.
        Ok((result, statistics, recorder.ok_or(Error::Cancelled)?.into_trace()))
    }

    /// Clears the progress line. Call it before printing the answer or an error. If the supervisor has already given
    /// the run up and told the user why, this waits for the end of the process, so that there is one message.
    pub fn begin_output(&mut self) {
        let Some(master) = self.master.as_ref().filter(|_| !self.has_output) else { return };
        self.has_output = true;
        if !master.monitor.claim_output() {
            loop {
                std::thread::park();
            }
        }
        // The disk's flush passes while the answer is printed.
        master.stored.iter().for_each(StoredResults::commit_soon);
    }

    /// Completes the checkpoint and writes the trace.
    pub fn finish(mut self) -> Result<(), Error> {
        self.save()
    }

    fn save(&mut self) -> Result<(), Error> {
        /// How long the trace waits to learn when cancelled jobs ended.
        const SECONDS_FOR_STRAGGLERS: f64 = 0.05;
        let Some(mut master) = self.master.take() else { return Ok(()) };
        master.monitor.progress.end();
        if master.recording && !std::thread::panicking() {
            // A stopped run has nothing to wait for.
            let _ = master.settle(SECONDS_FOR_STRAGGLERS);
        }
        if self.supervised {
            return Ok(());
        }
        master.monitor.close_journal();
        master.monitor.write_trace()
    }
}

impl Drop for Executor {
    fn drop(&mut self) {
        if let Err(error) = self.save() {
            tracing::warn!("{error}");
        }
    }
}
