//! Replaying a trace through the real scheduler, on any number of workers and any network.
//!
//! Jobs take their recorded times. The master is one processor, which pays the recorded times for the solver's own
//! work and for each message. Its link carries one message at a time in each direction. Ranks sleep and wake each other
//! by the runtime's own rules, at the costs that the recorded run measured.

mod master;
mod script;
mod workers;

use serde::{Deserialize, Serialize};

use self::master::Master;
use self::script::Script;
use crate::Policy;
use crate::trace::Trace;

/// The connection between the master and the workers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Network {
    /// Seconds from sending a message until its receiver can take it. Waking a receiver that sleeps comes on top.
    pub latency_s: f64,
    /// Bytes a second.
    pub bandwidth: f64,
    #[serde(default)]
    pub master_core: MasterCore,
}

/// Ranks on one machine.
impl Default for Network {
    fn default() -> Network {
        Network { latency_s: 1e-6, bandwidth: 5e9, master_core: MasterCore::Auto }
    }
}

/// Where the master runs. Every worker has a core.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum MasterCore {
    /// Shared if the workers exactly fill the machine of the recorded run, and otherwise its own.
    #[default]
    Auto,
    /// On a core of its own.
    Own,
    /// On a worker's core. It takes the core when it wakes, and then they take turns.
    Shared,
}

/// A simulated run.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Simulation {
    pub wall_s: f64,
    /// The master's work: the solver's, and the runtime's.
    pub master_s: f64,
    /// The workers' work, in all.
    pub busy_s: f64,
    pub jobs: u64,
    pub messages: u64,
    pub bytes: u64,
    /// Whether the master ran on a worker's core.
    pub shared_core: bool,
    /// The trace as it would have been recorded.
    #[serde(skip)]
    pub trace: Trace,
}

/// Replays `trace` under `policy`, with one worker at least.
pub fn simulate(trace: &Trace, policy: Policy, network: Network) -> Simulation {
    let policy = Policy { workers: policy.workers.max(1), ..policy };
    let shared_core = match network.master_core {
        MasterCore::Auto => trace.cores == Some(policy.workers),
        core => core == MasterCore::Shared,
    };
    Master::new(&Script::new(trace), policy, network, shared_core).run()
}

/// The seconds that the recorded work takes on one processor with no messages: the base of a speed-up.
pub fn sequential_seconds(trace: &Trace) -> f64 {
    let script = Script::new(trace);
    let jobs = script.jobs.iter().filter(|job| job.needed).map(|job| job.seconds);
    jobs.chain(script.step_seconds).sum()
}
