//! The job runtime of premas. It knows no algebra.
//!
//! A solver defines [`Job`] types and hands batches of them to an [`Executor`], which runs them on the calling
//! thread, on local threads or on MPI ranks. The answer never depends on which.
//!
//! ```
//! use premas_cluster::{Cancel, Cancelled, Executor, Job, Registry, Schedule, Shared, Task};
//!
//! struct Scale;
//!
//! impl Job for Scale {
//!     const KIND: &'static str = "scale";
//!     type Context = u64;
//!     type Input = u64;
//!     type Output = u64;
//!
//!     fn run(factor: &u64, input: u64, _: &Cancel) -> Result<u64, Cancelled> {
//!         Ok(factor * input)
//!     }
//! }
//!
//! let mut registry = Registry::new();
//! registry.add::<Scale>();
//! let mut executor = Executor::threads(2, Schedule::DynamicLpt, registry);
//! let tasks = (1..=3).map(|input| Task { input, cost: 1.0 }).collect();
//! assert_eq!(executor.map::<Scale>(&Shared::new(10), tasks)?, [10, 20, 30]);
//! # Ok::<(), premas_cluster::Error>(())
//! ```
//!
//! # Ways to run jobs
//!
//! | need | use |
//! | --- | --- |
//! | every output of one batch | [`Executor::map`] |
//! | outputs as they come, with more jobs added meanwhile | [`Executor::queue`] |
//! | the first candidate that serves, with later ones run ahead | [`Executor::speculate`], or a [`Speculation`] in a scope |
//! | several parts side by side, each with its own rounds of jobs | [`Executor::scope`] |
//!
//! Long work checks a [`Cancel`] token. Work that may be given up for another method is counted against a [`Budget`].
//!
//! # Inside
//!
//! An executor owns a `master`, which asks the pure state machine in `schedule` what to send to which worker, and sends
//! it through a `transport`: inline, threads or MPI. The master stores results in a [`checkpoint`] and records a
//! [`trace`], which [`simulate`] replays on other numbers of workers with the same scheduler. [`launch()`] sets all this
//! up for a program, and supervises its limits and signals.

mod budget;
mod cancel;
pub mod checkpoint;
mod compact;
mod deferred;
mod dispatch;
mod erased;
mod error;
mod estimate;
mod executor;
mod job;
mod launch;
mod launcher;
mod master;
mod meter;
mod monitor;
mod os;
mod panics;
mod pool;
mod progress;
mod queue;
mod registry;
mod schedule;
mod scope;
mod settings;
mod shared;
pub mod simulate;
mod speculation;
mod statistics;
mod stopwatch;
pub mod trace;
mod transport;
mod wire;

pub use budget::{Budget, MILLISECOND, OverBudget};
pub use cancel::{Cancel, Cancelled};
pub use compact::{Compact, shared_part};
pub use deferred::Deferred;
pub use error::Error;
pub use executor::Executor;
pub use job::{Job, JobId, Task};
pub use launch::{launch, mpi_version};
pub use launcher::{launcher_rank, launcher_variables};
pub use os::{peak_bytes_of, survive_file_size_limit};
pub use progress::{Observer, Progress};
pub use queue::Queue;
pub use registry::Registry;
pub use schedule::{Policy, Schedule};
pub use scope::{Candidate, Child, OpenScope, Scope, Ticket, join_all};
pub use settings::Settings;
pub use shared::Shared;
pub use speculation::{BlockingSpeculation, Lookahead, Speculation};
pub use statistics::{MasterStatistics, Statistics, TransportKind, WorkerStatistics};
pub use wire::Bytes;
