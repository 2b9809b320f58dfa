//! Faugère's F4 modulo one prime, which can leave a trace that other primes replay.

mod blocks;
mod completion;
mod differences;
mod echelon;
mod learner;
mod matrix;
mod narrow;
mod preprocessing;
mod profile;
mod reduction;
mod replay;
mod residue_basis;
mod results;
mod rows;
mod schedule;
mod step;
mod trace;
mod witness;
mod workers;

pub(crate) use self::blocks::RunPass;
pub(crate) use self::learner::Learner;
pub use self::residue_basis::ResidueBasis;
pub(crate) use self::trace::Trace;
pub(crate) use self::workers::Workers;
