//! The end of an answer that can be too long to hold: a list whose items are made as they are written.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::mpsc::sync_channel;
use std::{fmt, thread};

/// How many items a thread may have ready and waiting.
const ITEMS_AHEAD: usize = 2;
/// The fewest items that are worth a thread.
const ITEMS_A_THREAD: usize = 16;

#[derive(Clone)]
pub(crate) struct LongList {
    /// Its name in the JSON result.
    pub key: &'static str,
    pub count: usize,
    /// An item as JSON, or else as a line of text.
    pub item: Arc<dyn Fn(usize, bool) -> String + Send + Sync>,
}

impl LongList {
    /// Writes the items in order, while up to `threads` threads make them: a JSON array, or a line each.
    pub fn write(&self, out: &mut dyn Write, as_json: bool, threads: usize) -> io::Result<()> {
        let threads = threads.min(self.count / ITEMS_A_THREAD);
        let make = |index| (self.item)(index, as_json);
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
                return write_items(out, as_json, (0..self.count).map(|index| (self.item)(index, as_json)));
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

impl fmt::Debug for LongList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} items", self.key, self.count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_number_of_threads_writes_the_same_list() {
        for (count, threads) in [(0, 1), (1, 4), (100, 1), (100, 3), (101, 50)] {
            let list = LongList { key: "squares", count, item: Arc::new(|index, _| (index * index).to_string()) };
            let mut written = Vec::new();
            list.write(&mut written, true, threads).unwrap();
            let squares: Vec<usize> = (0..count).map(|index| index * index).collect();
            assert_eq!(serde_json::from_slice::<Vec<usize>>(&written).unwrap(), squares);
        }
    }

    #[test]
    fn a_full_disk_ends_the_threads() {
        let list = LongList { key: "zeros", count: 1000, item: Arc::new(|_, _| "0".into()) };
        assert!(list.write(&mut &mut [0u8; 50][..], false, 4).is_err());
    }
}
