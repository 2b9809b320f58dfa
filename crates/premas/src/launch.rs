//! The start of a run on MPI ranks or threads.

use std::process::ExitCode;

use premas_cluster::{Executor, Registry, Settings};

use crate::runtime::{CHECKPOINT_IDENTITY, solver_jobs};
use crate::{Error, Runtime};

/// Every kind of job that the solvers send.
pub(crate) fn registry() -> Registry {
    let mut registry = solver_jobs();
    crate::solvers::register_path_jobs(&mut registry);
    registry
}

impl Runtime {
    /// Runs `master` on rank 0 under `mpirun` or `srun`, while the other ranks serve its jobs. Started any other way, it
    /// runs on threads and never starts MPI. It prints an error of `master`, and gives the exit status.
    ///
    /// Call it once, from `main`, before any thread is started.
    ///
    /// ```no_run
    /// fn main() -> std::process::ExitCode {
    ///     premas::Runtime::default().launch(|runtime| {
    ///         println!("{}", premas::wu(&premas::System::open("arm.poly")?, &Default::default(), runtime)?);
    ///         Ok(())
    ///     })
    /// }
    /// ```
    pub fn launch(self, master: impl FnOnce(&Runtime) -> Result<(), Error> + Send) -> ExitCode {
        ExitCode::from(launch(&self.settings, registry(), |executor| {
            executor.bind_problem(CHECKPOINT_IDENTITY)?;
            Runtime::lend(executor, master).map(|()| 0)
        }))
    }
}

/// Runs `master` on rank 0 while the other ranks serve its jobs, prints its error, and gives this process's exit status.
pub(crate) fn launch(
    settings: &Settings,
    registry: Registry,
    master: impl FnOnce(&mut Executor) -> Result<u8, Error> + Send,
) -> u8 {
    let launched = premas_cluster::launch(settings, registry, |executor| {
        let outcome = master(executor);
        executor.begin_output();
        exit_status(outcome)
    });
    exit_status(launched.map_err(Error::from))
}

/// Prints the error, if there is one.
pub(crate) fn exit_status(outcome: Result<u8, Error>) -> u8 {
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        error.exit_status()
    })
}
