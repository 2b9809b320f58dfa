//! Speculation that grows with the workers.
//!
//! A stream on more workers starts with more jobs, and each later submission is then that much further ahead. The jobs
//! that this adds at its end, as far as it has any, are never taken, and are modelled on the stream's first.

use crate::speculation::grown_limit;
use crate::trace::{Call, Step, Trace};

fn submitted(step: &mut Step) -> Option<&mut usize> {
    if let Call::Submit { jobs, .. } = &mut step.call { Some(jobs) } else { None }
}

/// The trace with its streams as far ahead as they would be on `workers`.
pub(super) fn widened(trace: &Trace, workers: usize) -> Trace {
    let mut wide = Trace { jobs: Vec::new(), streams: Vec::new(), ..trace.clone() };
    let mut streams = trace.streams.iter().peekable();
    let mut recorded = &trace.jobs[..];
    let mut end = 0;
    for queue in wide.steps.split_inclusive_mut(|step| step.call == Call::Close) {
        end += queue.len();
        let shift = wide.jobs.len() + recorded.len() - trace.jobs.len();
        for step in queue.iter_mut() {
            step.after.iter_mut().chain(&mut step.needs).for_each(|job| *job += shift);
            if let Call::Cancel(job) = &mut step.call {
                *job += shift;
            }
        }
        let count = queue.iter_mut().filter_map(submitted).map(|count| *count).sum();
        let jobs = recorded.split_off(..count).expect("the trace was checked");
        wide.jobs.extend_from_slice(jobs);
        let stream = std::iter::from_fn(|| streams.next_if(|stream| stream.step < end)).last();
        // A queue may have had other jobs before its stream.
        let before = stream.map_or(0, |stream| stream.step.saturating_sub(end - queue.len()));
        let mut counts = Vec::from_iter(queue[before..].iter_mut().filter_map(submitted));
        let jobs = &jobs[count - counts.iter().map(|count| **count).sum::<usize>()..];
        let Some((stream, model)) = stream.zip(jobs.first()) else { continue };
        // Each later submission replaces a result that was taken, and the limit grows with those.
        let recorded_ahead = *counts[0];
        let mut submitted = 0;
        let mut extra = 0;
        for count in &mut counts {
            submitted += **count;
            let ahead = (2 * workers).min(grown_limit(stream.limit, submitted - recorded_ahead));
            let growth = ahead.saturating_sub(recorded_ahead + extra);
            **count += growth;
            extra += growth;
        }
        let added = stream.length.map_or(extra, |length| length.saturating_sub(jobs.len()).min(extra));
        wide.jobs.extend(std::iter::repeat_n(model, added).cloned());
        let mut left = jobs.len() + added;
        for count in &mut counts {
            **count = left.min(**count);
            left -= **count;
        }
    }
    wide
}
