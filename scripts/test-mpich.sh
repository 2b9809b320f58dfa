#!/bin/bash
# Runs the runtime's tests, the message over 2 GiB included, on MPICH in place of Open MPI.
# Debian's packages are mpich and libmpich-dev. Elsewhere, set MPICC and PREMAS_MPIRUN.
#
#     scripts/test-mpich.sh [CARGO TEST OPTION]...
#
# With --workspace it runs every test of the project on MPICH, which first compiles FLINT once more.
set -euo pipefail
cd "$(dirname "$0")/.."

export MPICC=${MPICC:-mpicc.mpich} PREMAS_MPIRUN=${PREMAS_MPIRUN:-mpirun.mpich}
command -v "$MPICC" >/dev/null || { echo "error: $MPICC is missing: install mpich and libmpich-dev" >&2; exit 1; }
# The bindings are generated for one library, so this build has a folder of its own.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-target}/mpich

(($# > 0)) || set -- --package premas-cluster --features mpi
cargo test --release "$@"
cargo test --release "$@" a_message_over_two_gibibytes -- --ignored
