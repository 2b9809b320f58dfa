//! The end of an answer that can be too long to hold: a list whose items are made as they are written.

use std::io::{self, Write};
use std::sync::mpsc::sync_channel;
use std::thread;

use premas_syntax::Item;

/// How many items a thread may have ready and waiting.
const ITEMS_AHEAD: usize = 2;
/// The fewest items that are worth a thread.
const ITEMS_A_THREAD: usize = 16;

pub(crate) struct LongList<'a> {
    /// Its name in the JSON result.
    pub key: &'static str,
    pub count: usize,
    pub item: Box<dyn Fn(usize) -> Item + Sync + 'a>,
    /// The same as a line of text.
    pub line: Box<dyn Fn(usize) -> String + Sync + 'a>,
}

impl LongList<'_> {
    /// Writes the items in order, while up to `threads` threads make them: a JSON array in these `names`, or a line each.
    pub fn write(&self, out: &mut dyn Write, names: Option<&[String]>, threads: usize) -> io::Result<()> {
        let as_json = names.is_some();
        let threads = threads.min(self.count / ITEMS_A_THREAD);
        let make = |index| match names {
            Some(names) => {
                serde_json::to_string(&(self.item)(index).in_variables(names)).expect("the keys are strings")
            }
            None => (self.line)(index),
        };
        if threads <= 1 {
            return write_items(out, as_json, (0..self.count).map(make));
        }
        thread::scope(|scope| {
            let start = |first| {
                let (sender, receiver) = sync_channel(ITEMS_AHEAD);
                // Sending fails once writing has, which ends the thread.
                let work = move || (first..self.count).step_by(threads).try_for_each(|index| sender.send(make(index)));
                thread::Builder::new().spawn_scoped(scope, work).map(|_| receiver)
            };
            let Ok(receivers) = (0..threads).map(start).collect::<io::Result<Vec<_>>>() else {
                return write_items(out, as_json, (0..self.count).map(make));
            };
            write_items(out, as_json, (0..self.count).map_while(|index| receivers[index % threads].recv().ok()))
        })
    }
}

fn write_items(out: &mut dyn Write, as_json: bool, items: impl Iterator<Item = String>) -> io::Result<()> {
    let [open, between, after, close] = if as_json { ["[", ",", "", "]"] } else { ["", "", "\n", ""] };
    write!(out, "{open}")?;
    for (index, item) in items.enumerate() {
        write!(out, "{}{item}{after}", if index == 0 { "" } else { between })?;
    }
    write!(out, "{close}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_number_of_threads_writes_the_same_list() {
        for (count, threads) in [(0, 1), (1, 4), (100, 1), (100, 3), (101, 50)] {
            let list = LongList {
                key: "squares",
                count,
                item: Box::new(|index| (index * index).into()),
                line: Box::new(|_| String::new()),
            };
            let mut written = Vec::new();
            list.write(&mut written, Some(&[]), threads).unwrap();
            let squares: Vec<usize> = (0..count).map(|index| index * index).collect();
            assert_eq!(serde_json::from_slice::<Vec<usize>>(&written).unwrap(), squares);
        }
    }

    #[test]
    fn a_full_disk_ends_the_threads() {
        let list = LongList { key: "zeros", count: 1000, item: Box::new(Item::from), line: Box::new(|_| "0".into()) };
        assert!(list.write(&mut &mut [0u8; 50][..], None, 4).is_err());
    }
}
