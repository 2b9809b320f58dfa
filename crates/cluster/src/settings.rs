//! How a run is carried out. Nothing here changes an answer.

use std::path::PathBuf;
use std::time::Duration;

use crate::Schedule;

/// The settings of an [`Executor`](crate::Executor). Start from `Settings::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Local worker threads. `None` is the cores that this process may use, and 0 runs jobs on the calling thread.
    pub workers: Option<usize>,
    pub schedule: Schedule,
    /// The share of a batch's predicted work that [`Schedule::Hybrid`] deals at once, from 0 to 1.
    pub static_share: f64,
    pub timeout: Option<Duration>,
    /// The resident bytes that each process may hold.
    pub max_memory: Option<u64>,
    /// Where to keep the results of finished jobs.
    pub checkpoint: Option<PathBuf>,
    /// Whether to go on from the checkpoint, if it exists.
    pub resume: bool,
    /// Where to write a trace of the run.
    pub trace: Option<PathBuf>,
    /// Whether to show a progress line when standard error is a terminal.
    pub progress: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            workers: None,
            schedule: Schedule::default(),
            static_share: 0.5,
            timeout: None,
            max_memory: None,
            checkpoint: None,
            resume: false,
            trace: None,
            progress: false,
        }
    }
}
