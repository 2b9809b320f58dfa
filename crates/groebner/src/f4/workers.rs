//! The workers to which a run of F4 on the master sends its large matrices.

use premas_cluster::{Cancelled, Executor, Job, Lookahead, Shared, Task};

/// The workers of a run, and their failure if they had one.
pub(crate) struct Workers<'a> {
    executor: &'a mut Executor,
    failure: &'a mut Option<premas_cluster::Error>,
}

impl<'a> Workers<'a> {
    /// `None` for a single worker. A failure of the runtime cancels the run, and is left in `failure`.
    pub fn new(executor: &'a mut Executor, failure: &'a mut Option<premas_cluster::Error>) -> Option<Self> {
        (executor.workers() > 1).then_some(Self { executor, failure })
    }

    /// Hands the results of some jobs, each of about so many bytes, to `consume` in their order until it has enough.
    pub(super) fn stream<J: Job>(
        &mut self,
        context: &Shared<J::Context>,
        inputs: &mut dyn Iterator<Item = J::Input>,
        result_bytes: usize,
        consume: &mut dyn FnMut(J::Output) -> Result<bool, Cancelled>,
    ) -> Result<(), Cancelled> {
        let lookahead = Lookahead::of_stream(self.executor.workers(), result_bytes);
        let mut results =
            self.executor.speculate::<J>(context, inputs.map(|input| Task { input, cost: 1.0 }), lookahead);
        loop {
            match results.next_result() {
                Ok(Some(result)) => {
                    if consume(result)? {
                        return Ok(());
                    }
                }
                Ok(None) => return Ok(()),
                Err(error) => {
                    *self.failure = Some(error);
                    return Err(Cancelled);
                }
            }
        }
    }
}
