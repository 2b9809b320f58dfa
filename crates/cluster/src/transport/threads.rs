//! Workers as local threads. Values are passed as they are, and a thread starts with its first job.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::bell::Bell;
use super::worker::{Inbox, execute};
use super::{Order, Report, STACK_BYTES, Transport};
use crate::erased::Payload;
use crate::panics::lock;
use crate::{Cancel, Error, TransportKind, os, stopwatch};

/// Something to look at, and a bell for whoever looks.
#[derive(Default)]
struct Desk<T> {
    tray: Mutex<T>,
    bell: Bell,
}

type Reports = Desk<VecDeque<(usize, Report)>>;

pub(crate) struct Threads {
    workers: Vec<Option<Arc<Desk<Inbox>>>>,
    reports: Arc<Reports>,
    /// Raised when the transport is dropped, or the whole run is cancelled.
    run: Cancel,
    at_end: Option<fn()>,
}

impl Threads {
    pub fn new(workers: usize, run: &Cancel, at_end: Option<fn()>) -> Threads {
        Threads { workers: vec![None; workers], reports: Arc::default(), run: run.child(), at_end }
    }

    fn desk(&mut self, worker: usize) -> Result<&Desk<Inbox>, Error> {
        let slot = &mut self.workers[worker];
        if let Some(desk) = slot {
            return Ok(desk);
        }
        let desk = Arc::<Desk<Inbox>>::default();
        let (own, reports, run) = (desk.clone(), self.reports.clone(), self.run.clone());
        let at_end = self.at_end;
        let thread = std::thread::Builder::new().name(format!("worker {}", worker + 1)).stack_size(STACK_BYTES);
        thread
            .spawn(move || {
                serve(worker, &own, &reports, &run);
                at_end.inspect(|clean_up| clean_up());
            })
            .map_err(|error| Error::NoThread(error.to_string()))?;
        Ok(slot.insert(desk))
    }

    fn withdraw(&mut self, worker: usize, remove: impl FnOnce(&mut Inbox) -> Vec<(u64, Payload)>) -> Result<(), Error> {
        let removed = remove(&mut lock(&self.desk(worker)?.tray));
        if !removed.is_empty() {
            lock(&self.reports.tray).push_back((worker, Report::Withdrawn(removed)));
        }
        Ok(())
    }
}

fn serve(worker: usize, desk: &Desk<Inbox>, reports: &Reports, run: &Cancel) {
    os::use_short_slices(false);
    let mut last_end = stopwatch::read();
    loop {
        let ticket = desk.bell.ticket();
        if run.check().is_err() {
            return;
        }
        let Some((order, cancel)) = lock(&desk.tray).start(run) else {
            // Jobs may have been recalled since the master was last called.
            if !lock(&reports.tray).is_empty() {
                reports.bell.ring();
            }
            desk.bell.linger(ticket);
            desk.bell.wait(ticket, Duration::from_secs(60));
            continue;
        };
        let job = order.job;
        let (timing, outcome) = execute(order, &cancel, &mut last_end);
        let call = lock(&desk.tray).finish(timing.end);
        lock(&reports.tray).push_back((worker, Report::Finished { job, timing, outcome }));
        if call {
            reports.bell.ring();
        }
    }
}

impl Transport for Threads {
    fn kind(&self) -> TransportKind {
        TransportKind::Threads
    }

    fn capacity(&self) -> usize {
        self.workers.len()
    }

    fn send(&mut self, worker: usize, orders: Vec<Order>) -> Result<(), Error> {
        lock(&self.desk(worker)?.tray).add(orders);
        Ok(())
    }

    fn wake(&mut self, worker: usize) {
        if let Some(desk) = &self.workers[worker] {
            desk.bell.ring();
        }
    }

    fn recall(&mut self, worker: usize, jobs: Vec<u64>) -> Result<(), Error> {
        self.withdraw(worker, |inbox| inbox.recall(&jobs))
    }

    fn cancel(&mut self, worker: usize, jobs: Vec<u64>) -> Result<(), Error> {
        self.withdraw(worker, |inbox| inbox.cancel(&jobs))
    }

    fn receive(&mut self, patience: Duration) -> Result<Option<(usize, Report)>, Error> {
        let ticket = self.reports.bell.ticket();
        let report = lock(&self.reports.tray).pop_front();
        if report.is_some() || patience.is_zero() {
            return Ok(report);
        }
        self.reports.bell.wait(ticket, patience);
        Ok(lock(&self.reports.tray).pop_front())
    }
}

/// The threads are not joined: one may be inside a long library call, and ends when that returns.
impl Drop for Threads {
    fn drop(&mut self) {
        self.run.cancel();
        for desk in self.workers.iter().flatten() {
            desk.bell.ring();
        }
    }
}
