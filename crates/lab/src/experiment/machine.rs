//! The hardware and software that an experiment ran on.

use premas_cluster::{Executor, TransportKind};
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub(super) struct Machine {
    pub premas: &'static str,
    pub flint: String,
    pub transport: TransportKind,
    pub mpi: Option<String>,
    /// The master's node.
    pub processor: String,
    pub cores: usize,
    pub memory_gib: u64,
    pub system: String,
    pub slurm_job: Option<String>,
    pub slurm_nodes: Option<String>,
}

/// The values of `name` in a file of `name SEPARATOR value` lines.
fn fields(path: &str, name: &str, separator: char) -> Vec<String> {
    let text = std::fs::read_to_string(path).unwrap_or_default();
    let named = text.lines().filter_map(|line| line.split_once(separator)).filter(|pair| pair.0.trim() == name);
    named.map(|pair| pair.1.trim().trim_matches('"').to_owned()).collect()
}

impl Machine {
    pub fn survey(executor: &Executor) -> Machine {
        let first = |path, name, separator| fields(path, name, separator).into_iter().next();
        let memory_kib =
            first("/proc/meminfo", "MemTotal", ':').and_then(|text| text.trim_end_matches(" kB").parse().ok());
        let distribution = first("/etc/os-release", "PRETTY_NAME", '=').unwrap_or("Linux".into());
        let release = std::fs::read_to_string("/proc/sys/kernel/osrelease").unwrap_or_default();
        let kernel = release.trim().split('-').next().unwrap_or_default();
        let transport = executor.statistics().transport;
        Machine {
            premas: env!("CARGO_PKG_VERSION"),
            flint: premas_algebra::flint_version(),
            transport,
            mpi: premas_cluster::mpi_version().filter(|_| transport == TransportKind::Mpi),
            processor: first("/proc/cpuinfo", "model name", ':').unwrap_or(std::env::consts::ARCH.into()),
            cores: fields("/proc/cpuinfo", "processor", ':').len(),
            memory_gib: memory_kib.unwrap_or(0u64).div_ceil(1 << 20),
            system: format!("{distribution}, kernel {kernel}"),
            slurm_job: std::env::var("SLURM_JOB_ID").ok(),
            slurm_nodes: std::env::var("SLURM_JOB_NUM_NODES").ok(),
        }
    }

    /// Times may be put in one table if this is the same. A requeued job on another node of the same type passes.
    pub fn kind(&self) -> String {
        format!("{} {:?} {:?} {} {}", self.premas, self.transport, self.mpi, self.processor, self.cores)
    }

    pub fn describe(&self) -> String {
        let Machine { premas, flint, processor, cores, memory_gib, system, .. } = self;
        let workers = self.mpi.as_ref().map_or("threads".into(), |mpi| format!("MPI ranks ({mpi})"));
        let slurm = self.slurm_job.as_ref().zip(self.slurm_nodes.as_ref());
        let slurm = slurm.map(|(job, nodes)| format!(" Slurm job {job}, on {nodes} node(s).")).unwrap_or_default();
        format!(
            "premas {premas} with FLINT {flint}. Workers are {workers}. The master's node: {processor}, {cores} cores, \
             {memory_gib} GiB, {system}.{slurm}"
        )
    }
}
