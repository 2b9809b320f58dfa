//! Polynomial problems solved with answers one can trust, on a laptop or an MPI cluster.
