//! Polynomial problems solved with answers one can trust, on a laptop or an MPI cluster.

mod answer;
mod cli;
mod commands;
mod error;
mod invocation;
mod launch;
mod output;

pub use answer::Answer;
pub(crate) use answer::Request;
#[doc(hidden)]
pub use cli::command_line;
pub use error::{Error, ErrorKind};
