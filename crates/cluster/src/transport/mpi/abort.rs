//! Ending all ranks at once.

use mpi::traits::Communicator;

use crate::Error;

/// Ends every rank at once. For when an orderly end is impossible.
pub(crate) fn abort(error: &Error, status: u8) -> ! {
    eprintln!("error: {error}");
    mpi::topology::SimpleCommunicator::world().abort(status.into())
}
