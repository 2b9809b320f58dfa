//! `premas batch`: whole problems as jobs, one JSON line each.

mod helper;
mod job;
mod plan;
mod sweep;
mod table;

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use premas_cluster::{Executor, Job, Task};

pub use helper::{configure, serve};
use job::{Case, Line};
pub(super) use job::{Retry, Solve};
use plan::Plan;
use sweep::Sweep;

use crate::launch::parse_seconds;
use crate::output::{Destination, OutputArgs};
use crate::{Error, ErrorKind};

#[derive(Clone, Debug, clap::Args)]
pub struct Args {
    /// Problems of any kinds; a first-lines comment such as `# premas wu --decompose` chooses a file's command
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// A command with flags, such as "solve --real", for the files of its kind; may be repeated
    /// [default: solve, prove, qe, optimize or dp, by content]
    #[arg(long = "command", visible_alias = "run", value_name = "WORDS")]
    commands: Vec<String>,
    /// Solve each file once for each row of this CSV file, whose header names `let` constants or parameters
    #[arg(long, value_name = "CSV")]
    sweep: Option<PathBuf>,
    /// A column of the CSV file that is only copied to the output; may be repeated
    #[arg(long = "label", value_name = "COLUMN", requires = "sweep")]
    labels: Vec<String>,
    /// Give up on one problem after this long, and go on with the others
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true, value_parser = parse_seconds)]
    problem_timeout: Option<Duration>,
    /// The seed of every problem whose command has none [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl Args {
    pub fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().chain(&self.sweep)
    }
}

/// Runs the batch, and gives the exit status: 0 if every problem has an answer.
pub fn run(args: &Args, output: &OutputArgs, executor: &mut Executor) -> Result<u8, Error> {
    let destination = Destination::new(output.output.as_deref())?;
    let sweep = args.sweep.as_deref().map(|path| Sweep::read(path, &args.labels)).transpose()?;
    sweep.iter().flat_map(|sweep| &sweep.warnings).for_each(|warning| eprintln!("warning: {warning}"));
    let plans = plan::plans(args, sweep.as_ref())?;
    // Results are stored by content, so a batch resumes even after some of its files were corrected.
    let names: Vec<String> = args.inputs().map(|path| path.display().to_string()).collect();
    executor.bind_problem(format!("batch\n{}", names.join("\n")).as_bytes())?;
    if output.output.is_none() && io::stdout().is_terminal() {
        executor.begin_output();
    }
    let cases = sweep.map_or_else(|| vec![Case::default()], |sweep| sweep.cases);
    let mut lines = Lines::default();
    destination.write(|out| solve_all(plans, &cases, executor, &mut lines, out)).map_err(|error| {
        // The file is not written, and the reason is the run's.
        lines.stop.take().unwrap_or(error)
    })?;
    executor.begin_output();
    if lines.failures.is_empty() {
        return Ok(0);
    }
    eprintln!(
        "error: {} of {} problems have no answer: see `error` in their lines",
        lines.failures.len(),
        lines.written
    );
    let is_any = |kind| lines.failures.contains(&kind);
    Ok(if is_any(ErrorKind::Other) {
        1
    } else if is_any(ErrorKind::Input) {
        2
    } else {
        3
    })
}

/// The output so far.
#[derive(Default)]
struct Lines {
    written: usize,
    /// Lines that are ready before their turn.
    waiting: BTreeMap<usize, String>,
    failures: Vec<ErrorKind>,
    /// Why the whole batch stopped.
    stop: Option<Error>,
}

impl Lines {
    fn add(&mut self, index: usize, line: Line, out: &mut dyn Write) -> io::Result<()> {
        self.failures.extend(line.failure);
        self.waiting.insert(index, line.json);
        while let Some(json) = self.waiting.remove(&self.written) {
            self.written += 1;
            writeln!(out, "{json}")?;
        }
        out.flush()
    }
}

/// Writes the lines in the order of the input, each as soon as those before it are out.
fn solve_all(
    plans: Vec<Plan>,
    cases: &[Case],
    executor: &mut Executor,
    lines: &mut Lines,
    out: &mut dyn Write,
) -> io::Result<()> {
    // Problems that met a limit in an earlier run go last, so that they cannot use up every run's time.
    let all: Vec<usize> = (0..plans.len() * cases.len()).collect();
    let mut again = Vec::new();
    let mut stop = run_jobs::<Solve>(&plans, cases, &all, executor, |index, line| {
        if line.is_stored && line.failure == Some(ErrorKind::Limit) {
            again.push(index);
            return Ok(());
        }
        lines.add(index, line, out)
    })?;
    if stop.is_none() && !again.is_empty() {
        stop = run_jobs::<Retry>(&plans, cases, &again, executor, |index, line| lines.add(index, line, out))?;
    }
    let Some(stop) = stop else { return Ok(()) };
    lines.stop = Some(executor.stop_reason().unwrap_or(stop).into());
    lines.waiting.values().try_for_each(|json| writeln!(out, "{json}"))?;
    out.flush()?;
    Err(io::ErrorKind::Interrupted.into())
}

/// Runs the problems with these places in the output, and gives the reason if the run stops first.
fn run_jobs<J: Job<Context = Option<Plan>, Input = (Option<Plan>, Case), Output = Line>>(
    plans: &[Plan],
    cases: &[Case],
    places: &[usize],
    executor: &mut Executor,
    mut take: impl FnMut(usize, Line) -> io::Result<()>,
) -> io::Result<Option<premas_cluster::Error>> {
    // A sweep sends its file to each worker once. Files go out in one submission, so that every schedule can spread them.
    let is_shared = plans.len() == 1;
    let mut queue = executor.queue::<J>();
    let shared = queue.share(Arc::new(is_shared.then(|| plans[0].clone())));
    let input =
        |place: usize| ((!is_shared).then(|| plans[place / cases.len()].clone()), cases[place % cases.len()].clone());
    let jobs = queue.submit(&shared, places.iter().map(|&place| Task { input: input(place), cost: 1.0 }).collect());
    loop {
        match queue.next_result() {
            Ok(Some((job, line))) => take(places[jobs.partition_point(|&earlier| earlier < job)], line)?,
            ended => return Ok(ended.err()),
        }
    }
}
