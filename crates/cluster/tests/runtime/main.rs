//! The runtime's tests: in this process through the library, and through `premas-drill` on threads and MPI ranks.

mod checkpoints;
mod drills;
mod executors;
mod jobs;
mod scopes;
mod simulation;
