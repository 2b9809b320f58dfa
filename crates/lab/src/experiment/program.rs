//! What an experiment measures.

use premas_cluster::Executor;
use serde_json::Value;

use crate::Error;

/// A program whose problems are named by words such as `wu arm.poly --mode prec`, as a config gives them.
pub trait Program {
    fn check(&self, words: &[String]) -> Result<(), Error>;
    /// The JSON `result`, which all runs of a problem must share.
    fn solve(&self, words: &[String], executor: &mut Executor) -> Result<Value, Error>;
}
