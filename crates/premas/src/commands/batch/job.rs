//! The job that solves one whole problem on a worker.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use premas_cluster::{Cancel, Cancelled, Executor, Job};
use premas_syntax::Source;
use serde::{Deserialize, Serialize};
use serde_json::{Map, json};

use super::helper;
use super::plan::Plan;
use crate::answer::Forms;
use crate::invocation::Invocation;
use crate::output::SCHEMA;
use crate::{Answer, Error, ErrorKind};

/// One row of a sweep, or nothing.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Case {
    /// From 1, not counting the header and blank lines.
    pub row: Option<usize>,
    pub constants: Vec<(String, String)>,
    pub labels: Vec<(String, String)>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Line {
    pub json: String,
    pub failure: Option<ErrorKind>,
    /// Whether it came from a checkpoint.
    #[serde(skip)]
    pub is_stored: bool,
}

pub(crate) struct Solve;

impl Job for Solve {
    const KIND: &'static str = "batch-problem";
    /// The plan is in the context if all jobs share it, and else in the input.
    type Context = Option<Plan>;
    type Input = (Option<Plan>, Case);
    type Output = Line;

    fn run(shared: &Option<Plan>, (own, case): Self::Input, cancel: &Cancel) -> Result<Line, Cancelled> {
        let plan = own.as_ref().or(shared.as_ref()).expect("a job has a plan");
        let started = Instant::now();
        let found = match helper::is_needed(plan) {
            true => helper::solve(plan, &case, cancel).unwrap_or_else(|error| line(plan, case, Err(error), started)),
            false => solve_here(plan, case, cancel),
        };
        // A stopped batch must not record this problem as failed.
        if found.failure.is_some() {
            cancel.check()?;
        }
        Ok(found)
    }

    fn restore(line: Line) -> Option<Line> {
        Some(Line { is_stored: true, ..line })
    }
}

/// Another try at a problem that met a limit in an earlier run.
pub(crate) struct Retry;

impl Job for Retry {
    const KIND: &'static str = "batch-retry";
    type Context = <Solve as Job>::Context;
    type Input = <Solve as Job>::Input;
    type Output = Line;

    fn run(shared: &Self::Context, input: Self::Input, cancel: &Cancel) -> Result<Line, Cancelled> {
        Solve::run(shared, input, cancel)
    }

    fn restore(line: Line) -> Option<Line> {
        (line.failure != Some(ErrorKind::Limit)).then_some(line)
    }
}

pub(super) fn solve_here(plan: &Plan, case: Case, cancel: &Cancel) -> Line {
    let started = Instant::now();
    let outcome = plan
        .task
        .clone()
        .and_then(|(words, source)| solve(&words, source.with_constants(case.constants.clone()), cancel));
    line(plan, case, outcome, started)
}

fn solve(words: &[String], source: Source, cancel: &Cancel) -> Result<Answer, Error> {
    let work = || Invocation::parse(words)?.solve(source, Forms::Json, &mut Executor::inline_under(cancel));
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Error::other(format!("internal error: {}", text.unwrap_or("a panic"))))
    })
}

fn line(plan: &Plan, case: Case, outcome: Result<Answer, Error>, started: Instant) -> Line {
    let failure = outcome.as_ref().err().map(Error::kind);
    let command = plan.task.as_ref().ok().map(|(words, _)| &words[0]);
    let mut line = json!({"schema": SCHEMA, "command": command, "file": plan.file});
    let object =
        |pairs: Vec<(String, String)>| pairs.into_iter().map(|(k, v)| (k, v.into())).collect::<Map<_, _>>().into();
    if let Some(row) = case.row {
        line["row"] = row.into();
        line["constants"] = object(case.constants);
        line["labels"] = object(case.labels);
    }
    match outcome {
        Ok(answer) => {
            line["variables"] = answer.variables.into();
            line["result"] = answer.result;
        }
        Err(error) => {
            line["error"] = json!({"kind": error.kind(), "status": error.exit_status(), "message": error.to_string()});
        }
    }
    line["run"] = json!({"wall_s": started.elapsed().as_secs_f64()});
    Line { json: line.to_string(), failure, is_stored: false }
}
