//! The ranks of one machine, which share a page of memory to wake each other, and notice each other's death.
//!
//! Each rank opens a file in `/dev/shm` under the run's random name, and marks its own slot. The ranks whose marks it
//! then sees are its neighbours. Without such a file a rank has none, and polls.

use std::fs::{File, OpenOptions};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::PathBuf;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicU32, AtomicU64};

use crate::transport::wakeup::Wakeup;
use crate::{Error, os};

/// One rank's part of the shared memory. All zeros is its first state.
#[repr(C, align(64))]
pub(super) struct Slot {
    present: AtomicU32,
    /// The transfers that neighbours have started towards this rank.
    pub posted: AtomicU32,
    /// For the thread that waits for jobs or results.
    pub main: Wakeup,
    /// For the thread that listens while a job runs.
    pub listener: Wakeup,
    /// The bits of the time at which the rank joined.
    joined: AtomicU64,
}

pub(super) struct Neighbours {
    rank: usize,
    /// Mapped until the process ends.
    slots: &'static [Slot],
    /// Byte `r` is locked while rank `r` lives.
    file: Option<(File, PathBuf)>,
    /// The next neighbour in a ring: each rank watches one.
    watched: Option<usize>,
    /// This machine's time at the start of the run.
    pub epoch: f64,
}

impl Neighbours {
    pub fn join(token: u64, rank: usize, size: usize) -> Result<Neighbours, Error> {
        let path = PathBuf::from(format!("/dev/shm/premas-{token:016x}"));
        let wanted = std::env::var_os("PREMAS_WAKE").is_none_or(|way| way != "poll");
        let shared = wanted.then(|| open(&path, rank, size).ok()).flatten();
        let (slots, file) = match shared {
            Some((slots, file)) => (slots, Some((file, path))),
            None => (map(None, size).map_err(|error| Error::Transport(format!("cannot map memory: {error}")))?, None),
        };
        slots[rank].joined.store(os::now().to_bits(), SeqCst);
        slots[rank].present.store(1, SeqCst);
        Ok(Neighbours { rank, slots, file, watched: None, epoch: 0.0 })
    }

    /// Called once all ranks have joined, which was at `now`.
    pub fn all_joined(&mut self, now: f64) {
        if let Some((_, path)) = &self.file {
            // Only the first neighbour to get here finds the name.
            let _ = std::fs::remove_file(path);
        }
        let size = self.slots.len();
        self.watched = (1..size).map(|step| (self.rank + step) % size).find(|&rank| self.get(rank).is_some());
        self.epoch = self.get(0).map_or(now, |master| f64::from_bits(master.joined.load(SeqCst)));
    }

    pub fn file(&self) -> Option<&File> {
        self.file.as_ref().map(|(file, _)| file)
    }

    /// The lowest rank among this one and its neighbours, which stands for them all.
    pub fn lowest(&self) -> usize {
        (0..self.rank).find(|&rank| self.get(rank).is_some()).unwrap_or(self.rank)
    }

    pub fn own(&self) -> &'static Slot {
        &self.slots[self.rank]
    }

    /// The rank's slot, if it is a neighbour.
    pub fn get(&self, rank: usize) -> Option<&'static Slot> {
        Some(&self.slots[rank]).filter(|slot| slot.present.load(SeqCst) == 1)
    }

    /// The watched neighbour, if it has died. Not every launcher ends the other ranks then.
    pub fn dead_rank(&self) -> Option<usize> {
        let (rank, (file, _)) = (self.watched?, self.file.as_ref()?);
        byte_lock(file, libc::F_GETLK, rank).is_ok_and(|lock| i32::from(lock.l_type) == libc::F_UNLCK).then_some(rank)
    }
}

fn open(path: &PathBuf, rank: usize, size: usize) -> io::Result<(&'static [Slot], File)> {
    let mut options = OpenOptions::new();
    let file = options.read(true).write(true).create(true).mode(0o600).custom_flags(libc::O_NOFOLLOW).open(path)?;
    // SAFETY: `geteuid` has no preconditions.
    if file.metadata()?.uid() != unsafe { libc::geteuid() } {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    // Reserving the pages now turns a full /dev/shm into an error, where touching them later would be a crash.
    // SAFETY: the descriptor is open.
    if unsafe { libc::posix_fallocate(file.as_raw_fd(), 0, (size * size_of::<Slot>()) as _) } != 0 {
        return Err(io::ErrorKind::StorageFull.into());
    }
    byte_lock(&file, libc::F_SETLK, rank)?;
    Ok((map(Some(&file), size)?, file))
}

/// Maps `size` slots: the file's, or private ones.
fn map(file: Option<&File>, size: usize) -> io::Result<&'static [Slot]> {
    let (flags, descriptor) = file.map_or((libc::MAP_ANONYMOUS, -1), |file| (0, file.as_raw_fd()));
    let (length, access) = (size * size_of::<Slot>(), libc::PROT_READ | libc::PROT_WRITE);
    // SAFETY: the mapping is page-aligned, has `length` bytes and is never unmapped. A slot is all atomics, so any
    // bytes are a valid one and other processes may change them.
    unsafe {
        let start = libc::mmap(std::ptr::null_mut(), length, access, libc::MAP_SHARED | flags, descriptor, 0);
        if start == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        Ok(std::slice::from_raw_parts(start.cast(), size))
    }
}

/// Takes or tests the lock on one byte.
fn byte_lock(file: &File, command: libc::c_int, byte: usize) -> io::Result<libc::flock> {
    // SAFETY: `flock` is plain data, valid for the call, and the descriptor is open.
    unsafe {
        let mut lock: libc::flock = std::mem::zeroed();
        (lock.l_type, lock.l_whence) = (libc::F_WRLCK as _, libc::SEEK_SET as _);
        (lock.l_start, lock.l_len) = (byte as _, 1);
        if libc::fcntl(file.as_raw_fd(), command, &mut lock) == 0 { Ok(lock) } else { Err(io::Error::last_os_error()) }
    }
}
