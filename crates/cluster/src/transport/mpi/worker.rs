//! A worker rank. One thread runs jobs and, between them, does its own talking. The main thread listens meanwhile, so
//! that a running job can be cancelled and a stuck one cannot keep the rank alive.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::heartbeats::Heartbeats;
use super::link::{Link, Message};
use super::neighbours::Neighbours;
use super::protocol::{Command, Reply, Tag};
use super::received_contexts::ReceivedContexts;
use crate::erased::Payload;
use crate::monitor::Limits;
use crate::panics::{self, lock};
use crate::transport::worker::{Inbox, execute};
use crate::transport::{Order, Outcome, STACK_BYTES, Timing};
use crate::wire::{self, Bytes};
use crate::{Cancel, Error, Registry, os, stopwatch};

/// How often the listener looks round when the master can wake it, and when it cannot.
const NEAR_TICK: Duration = Duration::from_millis(10);
const FAR_TICK: Duration = Duration::from_millis(1);
/// Reading the memory in use costs as much as a small job.
const SECONDS_BETWEEN_MEMORY_CHECKS: f64 = 0.1;

struct WorkerState {
    link: Link,
    registry: Registry,
    inbox: Inbox,
    contexts: ReceivedContexts,
    /// How long a neighbour gets to pass a context on.
    patience_s: f64,
    arrived: VecDeque<Message>,
    /// Raised by the order to stop. Only the listener calls MPI after that.
    run: Cancel,
}

/// Serves the master until it says stop.
pub(crate) fn serve(link: Link, registry: Registry, limits: &Limits, timeout: Duration) {
    let neighbours = link.neighbours.clone();
    let tick = if link.has_far_peer { FAR_TICK } else { NEAR_TICK };
    let run = Cancel::never().child();
    let (inbox, contexts, arrived) = Default::default();
    let worker = Arc::new(Mutex::new(WorkerState {
        link,
        registry,
        inbox,
        contexts,
        patience_s: timeout.as_secs_f64() / 3.0,
        arrived,
        run: run.clone(),
    }));
    let (shared, near) = (worker.clone(), neighbours.clone());
    let thread = std::thread::Builder::new().name("worker".into()).stack_size(STACK_BYTES);
    if let Err(error) = thread.spawn(move || or_abort(panics::catch(|| work(&shared, &near)).and_then(|ended| ended))) {
        super::abort(&Error::Transport(format!("cannot start a worker thread: {error}")), 1);
    }
    os::use_short_slices(true);
    let wakeup = &neighbours.own().listener;
    let (mut alarmed, mut heartbeats) = (false, Heartbeats::new(timeout));
    while run.check().is_ok() {
        let generation = wakeup.generation();
        let alarm = if alarmed { None } else { limits.exceeded() };
        let mut worker = lock(&worker);
        if let Some(reason) = alarm {
            alarmed = true;
            worker.send(Tag::Alarm, or_abort(wire::encode(&reason)), true);
        }
        if or_abort(worker.handle_orders()) {
            neighbours.own().main.notify();
        }
        worker.link.check_neighbours();
        if let Some(is_starved) = heartbeats.due(worker.inbox.running()) {
            worker.send(Tag::Heartbeat, vec![is_starved.into()], false);
        }
        let sleep_time = if worker.link.is_receiving() { worker.link.sleep_time(tick) } else { tick };
        drop(worker);
        if run.check().is_ok() {
            wakeup.wait(generation, sleep_time);
        }
    }
    let worker = &mut *lock(&worker);
    worker.send(Tag::Stopped, Vec::new(), true);
    while !worker.link.is_flushed() {
        worker.link.progress(&mut worker.arrived);
        worker.link.check_neighbours();
        std::thread::sleep(Duration::from_micros(50));
    }
}

fn or_abort<T>(result: Result<T, String>) -> T {
    result.unwrap_or_else(|message| super::abort(&Error::Transport(format!("a worker rank failed: {message}")), 1))
}

fn work(worker: &Mutex<WorkerState>, neighbours: &Neighbours) -> Result<(), String> {
    let wakeup = &neighbours.own().main;
    let (mut peak_bytes, mut checked_at) = (0, f64::NEG_INFINITY);
    let (mut just_worked, mut last_end) = (false, stopwatch::read());
    loop {
        let generation = wakeup.generation();
        let mut guard = lock(worker);
        let run = guard.run.clone();
        guard.handle_orders()?;
        if run.check().is_err() {
            neighbours.own().listener.notify();
            return Ok(());
        }
        let lacks_context = guard.inbox.lacks_context();
        let next = if lacks_context { None } else { guard.inbox.start(&run) };
        let sleep_time = guard.link.sleep_time(if lacks_context { FAR_TICK } else { Duration::from_secs(1) });
        drop(guard);
        let Some((order, cancel)) = next else {
            if std::mem::take(&mut just_worked) {
                wakeup.spin(generation);
            }
            wakeup.wait(generation, sleep_time);
            continue;
        };
        just_worked = true;
        let job = order.job;
        let (timing, outcome) = execute(order, &cancel, &mut last_end);
        if timing.end - checked_at > SECONDS_BETWEEN_MEMORY_CHECKS {
            (peak_bytes, checked_at) = (os::peak_bytes(), timing.end);
        }
        let outcome = match outcome {
            Outcome::Done(output) => Outcome::Done(bytes_of(output)),
            Outcome::Cancelled => Outcome::Cancelled,
            Outcome::Failed(message) => Outcome::Failed(message),
        };
        let since_start =
            Timing { start: timing.start - neighbours.epoch, end: timing.end - neighbours.epoch, ..timing };
        let reply = wire::encode(&Reply::Finished { job, timing: since_start, outcome, peak_bytes })?;
        let mut guard = lock(worker);
        if run.check().is_ok() {
            let call = guard.inbox.finish(timing.end);
            guard.send(Tag::Ordinary, reply, false);
            // The master may take this core when it wakes, and must not find the listener locked out.
            drop(guard);
            if let Some(master) = neighbours.get(0).filter(|_| call) {
                master.main.notify();
            }
        }
    }
}

fn bytes_of(payload: Payload) -> Bytes {
    match payload {
        Payload::Bytes(bytes) => bytes,
        Payload::Value(_) => unreachable!("a rank's jobs come as bytes, and so answer in bytes"),
    }
}

impl WorkerState {
    fn send(&mut self, tag: Tag, bytes: Vec<u8>, wakes: bool) {
        self.link.send(0, tag, bytes);
        if let Some(master) = self.link.neighbours.get(0).filter(|_| wakes) {
            master.main.notify();
        }
    }

    /// Carries out the commands that have come, and says whether any brought jobs.
    fn handle_orders(&mut self) -> Result<bool, String> {
        if self.run.check().is_err() {
            return Ok(false);
        }
        self.link.progress(&mut self.arrived);
        self.link.heard.clear();
        let mut has_jobs = false;
        while let Some(message) = self.arrived.pop_front() {
            if message.tag == Tag::Context {
                self.contexts.unnamed.push_back(message.bytes.into());
                continue;
            }
            let withdrawn: Vec<(u64, Payload)> = match wire::decode(&message.bytes)? {
                Command::Run { kind, contexts, orders, forget } => {
                    let kind = self.registry.get(&kind).ok_or(format!("no `{kind}` job is registered"))?;
                    let file = self.link.neighbours.file();
                    forget.into_iter().for_each(|id| self.contexts.forget(id, file));
                    contexts.into_iter().for_each(|(id, delivery)| self.contexts.add(id, delivery, file));
                    self.inbox.add(orders.into_iter().map(|order| {
                        let context = self.contexts.get(order.context);
                        Order { job: order.job, kind, context, input: Payload::Bytes(order.input) }
                    }));
                    has_jobs = true;
                    continue;
                }
                Command::Context(id, bytes) => {
                    self.contexts.supply(id, bytes);
                    continue;
                }
                Command::Recall(jobs) => self.inbox.recall(&jobs),
                Command::Cancel(jobs) => self.inbox.cancel(&jobs),
                Command::Stop => {
                    self.run.cancel();
                    break;
                }
            };
            if !withdrawn.is_empty() {
                let jobs = withdrawn.into_iter().map(|(job, _)| job).collect();
                self.send(Tag::Ordinary, wire::encode(&Reply::Withdrawn(jobs))?, true);
            }
        }
        if self.run.check().is_ok() {
            for id in self.contexts.look(self.link.neighbours.file(), self.patience_s) {
                self.send(Tag::Ordinary, wire::encode(&Reply::Missing(id))?, true);
            }
        }
        Ok(has_jobs)
    }
}
