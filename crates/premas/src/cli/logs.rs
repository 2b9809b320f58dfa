//! Log lines on standard error, each tagged with its rank.

use std::fmt;
use std::time::Instant;

use tracing::{Event, Level, Subscriber};
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::registry::LookupSpan;

struct RankedLine {
    rank: usize,
    started: Instant,
}

impl<S, N> FormatEvent<S, N> for RankedLine
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    N: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(&self, context: &FmtContext<'_, S, N>, mut line: Writer<'_>, event: &Event<'_>) -> fmt::Result {
        let thread = std::thread::current();
        let worker = thread.name().filter(|name| name.starts_with("worker ")).map(|name| format!(", {name}"));
        let (seconds, level) = (self.started.elapsed().as_secs_f64(), event.metadata().level());
        write!(line, "[rank {}{}] {seconds:.3} s {level} ", self.rank, worker.unwrap_or_default())?;
        context.format_fields(line.by_ref(), event)?;
        writeln!(line)
    }
}

/// Warnings are always shown, and each `-v` adds a level.
pub(super) fn start(verbose: u8, rank: usize) {
    let level = [Level::WARN, Level::INFO, Level::DEBUG, Level::TRACE][usize::from(verbose.min(3))];
    let logger =
        tracing_subscriber::fmt().with_max_level(level).with_writer(std::io::stderr).log_internal_errors(false);
    // A program that has a subscriber of its own keeps it.
    let _ = logger.event_format(RankedLine { rank, started: Instant::now() }).try_init();
}
