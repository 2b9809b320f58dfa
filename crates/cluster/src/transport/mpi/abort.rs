//! Ending all ranks at once.

use mpi::traits::Communicator;

use crate::Error;

/// Ends every rank at once. For when an orderly end is impossible.
pub(crate) fn abort(error: &Error, status: u8) -> ! {
    eprintln!("error: {error}");
    end_all(status)
}

/// Has the launcher end every rank, and give this status.
pub(crate) fn end_all(status: u8) -> ! {
    mpi::topology::SimpleCommunicator::world().abort(status.into())
}
