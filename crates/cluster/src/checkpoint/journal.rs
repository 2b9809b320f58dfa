//! An open checkpoint. A thread of its own writes and syncs it, so the master never waits for the disk.

use std::fs::{File, OpenOptions};
use std::io::{self, BufReader, BufWriter, Seek, SeekFrom, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, Weak};
use std::thread::Thread;
use std::time::{Duration, Instant};

use xxhash_rust::xxh3::xxh3_128;

use super::format::{self, Contents, HEADER_BYTES};
use crate::panics::lock;
use crate::wire::Bytes;
use crate::{Error, os};

/// A commit follows the last by a tenth of the run so far, within these bounds.
const SHORTEST_INTERVAL: Duration = Duration::from_millis(100);
const LONGEST_INTERVAL: Duration = Duration::from_secs(5);
/// Results of this size are written without waiting for the interval; at four times it, the master waits for them.
const BACKLOG_BYTES: usize = 16 << 20;
/// A killed run keeps its lock until the disk has finished its last write.
const PATIENCE_FOR_THE_LOCK: Duration = Duration::from_secs(10);

pub(crate) struct Journal {
    path: PathBuf,
    file: File,
    /// What the file held when it was opened.
    found: Contents,
    backlog: Mutex<Backlog>,
    written: Mutex<Written>,
    writer: OnceLock<Thread>,
}

#[derive(Default)]
struct Backlog {
    results: Vec<(u128, Bytes)>,
    bytes: usize,
}

struct Written {
    length: u64,
    jobs: usize,
    /// After a failed write nothing more is tried: the file stays valid as it was.
    failure: Option<Error>,
}

impl Journal {
    /// Opens or creates the checkpoint of a problem. A file that cannot be used is left as it is.
    pub fn open(path: &Path, identity: &[u8], resume: bool) -> Result<Arc<Journal>, Error> {
        let fail = |message: String| Error::Checkpoint { path: path.into(), message };
        let problem = xxh3_128(identity);
        if path.symlink_metadata().is_err() {
            create(path, problem).map_err(|error| fail(format!("cannot create the checkpoint: {error}")))?;
        } else if !path.is_file() {
            return Err(fail("a checkpoint must be a regular file".into()));
        } else if !resume {
            return Err(fail("the file exists: add --resume to go on from it, or remove it".into()));
        }
        let file = OpenOptions::new().read(true).write(true).open(path);
        let file = file.map_err(|error| fail(format!("cannot open the checkpoint: {error}")))?;
        if !lock_within(&file, PATIENCE_FOR_THE_LOCK) {
            return Err(fail("another run is using this checkpoint".into()));
        }
        let found = format::scan(BufReader::new(&file)).map_err(|damage| fail(damage.to_string()))?;
        if found.problem != problem {
            return Err(fail("the checkpoint belongs to another problem, or to other options".into()));
        }
        tracing::info!(path = %path.display(), jobs = found.jobs(), "opened the checkpoint");
        let written = Mutex::new(Written { length: found.committed, jobs: found.jobs(), failure: None });
        let (backlog, writer) = Default::default();
        let journal = Arc::new(Journal { path: path.into(), file, found, backlog, written, writer });
        let weak = Arc::downgrade(&journal);
        let writer = std::thread::Builder::new().name("checkpoint".into()).spawn(move || keep_committing(&weak));
        let writer = writer.map_err(|error| fail(format!("cannot start the checkpoint's thread: {error}")))?;
        journal.writer.get_or_init(|| writer.thread().clone());
        Ok(journal)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether an earlier run left any results.
    pub fn is_resumed(&self) -> bool {
        self.found.jobs() > 0
    }

    /// The result that an earlier run left under this key.
    pub fn get(&self, key: u128) -> Option<Bytes> {
        let &(offset, length) = self.found.results.get(&key)?;
        let mut bytes = vec![0; length as usize];
        self.file.read_exact_at(&mut bytes, offset).ok()?;
        Some(bytes.into())
    }

    /// Keeps a result for the next commit.
    pub fn add(&self, key: u128, result: Bytes) {
        let mut backlog = lock(&self.backlog);
        backlog.bytes += result.len();
        backlog.results.push((key, result));
        let bytes = backlog.bytes;
        drop(backlog);
        if bytes > 4 * BACKLOG_BYTES {
            // A failure has been logged, and the last commit gives it again.
            let _ = self.commit();
        } else if let Some(writer) = self.writer.get().filter(|_| bytes > BACKLOG_BYTES) {
            writer.unpark();
        }
    }

    /// Makes every result added so far durable, and gives the number of jobs in the file.
    pub fn commit(&self) -> Result<usize, Error> {
        let mut written = lock(&self.written);
        let results = std::mem::take(&mut *lock(&self.backlog)).results;
        if written.failure.is_none() && !results.is_empty() {
            match self.append(written.length, &results) {
                Ok(length) => (written.length, written.jobs) = (length, written.jobs + results.len()),
                Err(error) => {
                    let message = format!("cannot write the checkpoint: {error}");
                    let failure = Error::Checkpoint { path: self.path.clone(), message };
                    tracing::warn!("{failure}; the run goes on without it");
                    written.failure = Some(failure);
                }
            }
        }
        written.failure.clone().map_or(Ok(written.jobs), Err)
    }

    fn append(&self, mut length: u64, results: &[(u128, Bytes)]) -> io::Result<u64> {
        let mut file = BufWriter::with_capacity(1 << 18, &self.file);
        file.seek(SeekFrom::Start(length))?;
        for (key, result) in results {
            length += format::write_record(&mut file, *key, result)?;
        }
        file.flush()?;
        self.file.sync_data()?;
        // If the machine fails before this reaches the disk, the old header still describes a valid file.
        self.file.write_all_at(&format::header(self.found.problem, length), 0)?;
        Ok(length)
    }
}

fn lock_within(file: &File, patience: Duration) -> bool {
    let started = Instant::now();
    while !os::try_lock(file) {
        if started.elapsed() > patience {
            return false;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    true
}

fn keep_committing(journal: &Weak<Journal>) {
    let started = Instant::now();
    loop {
        std::thread::park_timeout((started.elapsed() / 10).clamp(SHORTEST_INTERVAL, LONGEST_INTERVAL));
        if journal.upgrade().is_none_or(|journal| journal.commit().is_err()) {
            return;
        }
    }
}

/// Makes an empty checkpoint appear whole or not at all.
fn create(path: &Path, problem: u128) -> io::Result<()> {
    let mut draft = path.as_os_str().to_owned();
    draft.push(format!(".{}.new", std::process::id()));
    let mut file = File::create(&draft)?;
    let made = file.write_all(&format::header(problem, HEADER_BYTES)).and_then(|()| file.sync_data());
    made.and_then(|()| std::fs::rename(&draft, path)).inspect_err(|_| drop(std::fs::remove_file(&draft)))
}
