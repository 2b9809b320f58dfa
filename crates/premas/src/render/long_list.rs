//! The part of an answer that can be too long to hold as text. Workers print it in pieces, which are written in order.

use std::io::{self, Write};
use std::ops::Range;

use premas_cluster::{Cancel, Cancelled, Executor, Job, Lookahead, Shared, Task};

use super::entry::{Entry, Form};
use crate::parts::{Output, Part, Parts, Spool};

/// A list is cut into this many pieces, as far as their bytes stay within the bounds.
const PIECES: usize = 128;
const LEAST_PIECE_BYTES: usize = 64 << 10;
const MOST_PIECE_BYTES: usize = 1 << 20;
/// A piece is about this many times as long in print as its entries are.
const GROWTH_IN_PRINT: usize = 4;

pub(crate) struct LongList<'a> {
    /// Its name in the JSON result, and how many fields come before it.
    pub key: &'static str,
    pub place: usize,
    pub count: usize,
    /// About its length in print.
    pub bytes: usize,
    pub entry: Box<dyn Fn(usize) -> Entry + 'a>,
}

pub(crate) struct Print;

impl Job for Print {
    const KIND: &'static str = "print-3";
    const IS_STORED: bool = false;
    type Context = (Form, Spool);
    /// With the index of the first.
    type Input = (usize, Vec<Entry>);
    type Output = Part;

    fn run((form, spool): &Self::Context, (first, entries): Self::Input, _: &Cancel) -> Result<Part, Cancelled> {
        let mut bytes = Vec::new();
        form.write(&mut bytes, (first..).zip(entries)).expect("a vector takes any text");
        Ok(spool.keep(bytes.into()))
    }
}

impl Form {
    fn write(&self, out: &mut impl Write, entries: impl Iterator<Item = (usize, Entry)>) -> io::Result<()> {
        for (index, entry) in entries {
            if self.is_json {
                out.write_all(if index == 0 { b"" } else { b"," })?;
                serde_json::to_writer(&mut *out, &entry.into_item(&self.exponents).in_variables(&self.names))?;
            } else {
                writeln!(out, "{}", entry.into_text(self))?;
            }
        }
        Ok(())
    }
}

impl LongList<'_> {
    /// An answer that has been found is printed whole: if the run stops meanwhile, the master prints the rest itself.
    pub fn write(&self, out: &mut dyn Output, form: Form, executor: &mut Executor) -> io::Result<()> {
        let (mut written, workers) = (0, executor.workers());
        if workers > 1 && self.bytes > 4 * LEAST_PIECE_BYTES {
            let piece_bytes = (self.bytes / PIECES).clamp(LEAST_PIECE_BYTES, MOST_PIECE_BYTES);
            let length = self.count.div_ceil(self.bytes / piece_bytes).max(1);
            let piece = |first: usize| first..self.count.min(first + length);
            let task =
                |indices: Range<usize>| Task { input: (indices.start, indices.map(&self.entry).collect()), cost: 1.0 };
            let tasks = (0..self.count).step_by(length).map(piece).map(task);
            let mut parts = Parts::new(out, self.bytes, executor);
            let context = Shared::new((form.clone(), parts.spool.clone()));
            // The master holds only the entries of a piece that goes to the spool.
            let held_bytes = if parts.spool.exists() { piece_bytes / GROWTH_IN_PRINT } else { piece_bytes };
            let mut pieces = executor.speculate::<Print>(&context, tasks, Lookahead::of_stream(workers, held_bytes));
            while let Ok(Some(part)) = pieces.next_result() {
                parts.push(part)?;
                written += length;
            }
            drop(pieces);
            parts.finish(executor)?;
        }
        let mut out = io::BufWriter::new(out);
        form.write(&mut out, (written..self.count).map(|index| (index, (self.entry)(index))))?;
        out.flush()
    }
}

#[cfg(test)]
mod tests {
    use premas_cluster::{Registry, Schedule};

    use super::*;

    fn constants(count: usize) -> LongList<'static> {
        let entry = |index: usize| Entry::Terms(vec![(Vec::new(), (index as u64 + 1).into())]);
        LongList { key: "constants", place: 0, count, bytes: count * 10_000, entry: Box::new(entry) }
    }

    fn threads(workers: usize) -> Executor {
        let mut registry = Registry::new();
        registry.add::<Print>();
        Executor::threads(workers, Schedule::default(), registry)
    }

    fn printed(count: usize, is_json: bool, executor: &mut Executor) -> String {
        let mut bytes = Vec::new();
        constants(count).write(&mut bytes, Form { is_json, ..Form::default() }, executor).unwrap();
        String::from_utf8(bytes).unwrap()
    }

    #[test]
    fn any_workers_write_the_same_list_even_after_a_stop() {
        let mut stopped = threads(2);
        stopped.cancel_token().cancel();
        for executor in [&mut Executor::inline(), &mut threads(3), &mut stopped] {
            for count in [0, 1, 100, 1001] {
                assert_eq!(printed(count, false, executor), String::from_iter((1..=count).map(|n| format!("{n}\n"))));
                let items: Vec<serde_json::Value> =
                    serde_json::from_str(&format!("[{}]", printed(count, true, executor))).unwrap();
                assert!(
                    items.iter().map(|item| item["text"].as_str().unwrap().parse::<usize>().unwrap()).eq(1..=count)
                );
            }
        }
    }

    #[test]
    fn a_full_disk_ends_the_jobs() {
        let form = Form::default();
        let disk: &mut dyn Write = &mut &mut [0u8; 50][..];
        assert!(constants(1000).write(&mut io::BufWriter::new(disk), form, &mut threads(2)).is_err());
    }
}
