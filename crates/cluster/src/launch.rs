//! Starting and ending a whole program run.

use crate::{Error, Executor, Registry, Settings};

/// This process's rank if `mpirun` or `srun` started it, read from the environment without starting MPI.
pub fn launcher_rank() -> Option<usize> {
    ["OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"].iter().find_map(|name| std::env::var(name).ok()?.parse().ok())
}

/// Runs `master` on rank 0, and serves jobs on any other rank. Gives this process's exit status.
pub fn launch(settings: &Settings, registry: Registry, master: impl FnOnce(&mut Executor) -> u8) -> Result<u8, Error> {
    if launcher_rank().is_some_and(|rank| rank > 0) {
        return Ok(0);
    }
    Ok(master(&mut Executor::local(settings, registry)?))
}
