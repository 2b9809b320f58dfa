//! Checkpoints: a journal of finished jobs.
//!
//! A result is stored under a hash of its job's kind, context and input. A resumed run starts from the beginning and
//! takes the stored results in place of running their jobs. So it may use other workers or another schedule, and no
//! solver has state of its own to save.

mod format;
mod journal;
mod results;

pub use format::{Contents, Damage, FORMAT, read};
pub(crate) use journal::Journal;
pub(crate) use results::StoredResults;
