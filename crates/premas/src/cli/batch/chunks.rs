//! A sweep with many rows to a job, so that the master's work on a row is little more than copying its line.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use premas_cluster::{Cancel, Cancelled, Executor, Job, Shared, Task};
use serde::{Deserialize, Serialize};

use super::case::Header;
use super::job::solve_case;
use super::lines::Lines;
use super::plan::Plan;
use super::sweep::Sweep;
use crate::ErrorKind;

const MOST_ROWS: usize = 64;
/// Rows are merged only as far as this many jobs remain, in all and for each worker.
const LEAST_JOBS: usize = 2048;
const LEAST_JOBS_A_WORKER: usize = 16;
/// After this long a job gives its other rows back, so that slow rows are shared out too.
const LONGEST_JOB: Duration = Duration::from_millis(200);

#[derive(Serialize, Deserialize)]
pub(super) struct Rows {
    /// The index of the first.
    first: usize,
    cells: Vec<Vec<String>>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Solved {
    first: usize,
    /// A line for each row before the `rest`.
    text: String,
    failures: Vec<ErrorKind>,
    rest: Rows,
}

pub(super) struct SolveRows;

impl Job for SolveRows {
    const KIND: &'static str = "batch-rows";
    type Context = (Plan, Header);
    type Input = Rows;
    type Output = Solved;

    fn run((plan, header): &(Plan, Header), Rows { first, cells }: Rows, cancel: &Cancel) -> Result<Solved, Cancelled> {
        let (started, mut cells) = (Instant::now(), cells.into_iter());
        let (mut text, mut failures, mut next) = (String::new(), Vec::new(), first);
        while (next == first || started.elapsed() < LONGEST_JOB)
            && let Some(row) = cells.next()
        {
            let line = solve_case(plan, header.case(next, row), cancel)?;
            text.extend([&line.json, "\n"]);
            failures.extend(line.failure);
            next += 1;
        }
        Ok(Solved { first, text, failures, rest: Rows { first: next, cells: cells.collect() } })
    }
}

pub(super) fn solve_all(
    plan: &Plan,
    sweep: Sweep,
    executor: &mut Executor,
    lines: &mut Lines,
    out: &mut dyn Write,
) -> io::Result<()> {
    let size = (sweep.rows.len() / LEAST_JOBS.max(LEAST_JOBS_A_WORKER * executor.workers())).clamp(1, MOST_ROWS);
    // Rows that come back cost more than any chunk, and so go first.
    let tasks = |Rows { first, cells }, size: usize, cost: f64| {
        let (starts, mut cells) = ((first..first + cells.len()).step_by(size), cells.into_iter());
        starts.map(|first| Task { input: Rows { first, cells: cells.by_ref().take(size).collect() }, cost }).collect()
    };
    let (shared, mut queue) = (Shared::new((plan.clone(), sweep.header)), executor.queue::<SolveRows>());
    queue.submit(&shared, tasks(Rows { first: 0, cells: sweep.rows }, size, 1.0));
    let stop = loop {
        match queue.next_result() {
            Ok(Some((_, Solved { first, text, failures, rest }))) => {
                lines.failures.extend(failures);
                lines.add_text(first, rest.first - first, text, out)?;
                queue.submit(&shared, tasks(rest, 1, 2.0));
            }
            Ok(None) => return Ok(()),
            Err(stop) => break stop,
        }
    };
    drop(queue);
    lines.stop(executor.stop_reason().unwrap_or(stop).into(), out)
}
