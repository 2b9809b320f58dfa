//! Non-blocking MPI transfers that own their buffers.
//!
//! rsmpi ties a request to a borrow of its buffer, which a queue of transfers cannot express. MPI's default error
//! handler ends the job, so no status needs checking. The caller holds one lock around all of these, as
//! `MPI_THREAD_SERIALIZED` asks, and uses them only between the start and the end of MPI.

use std::mem::{ManuallyDrop, MaybeUninit};
use std::ops::Range;
use std::os::raw::c_int;

use mpi::ffi;

use crate::wire::Bytes;

/// Sends in progress. If any is dropped unfinished its buffer is leaked, since MPI may still read it.
#[derive(Default)]
pub(super) struct Sends {
    requests: Vec<ffi::MPI_Request>,
    /// Each with its receiver.
    buffers: Vec<(usize, ManuallyDrop<Bytes>)>,
    finished: Vec<c_int>,
}

// SAFETY: under MPI_THREAD_SERIALIZED a request may be used from any thread, one at a time.
unsafe impl Send for Sends {}

impl Sends {
    pub fn is_empty(&self) -> bool {
        self.requests.is_empty()
    }

    pub fn start(&mut self, rank: usize, tag: c_int, buffer: Bytes, range: Range<usize>) {
        let piece = &buffer[range];
        let length = c_int::try_from(piece.len()).expect("long messages are sent in pieces");
        let mut request = MaybeUninit::uninit();
        // SAFETY: the piece is on the heap, never changes, and is kept in `buffers` until the request is complete.
        // MPI_Isend writes the request.
        self.requests.push(unsafe {
            let (bytes, world) = (ffi::RSMPI_UINT8_T, ffi::RSMPI_COMM_WORLD);
            ffi::MPI_Isend(piece.as_ptr().cast(), length, bytes, rank as c_int, tag, world, request.as_mut_ptr());
            request.assume_init()
        });
        self.buffers.push((rank, ManuallyDrop::new(buffer)));
    }

    /// Stops waiting for the sends to a rank, and leaks their buffers.
    pub fn abandon(&mut self, rank: usize) {
        let mut receivers = self.buffers.iter().map(|&(receiver, _)| receiver);
        self.requests.retain(|_| receivers.next() != Some(rank));
        self.buffers.retain(|&(receiver, _)| receiver != rank);
    }

    /// Moves the sends on, and frees those that are complete.
    pub fn progress(&mut self) {
        if self.is_empty() {
            return;
        }
        self.finished.resize(self.requests.len(), 0);
        let mut count = 0;
        // SAFETY: all the requests are active, and `finished` has room for an index of each.
        unsafe {
            let (length, requests) = (self.requests.len() as c_int, self.requests.as_mut_ptr());
            ffi::MPI_Testsome(length, requests, &mut count, self.finished.as_mut_ptr(), ffi::RSMPI_STATUSES_IGNORE);
        }
        let finished = &mut self.finished[..count as usize];
        finished.sort_unstable();
        for &index in finished.iter().rev() {
            self.requests.swap_remove(index as usize);
            drop(ManuallyDrop::into_inner(self.buffers.swap_remove(index as usize).1));
        }
    }
}

/// A receive in progress. If it is dropped unfinished its buffer is leaked, since MPI may still write it.
pub(super) struct Receive {
    pub rank: usize,
    pub tag: c_int,
    request: ffi::MPI_Request,
    buffer: ManuallyDrop<Vec<u8>>,
    length: usize,
}

// SAFETY: under MPI_THREAD_SERIALIZED a request may be used from any thread, one at a time.
unsafe impl Send for Receive {}

impl Receive {
    /// Starts to receive any message that has been announced.
    pub fn probe() -> Option<Receive> {
        let (mut found, mut length) = (0, 0);
        let (mut message, mut status, mut request) =
            (MaybeUninit::uninit(), MaybeUninit::zeroed(), MaybeUninit::uninit());
        // SAFETY: MPI writes the message and the status when it finds one, and then the request. The buffer has room
        // for the whole message, and is neither moved nor freed until the request is complete.
        unsafe {
            let (source, tag, world) = (ffi::RSMPI_ANY_SOURCE, ffi::RSMPI_ANY_TAG, ffi::RSMPI_COMM_WORLD);
            ffi::MPI_Improbe(source, tag, world, &mut found, message.as_mut_ptr(), status.as_mut_ptr());
            if found == 0 {
                return None;
            }
            let status: ffi::MPI_Status = status.assume_init();
            ffi::MPI_Get_count(&status, ffi::RSMPI_UINT8_T, &mut length);
            let mut buffer = ManuallyDrop::new(Vec::<u8>::with_capacity(length as usize));
            let start = buffer.as_mut_ptr().cast();
            ffi::MPI_Imrecv(start, length, ffi::RSMPI_UINT8_T, message.as_mut_ptr(), request.as_mut_ptr());
            let (rank, length) = (status.MPI_SOURCE as usize, length as usize);
            Some(Receive { rank, tag: status.MPI_TAG, request: request.assume_init(), buffer, length })
        }
    }

    /// The message, if all of it has come.
    pub fn finish(mut self) -> Result<Vec<u8>, Receive> {
        let mut complete = 0;
        // SAFETY: the request is active.
        unsafe { ffi::MPI_Test(&mut self.request, &mut complete, ffi::RSMPI_STATUS_IGNORE) };
        if complete == 0 {
            return Err(self);
        }
        // SAFETY: MPI has written `length` bytes, which is within the capacity.
        unsafe { self.buffer.set_len(self.length) };
        Ok(ManuallyDrop::into_inner(self.buffer))
    }
}
