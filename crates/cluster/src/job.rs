//! What a solver tells the runtime about its work.

use std::any::TypeId;
use std::collections::BTreeMap;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::erased::Kind;
use crate::{Cancel, Cancelled};

/// A kind of work: a deterministic function of a shared context and an input.
pub trait Job: 'static {
    /// A name that no other kind has. Checkpoints store results under it, so a release that changes what a job
    /// computes, or how its types are encoded, gives it a new name.
    const KIND: &'static str;
    /// Goes to a worker once, not once a job.
    type Context: Serialize + DeserializeOwned + Send + Sync + 'static;
    type Input: Serialize + DeserializeOwned + Send + 'static;
    /// A solver's own failures go in here, as values.
    type Output: Serialize + DeserializeOwned + Send + 'static;

    /// Does the work, checking `cancel` often enough to stop promptly.
    fn run(context: &Self::Context, input: Self::Input, cancel: &Cancel) -> Result<Self::Output, Cancelled>;

    /// What to make of a result from a checkpoint. `None` has the job run again.
    fn restore(output: Self::Output) -> Option<Self::Output> {
        Some(output)
    }
}

/// One job to run.
#[derive(Clone, Debug)]
pub struct Task<I> {
    pub input: I,
    /// The predicted time, in any unit that is the same for all jobs of the kind.
    pub cost: f64,
}

/// Names a submitted job. Later jobs of an executor have greater ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct JobId(pub(crate) u64);

/// The kinds of job that workers can run.
#[derive(Clone, Debug, Default)]
pub struct Registry {
    kinds: BTreeMap<&'static str, &'static Kind>,
    /// Each worker thread calls it last, to free what libraries keep for a thread.
    pub at_thread_end: Option<fn()>,
}

impl Registry {
    pub fn new() -> Registry {
        Registry::default()
    }

    /// Adds a kind. Adding it again changes nothing.
    ///
    /// # Panics
    /// If another type has the same [`Job::KIND`].
    pub fn add<J: Job>(&mut self) {
        let kind = self.kinds.entry(J::KIND).or_insert(const { &Kind::of::<J>() });
        assert!((kind.type_id)() == TypeId::of::<J>(), "two job types are named `{}`", J::KIND);
    }

    pub(crate) fn get(&self, name: &str) -> Option<&'static Kind> {
        self.kinds.get(name).copied()
    }

    /// In alphabetical order.
    #[cfg(feature = "mpi")]
    pub(crate) fn names(&self) -> Vec<&'static str> {
        self.kinds.keys().copied().collect()
    }
}
