//! Rank 0's end of the MPI transport.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rustc_hash::{FxHashMap, FxHashSet};

use super::link::{Link, Message};
use super::neighbours::Neighbours;
use super::protocol::{Command, Reply, Tag, WireOrder};
use crate::erased::Payload;
use crate::monitor::Monitor;
use crate::panics::lock;
use crate::transport::{Order, Outcome, Report, Timing, Transport};
use crate::{Error, TransportKind, os, wire};

/// How long the workers get to answer the order to stop. Their listeners answer even while a job is stuck.
const STOP_TIMEOUT: Duration = Duration::from_secs(20);

/// The link, which the solver's thread and the supervising thread share.
#[derive(Clone)]
pub(crate) struct SharedLink {
    workers: usize,
    neighbours: Arc<Neighbours>,
    monitor: Arc<Monitor>,
    /// `None` once the workers have been shut down.
    exchange: Arc<Mutex<Option<Exchange>>>,
}

struct Exchange {
    link: Link,
    arrived: VecDeque<Message>,
}

impl SharedLink {
    pub fn new(link: Link, workers: usize, monitor: Arc<Monitor>) -> SharedLink {
        let neighbours = link.neighbours.clone();
        let exchange = Arc::new(Mutex::new(Some(Exchange { link, arrived: VecDeque::new() })));
        SharedLink { workers, neighbours, monitor, exchange }
    }

    pub fn transport(&self) -> Box<dyn Transport> {
        let (on_drop, dropped) = channel();
        let ranks = (0..self.workers).map(|_| Rank::default()).collect();
        Box::new(Ranks { shared: self.clone(), ranks, holders: FxHashMap::default(), on_drop, dropped, bytes: 0 })
    }

    fn with_exchange<T>(&self, work: impl FnOnce(&mut Exchange) -> T) -> Result<T, Error> {
        lock(&self.exchange).as_mut().map(work).ok_or(Error::Cancelled)
    }

    fn progress(&self, exchange: &mut Exchange) {
        let known = exchange.arrived.len();
        exchange.link.progress(&mut exchange.arrived);
        for alarm in exchange.arrived.range(known..).filter(|message| message.tag == Tag::Alarm) {
            self.monitor.stop(wire::decode(&alarm.bytes).unwrap_or_else(Error::Transport));
        }
    }

    /// Keeps transfers moving and alarms heard while the solver's thread is busy with other things.
    pub fn poll(&self) {
        if let Some(exchange) = &mut *lock(&self.exchange) {
            self.progress(exchange);
            exchange.link.check_neighbours();
            if !exchange.arrived.is_empty() {
                self.neighbours.own().main.notify();
            }
        }
    }

    /// Stops every worker, and waits until no message is in flight, as MPI asks before its end.
    pub fn shut_down(&self) -> Result<(), Error> {
        let Some(Exchange { mut link, mut arrived }) = lock(&self.exchange).take() else { return Ok(()) };
        for rank in 1..=self.workers {
            link.send(rank, Tag::Ordinary, wire::encode(&Command::Stop).map_err(Error::Transport)?);
            if let Some(slot) = self.neighbours.get(rank) {
                slot.listener.notify();
            }
        }
        let (started, mut missing) = (Instant::now(), self.workers);
        while missing > 0 || !link.is_flushed() {
            if started.elapsed() > STOP_TIMEOUT {
                return Err(Error::Transport(format!("{missing} of the workers did not stop when told to")));
            }
            std::thread::sleep(link.sleep_time(Duration::from_micros(200)));
            link.progress(&mut arrived);
            link.check_neighbours();
            missing -= arrived.drain(..).filter(|message| message.tag == Tag::Stopped).count();
        }
        Ok(())
    }
}

#[derive(Default)]
struct Rank {
    /// Contexts that it may free, to go with its next jobs.
    forget: Vec<u64>,
    peak_bytes: Option<u64>,
}

struct Ranks {
    shared: SharedLink,
    ranks: Vec<Rank>,
    /// The workers that have each live context.
    holders: FxHashMap<u64, FxHashSet<usize>>,
    on_drop: Sender<u64>,
    dropped: Receiver<u64>,
    bytes: u64,
}

impl Ranks {
    fn post(&mut self, worker: usize, command: &Command) -> Result<(), Error> {
        let bytes = wire::encode(command).map_err(Error::Transport)?;
        self.bytes += bytes.len() as u64;
        self.shared.with_exchange(|exchange| exchange.link.send(worker + 1, Tag::Ordinary, bytes))
    }

    /// Posts a command that must be heard while a job runs.
    fn interrupt(&mut self, worker: usize, command: &Command) -> Result<(), Error> {
        self.post(worker, command)?;
        if let Some(slot) = self.shared.neighbours.get(worker + 1) {
            slot.listener.notify();
        }
        Ok(())
    }

    fn report(&mut self, message: Message) -> Result<(usize, Report), Error> {
        let worker = message.rank - 1;
        self.bytes += message.bytes.len() as u64;
        let report = match wire::decode(&message.bytes).map_err(Error::Transport)? {
            Reply::Finished { job, timing, outcome, peak_bytes } => {
                self.ranks[worker].peak_bytes = Some(peak_bytes);
                let epoch = self.shared.neighbours.epoch;
                let timing = Timing { start: timing.start + epoch, end: timing.end + epoch, ..timing };
                let outcome = match outcome {
                    Outcome::Done(bytes) => Outcome::Done(Payload::Bytes(bytes)),
                    Outcome::Cancelled => Outcome::Cancelled,
                    Outcome::Failed(message) => Outcome::Failed(message),
                };
                Report::Finished { job, timing, outcome }
            }
            Reply::Withdrawn(jobs) => {
                Report::Withdrawn(jobs.into_iter().map(|(job, input)| (job, Payload::Bytes(input))).collect())
            }
        };
        Ok((worker, report))
    }
}

impl Transport for Ranks {
    fn kind(&self) -> TransportKind {
        TransportKind::Mpi
    }

    fn capacity(&self) -> usize {
        self.ranks.len()
    }

    fn send(&mut self, worker: usize, orders: Vec<Order>) -> Result<(), Error> {
        for context in self.dropped.try_iter() {
            for holder in self.holders.remove(&context).unwrap_or_default() {
                self.ranks[holder].forget.push(context);
            }
        }
        let Some(kind) = orders.first().map(|order| order.kind) else { return Ok(()) };
        let mut contexts = Vec::new();
        let mut wire_orders = Vec::with_capacity(orders.len());
        for Order { job, context, input, .. } in orders {
            if self.holders.entry(context.id).or_default().insert(worker) {
                context.on_drop.get_or_init(|| self.on_drop.clone());
                contexts.push((context.id, context.bytes(kind).map_err(Error::Transport)?));
            }
            let input = input.to_bytes(&kind.input).map_err(Error::Transport)?;
            wire_orders.push(WireOrder { job, context: context.id, input });
        }
        let forget = std::mem::take(&mut self.ranks[worker].forget);
        self.post(worker, &Command::Run { kind: kind.name.into(), contexts, orders: wire_orders, forget })
    }

    fn wake(&mut self, worker: usize) {
        if let Some(slot) = self.shared.neighbours.get(worker + 1) {
            slot.main.notify();
        }
    }

    fn recall(&mut self, worker: usize, jobs: Vec<u64>) -> Result<(), Error> {
        self.interrupt(worker, &Command::Recall(jobs))
    }

    fn cancel(&mut self, worker: usize, jobs: Vec<u64>) -> Result<(), Error> {
        self.interrupt(worker, &Command::Cancel(jobs))
    }

    fn receive(&mut self, timeout: Duration) -> Result<Option<(usize, Report)>, Error> {
        let wakeup = &self.shared.neighbours.own().main;
        let generation = wakeup.generation();
        let (message, sleep_time) = self.shared.with_exchange(|exchange| {
            if exchange.arrived.is_empty() {
                self.shared.progress(exchange);
            }
            (exchange.arrived.pop_front(), exchange.link.sleep_time(timeout))
        })?;
        match message {
            Some(message) if message.tag == Tag::Ordinary => return self.report(message).map(Some),
            None if !timeout.is_zero() => wakeup.wait(generation, sleep_time),
            _ => {}
        }
        Ok(None)
    }

    fn cores(&self) -> Option<usize> {
        let one_machine = (1..=self.ranks.len()).all(|rank| self.shared.neighbours.get(rank).is_some());
        // This rank may be bound to one of the cores that its launcher has.
        os::cores_of(0).max(os::cores_of(std::os::unix::process::parent_id())).filter(|_| one_machine)
    }

    fn bytes(&self) -> u64 {
        self.bytes
    }

    fn peak_bytes(&self, worker: usize) -> Option<u64> {
        self.ranks[worker].peak_bytes
    }
}
