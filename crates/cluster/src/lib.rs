//! The job runtime of premas. It knows no algebra.
//!
//! A solver defines [`Job`] types and hands batches of them to an [`Executor`], which runs them on the calling
//! thread, on local threads or on MPI ranks. The answer never depends on which.

mod cancel;
mod error;
mod executor;
mod job;
mod launch;
mod schedule;
mod settings;
mod statistics;

pub use cancel::{Cancel, Cancelled};
pub use error::Error;
pub use executor::{Executor, Queue, Shared};
pub use job::{Job, JobId, Registry, Task};
pub use launch::{launch, launcher_rank};
pub use schedule::Schedule;
pub use settings::Settings;
pub use statistics::{Statistics, TransportKind, WorkerStatistics};
