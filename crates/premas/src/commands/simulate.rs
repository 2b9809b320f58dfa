//! `premas simulate`: a recorded run, replayed on other workers and another network.

use premas_syntax::Source;
use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use premas_cluster::simulate::{MasterCore, Network, Simulation, sequential_seconds, simulate};
use premas_cluster::trace::Trace;
use premas_cluster::{Policy, Registry, Schedule, TransportKind};
use premas_report::{Lane, Span, Svg, Table, Timeline};
use serde::Serialize;
use serde_json::{Value, json};

use crate::Error;
use crate::launch::{self, RuntimeArgs};
use crate::output::{Destination, OutputArgs, SCHEMA};

pub(super) const MOST_SIMULATED_WORKERS: usize = 65_536;
/// In microseconds.
pub(super) const LATENCIES: RangeInclusive<f64> = 0.0..=1e9;
/// In megabytes a second.
pub(super) const BANDWIDTHS: RangeInclusive<f64> = 0.001..=1e12;
const DEFAULT_SWEEP: [usize; 11] = [1, 2, 4, 8, 12, 16, 32, 64, 128, 256, 1024];

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A file that --trace wrote
    #[arg(value_name = "TRACE")]
    file: PathBuf,
    /// Several worker counts, where --workers gives one [default: from 1 to 1024]
    #[arg(long, value_name = "N,N,...", value_delimiter = ',', conflicts_with = "workers")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=MOST_SIMULATED_WORKERS as u64))]
    sweep: Vec<u64>,
    /// Microseconds from sending a message until its receiver can take it; waking a rank comes on top [default: 1]
    #[arg(long, value_name = "MICROSECONDS", value_parser = |text: &str| parse_within(text, LATENCIES))]
    latency: Option<f64>,
    /// Megabytes a second through the master's link [default: 5000]
    #[arg(long, value_name = "MB/S", value_parser = |text: &str| parse_within(text, BANDWIDTHS))]
    bandwidth: Option<f64>,
    /// The master's core: its `own`, `shared` with a worker, or `auto`: shared if the workers exactly fill the
    /// recorded machine
    #[arg(long, value_name = "WHICH", default_value = "auto", value_parser = parse_master_core)]
    master_core: MasterCore,
    /// Draw the simulated run with the most workers as an SVG file; --trace writes it for Perfetto
    #[arg(long, value_name = "FILE")]
    timeline: Option<PathBuf>,
}

fn parse_within(text: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    let number = text.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("expected a number from {} to {}", range.start(), range.end()))
}

fn parse_master_core(text: &str) -> Result<MasterCore, &'static str> {
    serde_json::from_value(text.into()).map_err(|_| "expected auto, own or shared")
}

pub(super) fn network(latency_us: Option<f64>, bandwidth_mb_s: Option<f64>, master_core: MasterCore) -> Network {
    let mut network = Network::default();
    network.master_core = master_core;
    network.latency_s = latency_us.map_or(network.latency_s, |latency| latency / 1e6);
    network.bandwidth = bandwidth_mb_s.map_or(network.bandwidth, |bandwidth| bandwidth * 1e6);
    network
}

pub(super) fn policy_name(policy: Policy) -> String {
    match policy.schedule {
        Schedule::Hybrid => format!("hybrid {}", policy.static_share),
        schedule => schedule.to_string(),
    }
}

/// The JSON output of a command that solves no problem of its own.
pub(super) fn document(command: &str, result: &impl Serialize) -> Value {
    json!({"schema": SCHEMA, "command": command, "result": result})
}

pub fn run(args: &Args, runtime: &RuntimeArgs, output: &OutputArgs) -> u8 {
    let mut settings = runtime.settings();
    (settings.checkpoint, settings.resume, settings.trace) = (None, false, None);
    launch::run_tool(&settings, runtime.verbose, Registry::new(), |executor| {
        runtime.refuse(&["--checkpoint", "--resume"], "simulate")?;
        crate::files::check([&args.file], args.timeline.as_slice(), runtime, output)?;
        let destination = Destination::new(output.output.as_deref())?;
        let text = replay(args, runtime, output.json)?;
        executor.begin_output();
        destination.write(|out| out.write_all(text.as_bytes()))
    })
}

fn read_trace(path: &Path) -> Result<Trace, Error> {
    let mut bytes = Vec::new();
    let read = if path == Path::new("-") {
        std::io::stdin().read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    let trace =
        read.map_err(|error| format!("cannot be read: {error}")).and_then(|_| match std::str::from_utf8(&bytes) {
            // A trace may be larger than any problem file, and only an editor changes its encoding.
            Ok(text) if text.starts_with('{') => Trace::read(text),
            _ => Trace::read(Source::from_bytes("", &bytes).as_ref().map_or("", Source::text)),
        });
    trace.map_err(|fault| Error::input(format!("{}: {fault}", path.display())))
}

#[derive(Serialize)]
struct Line {
    workers: usize,
    speedup: f64,
    efficiency: f64,
    #[serde(flatten)]
    run: Simulation,
}

fn replay(args: &Args, runtime: &RuntimeArgs, json: bool) -> Result<String, Error> {
    let trace = read_trace(&args.file)?;
    let mut counts: BTreeSet<usize> = args.sweep.iter().chain(&runtime.workers).map(|&count| count as usize).collect();
    if counts.is_empty() {
        counts.extend(DEFAULT_SWEEP);
    }
    let network = network(args.latency, args.bandwidth, args.master_core);
    let policy = Policy::new(0, runtime.schedule.unwrap_or(trace.policy.schedule));
    let mut policy = policy.with_static_share(runtime.static_share.unwrap_or(trace.policy.static_share));
    let sequential_s = sequential_seconds(&trace);
    let mut lines = Vec::new();
    for workers in counts {
        policy.workers = workers;
        let run = simulate(&trace, policy, network);
        let speedup = sequential_s / run.wall_s;
        lines.push(Line { workers, speedup, efficiency: speedup / workers as f64, run });
    }
    let largest = &lines[lines.len() - 1].run.trace;
    if let Some(path) = &runtime.trace {
        Destination::new(Some(path))?.write(|out| largest.write(out))?;
    }
    if let Some(path) = &args.timeline {
        let picture = timeline(&format!("Simulated: {}, {} worker(s)", policy_name(policy), policy.workers), largest);
        Destination::new(Some(path))?.write(|out| out.write_all(picture.as_str().as_bytes()))?;
    }
    if json {
        let recorded = json!({"transport": trace.transport, "workers": trace.policy.workers, "wall_s": trace.wall_s});
        let result = json!({"simulated": true, "schedule": policy.schedule, "static_share": policy.static_share,
            "network": network, "recorded": recorded, "sequential_s": sequential_s, "rows": lines});
        return Ok(format!("{}\n", document("simulate", &result)));
    }
    Ok(describe(&trace, policy, network, &lines))
}

/// `recorded` is the number of cores that the recorded run had.
pub(super) fn describe_cores(master_core: MasterCore, recorded: Option<usize>) -> String {
    match (master_core, recorded) {
        (MasterCore::Shared, _) => "Each worker has a core, and the master shares one of them.".into(),
        (MasterCore::Auto, Some(cores)) => {
            format!(
                "Each rank has a core, except that {cores} worker(s) fill the recorded machine and share it with the master."
            )
        }
        _ => "Each rank has a core.".into(),
    }
}

fn describe(trace: &Trace, policy: Policy, network: Network, lines: &[Line]) -> String {
    let mut table = Table::new(["workers", "seconds", "speed-up", "efficiency %", "master %", "messages", "MB"]);
    for Line { workers, speedup, efficiency, run } in lines {
        let figures = [run.wall_s, *speedup, 100.0 * efficiency, 100.0 * run.master_s / run.wall_s].map(Into::into);
        table.push(
            [(*workers).into()]
                .into_iter()
                .chain(figures)
                .chain([run.messages.into(), (run.bytes as f64 / 1e6).into()]),
        );
    }
    let caveat = match trace.transport {
        TransportKind::Mpi => "",
        _ => "The trace was not recorded under MPI, so it has no sizes of messages and no times to encode them.\n",
    };
    let cores = describe_cores(network.master_core, trace.cores);
    format!(
        "Recorded: {} jobs on {} worker(s) in {:.4} s.\nSimulated: {}, latency {:.1} µs, {} MB/s.\n{cores}\n{caveat}\n{}",
        trace.jobs.len(),
        trace.policy.workers.max(1),
        trace.wall_s,
        policy_name(policy),
        network.latency_s * 1e6,
        network.bandwidth / 1e6,
        table.to_text()
    )
}

/// A lane for the master and one for each worker up to the last that had a job. Jobs are coloured by context.
pub(super) fn timeline(title: &str, trace: &Trace) -> Svg {
    let workers = trace.jobs.iter().filter_map(|job| job.worker).max().unwrap_or(0);
    let name = |worker| if worker == 0 { "master".into() } else { format!("worker {worker}") };
    let mut lanes: Vec<Lane> = (0..=workers).map(|worker| Lane { name: name(worker), spans: Vec::new() }).collect();
    lanes[0].spans.extend(trace.master_work().map(|(start_s, seconds)| Span { start_s, seconds, group: None }));
    for (job, (_, context)) in trace.jobs.iter().zip(trace.labels()) {
        if let Some(worker) = job.worker {
            lanes[worker].spans.push(Span { start_s: job.start_s, seconds: job.seconds, group: Some(context % 8) });
        }
    }
    Timeline { title: title.into(), seconds: trace.wall_s, lanes }.to_svg()
}
