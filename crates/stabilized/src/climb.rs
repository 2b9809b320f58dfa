//! Climbing the ladder until a rung is stable.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use premas_algebra::{Stability, Status};
use premas_cluster::{Executor, Task};

use crate::failure::{Failure, Outcome};
use crate::report::{Head, Report, decimal_digits};
use crate::rung::{Problem, Reading, Run, Rung, RungJob, Scope, Work};
use crate::{Error, Numbers, Remedy};

/// Gives `judge` the rungs' outcomes in order until it has a verdict. Each idle worker runs one rung ahead.
///
/// Failures that no other rung would escape end the climb.
pub(crate) fn in_order<W: Work, V>(
    executor: &mut Executor,
    problem: &Arc<Problem>,
    rungs: impl IntoIterator<Item = Rung>,
    mut judge: impl FnMut(Rung, Outcome<Run<W::Output>>) -> Option<V>,
) -> Result<Option<V>, Error> {
    let mut queue = executor.queue::<RungJob<W>>();
    let context = queue.share(Arc::clone(problem));
    let (mut rungs, mut pending, mut finished) = (rungs.into_iter(), VecDeque::new(), BTreeMap::new());
    loop {
        let running = pending.len() - finished.len();
        let next: Vec<Rung> = rungs.by_ref().take(queue.workers().max(1) - running).collect();
        let tasks = next.iter().map(|&input| Task { input, cost: f64::from(input.bits) }).collect();
        pending.extend(queue.submit_in_order(&context, tasks).into_iter().zip(next));
        let Some((job, outcome)) = queue.next_result()? else { return Ok(None) };
        finished.insert(job, outcome);
        while let Some(outcome) = pending.front().and_then(|(job, _)| finished.remove(job)) {
            let (_, rung) = pending.pop_front().expect("the rung was pending");
            tracing::info!(rung.bits, scope = ?rung.scope, failure = outcome.as_ref().err().map(cause), "rung");
            match (&outcome, problem.options.numbers) {
                (Err(Failure::HistoryLimit), Numbers::History { limit }) => return Err(Error::HistoryLimit(limit)),
                (Err(Failure::TooManySolutions), _) => return Err(Error::TooManySolutions),
                _ => {}
            }
            if let Some(verdict) = judge(rung, outcome) {
                return Ok(Some(verdict));
            }
        }
    }
}

fn cause(failure: &Failure) -> &'static str {
    match failure {
        Failure::Critical(_) => "a head coefficient is precision-critical",
        Failure::Unlucky => "no prime confirmed the zeros",
        _ => "too many bits are lost",
    }
}

/// A rung's result, as the climb judges it.
pub(crate) trait Judged {
    /// Whether it has the digits that are wanted.
    fn is_sharp(&self, problem: &Problem) -> bool;
    /// Whether both have one shape, and their numbers overlap.
    fn agrees_with(&self, other: &Self) -> bool;
    /// Whether, of two that agree, the one at the starting precision is the answer.
    const PREFERS_FIXED_BITS: bool;
}

/// The first stable result with every uncertain constant at its centre.
pub(crate) fn stabilize<W: Work<Output: Judged>>(
    executor: &mut Executor,
    problem: &Arc<Problem>,
    listed: &[u32],
) -> Result<(Run<W::Output>, Report), Error> {
    let (system, options) = (&problem.system, &problem.options);
    let is_checked = options.stability == Stability::Checked && system.is_rational();
    let precisions = options.rungs(listed)?;
    let rungs = precisions.iter().map(|&bits| Rung { bits, order: options.order, scope: Scope::Centers });
    let (mut climbed, mut previous) = (Vec::<Head>::new(), None::<(u32, Run<W::Output>)>);
    let (mut last_cause, mut bad_constant) = ("", None);
    let verdict = in_order::<W, _>(executor, problem, rungs, |Rung { bits, .. }, outcome| {
        let below = previous.take();
        bad_constant = None;
        let run = outcome.map_err(|failure| {
            last_cause = cause(&failure);
            match failure {
                Failure::Critical(head) => climbed.push(*head),
                Failure::Constant(error) => bad_constant = Some(error),
                _ => {}
            }
        });
        let run = run.ok()?;
        if is_approximate(problem, &run) || is_checked && run.result.is_sharp(problem) {
            return Some((bits, run));
        }
        last_cause = "the answer has fewer correct digits than are wanted";
        if !is_checked && run.result.is_sharp(problem) {
            last_cause = "no two rungs in a row agree";
            if let Some(below) = below.filter(|(_, below)| below.result.agrees_with(&run.result)) {
                let is_fixed = W::Output::PREFERS_FIXED_BITS && options.bits.is_some();
                return Some(if is_fixed && below.1.result.is_sharp(problem) { below } else { (bits, run) });
            }
        }
        previous = Some((bits, run));
        None
    })?;
    let Some((bits, mut run)) = verdict else {
        let digits = precisions.last().map_or(0, |&bits| decimal_digits(bits));
        let constants = problem.field(Reading::Centers).doubtful_constants();
        return Err(bad_constant.map_or(Error::Precision { digits, cause: last_cause, constants }, Error::Constant));
    };
    let report = Report {
        status: if is_checked { Status::Checked } else { Status::Agreed },
        bits,
        approximate: is_approximate(problem, &run),
        zeros: run.decisions.zeros,
        climbed,
        dropped: std::mem::take(&mut run.decisions.dropped),
        weakest: run.weakest.take(),
        ranges: None,
    };
    Ok((run, report))
}

fn is_approximate<T>(problem: &Problem, run: &Run<T>) -> bool {
    problem.options.remedy == Remedy::Drop && run.decisions.has_guessed()
}
