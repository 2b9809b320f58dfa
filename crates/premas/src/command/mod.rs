//! Solvers named by the program's words: each command's flags, turned into a typed problem and options.

mod answer;
mod builder;
mod cad_flags;
mod choices;
mod invocation;
mod system_flags;
mod table;

pub use answer::{Answer, Solution};
pub use builder::Command;
pub(crate) use invocation::Invocation;
pub(crate) use table::{SOLVERS, Solver};
