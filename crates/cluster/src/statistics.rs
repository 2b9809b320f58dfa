//! What a run cost.

use serde::{Deserialize, Serialize};

/// Where jobs run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TransportKind {
    Inline,
    Threads,
    Mpi,
}

/// The `run` object of the JSON output.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statistics {
    pub transport: TransportKind,
    /// Seconds since the executor started, without the start-up of MPI.
    pub wall_s: f64,
    /// Messages between the master and its workers, both ways.
    pub messages: u64,
    /// Their size. Threads pass values without copying, and count none.
    pub bytes: u64,
    pub workers: Vec<WorkerStatistics>,
    pub master: MasterStatistics,
    /// Jobs whose results came from the checkpoint.
    pub resumed_jobs: u64,
}

/// The master's part of a run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MasterStatistics {
    /// Processor seconds: of the master's thread, or under MPI of all rank 0.
    pub cpu_s: f64,
    /// The most memory that the master's process has held.
    pub peak_bytes: u64,
}

/// One worker's part of a run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WorkerStatistics {
    /// Jobs that it started, cancelled ones included.
    pub jobs: u64,
    pub busy_s: f64,
    /// The most memory that its rank has held. Threads have none of their own.
    pub peak_bytes: Option<u64>,
}
