//! The progress line.

use std::io::Write;
use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::panics::lock;

/// A shorter run shows no line.
const FIRST_AFTER: f64 = 0.5;
const SECONDS_BETWEEN_DRAWINGS: f64 = 0.2;
/// The line is cut to this width, so that it never wraps.
const WIDTH: usize = 79;
const ERASE: &str = "\r\x1b[K";

#[derive(Default)]
pub(crate) struct Progress {
    pub done: AtomicU64,
    pub pending: AtomicU64,
    line: Mutex<Line>,
}

#[derive(Default)]
struct Line {
    kind: &'static str,
    drawn_at: Option<f64>,
    ended: bool,
}

impl Progress {
    pub fn set_kind(&self, kind: &'static str) {
        lock(&self.line).kind = kind;
    }

    pub fn draw(&self, elapsed: f64) {
        let mut line = lock(&self.line);
        if line.ended || elapsed < line.drawn_at.map_or(FIRST_AFTER, |last| last + SECONDS_BETWEEN_DRAWINGS) {
            return;
        }
        line.drawn_at = Some(elapsed);
        let jobs = match (self.done.load(Relaxed), self.pending.load(Relaxed)) {
            (0, 0) => "working".into(),
            (done, 0) => format!("{done} jobs done"),
            (done, pending) => format!("{done} jobs done, {pending} pending ({})", line.kind),
        };
        show(&format!("{ERASE}{:.WIDTH$}", format!("{elapsed:.1} s  {jobs}")));
    }

    /// Erases the line for good.
    pub fn end(&self) {
        let mut line = lock(&self.line);
        line.ended = true;
        if line.drawn_at.take().is_some() {
            show(ERASE);
        }
    }
}

fn show(text: &str) {
    // A terminal that has gone is no reason to stop the run.
    let _ = std::io::stderr().write_all(text.as_bytes());
}
