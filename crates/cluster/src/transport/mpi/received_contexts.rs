//! A worker's contexts, and those that it waits for.

use std::collections::VecDeque;
use std::fs::File;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::host_memory::Region;
use super::protocol::Delivery;
use crate::erased::Context;
use crate::os;
use crate::wire::Bytes;

#[derive(Default)]
pub(super) struct ReceivedContexts {
    all: FxHashMap<u64, Arc<Context>>,
    /// Large ones, until the next jobs say which they are.
    pub unnamed: VecDeque<Bytes>,
    /// The regions that this rank has written.
    shared: FxHashMap<u64, Region>,
    /// The regions that a neighbour is to write, each with the start of the wait. That is infinite once the master is asked.
    awaited: FxHashMap<u64, (Region, f64)>,
}

impl ReceivedContexts {
    pub fn get(&self, id: u64) -> Arc<Context> {
        self.all[&id].clone()
    }

    pub fn add(&mut self, id: u64, delivery: Delivery, file: Option<&File>) {
        let context = self.all.entry(id).or_default();
        match delivery {
            Delivery::Small(bytes) => context.receive(bytes),
            Delivery::Sent(region) => {
                let bytes = self.unnamed.pop_front().expect("a context comes before its jobs");
                if let Some((region, file)) = region.zip(file) {
                    // If this fails, the neighbours ask the master.
                    let _ = region.write(file, &bytes);
                    self.shared.insert(id, region);
                }
                context.receive(bytes);
            }
            Delivery::AtHost(region) => drop(self.awaited.insert(id, (region, os::now()))),
        }
    }

    pub fn supply(&mut self, id: u64, bytes: Bytes) {
        if self.awaited.remove(&id).is_some() {
            self.all[&id].receive(bytes);
        }
    }

    pub fn forget(&mut self, id: u64, file: Option<&File>) {
        self.all.remove(&id);
        self.awaited.remove(&id);
        if let Some((region, file)) = self.shared.remove(&id).zip(file) {
            region.free(file);
        }
    }

    /// Takes in what has appeared, and names the contexts that have now been awaited for `patience_s`.
    pub fn look(&mut self, file: Option<&File>, patience_s: f64) -> Vec<u64> {
        let mut overdue = Vec::new();
        self.awaited.retain(|&id, (region, since)| {
            let found = file.and_then(|file| region.read(file)).map(|bytes| self.all[&id].receive(bytes.into()));
            if found.is_none() && os::now() - *since > patience_s {
                overdue.push(id);
                *since = f64::INFINITY;
            }
            found.is_none()
        });
        overdue
    }
}
