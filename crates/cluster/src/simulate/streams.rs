//! Speculation that grows with the workers.
//!
//! A stream on more workers starts with more jobs, and each later submission is then that much further ahead. The jobs
//! that this adds at its end are never taken, and are modelled on the stream's first.

use crate::trace::{Call, Trace};

/// The trace with its streams as far ahead as they would be on `workers`.
pub(super) fn widened(trace: &Trace, workers: usize) -> Trace {
    let mut wide = Trace { jobs: Vec::new(), streams: Vec::new(), ..trace.clone() };
    let (mut streams, mut recorded) = (trace.streams.iter().peekable(), trace.jobs.iter());
    // The jobs added to earlier queues, and those due at the end of this one.
    let (mut shift, mut extra) = (0, Vec::new());
    let last_submission = |index: usize| {
        let mut later = trace.steps[index + 1..].iter().take_while(|step| step.call != Call::Close);
        !later.any(|step| matches!(step.call, Call::Submit { .. }))
    };
    for (index, step) in wide.steps.iter_mut().enumerate() {
        let stream = streams.next_if(|stream| stream.step <= index);
        step.after = step.after.map(|job| job + shift);
        match &mut step.call {
            Call::Submit { jobs, .. } => {
                let first = wide.jobs.len();
                wide.jobs.extend(recorded.by_ref().take(*jobs).cloned());
                if let (Some(stream), Some(model), true) = (stream, wide.jobs.get(first), extra.is_empty()) {
                    extra = vec![model.clone(); (2 * workers).min(stream.limit).saturating_sub(*jobs)];
                    *jobs += extra.len();
                }
                if last_submission(index) {
                    wide.jobs.extend(extra.iter().cloned());
                }
            }
            Call::Cancel(job) => *job += shift,
            Call::Close => shift += std::mem::take(&mut extra).len(),
            Call::Wait => {}
        }
    }
    wide
}
