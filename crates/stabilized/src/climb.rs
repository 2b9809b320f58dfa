//! Climbing the ladder until a rung is stable.

use premas_cluster::{Executor, Lookahead, Shared, Task};
use premas_numeric::{Stability, Status};

use crate::failure::{Failure, Outcome};
use crate::report::{Head, Report, decimal_digits};
use crate::rung::{Reading, Run, Rung, RungJob, RungProblem, Scope, Work};
use crate::{Error, Numbers, Remedy};

/// Gives `judge` the rungs' outcomes in order until it has a verdict. Each idle worker runs one rung ahead.
///
/// Failures that no other rung would escape end the climb.
pub(crate) fn in_order<W: Work, V>(
    executor: &mut Executor,
    problem: &Shared<RungProblem>,
    rungs: impl IntoIterator<Item = Rung>,
    mut judge: impl FnMut(Rung, Outcome<Run<W::Output>>) -> Option<V>,
) -> Result<Option<V>, Error> {
    let (rungs, lookahead) = (Vec::from_iter(rungs), Lookahead::of_workers(executor.workers()));
    let tasks = rungs.iter().map(|&input| Task { input, cost: f64::from(input.bits) });
    let mut outcomes = executor.speculate::<RungJob<W>>(problem, tasks, lookahead);
    for &rung in &rungs {
        let outcome = outcomes.next_result()?.expect("each rung has an outcome");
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
    Ok(None)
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
    fn is_sharp(&self, problem: &RungProblem) -> bool;
    /// Whether both have one shape, and their numbers overlap.
    fn agrees_with(&self, other: &Self) -> bool;
    /// Whether, of two that agree, the one at the starting precision is the answer.
    const PREFERS_FIXED_BITS: bool;
}

/// The first stable result with every uncertain constant at its centre.
pub(crate) fn stabilize<W: Work<Output: Judged>>(
    executor: &mut Executor,
    problem: &Shared<RungProblem>,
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

fn is_approximate<T>(problem: &RungProblem, run: &Run<T>) -> bool {
    problem.options.remedy == Remedy::Drop && run.decisions.has_guessed()
}
