//! Faugère's F4 modulo one prime, which leaves a trace that other primes replay.

mod blocks;
mod completion;
mod differences;
mod learner;
mod matrix;
mod profile;
mod reduction;
mod replay;
mod step;
mod trace;

pub(crate) use self::blocks::{ReduceRows, ScopedWorkers, ScreenRows, Workers};
pub(crate) use self::learner::Learner;

pub(crate) use trace::Trace;
