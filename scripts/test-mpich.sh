#!/bin/bash
# Runs the runtime's tests, the message over 2 GiB included, on MPICH in place of Open MPI.
# Debian's packages are mpich and libmpich-dev. Elsewhere, set MPICC and PREMAS_MPIRUN.
set -euo pipefail
cd "$(dirname "$0")/.."

export MPICC=${MPICC:-mpicc.mpich} PREMAS_MPIRUN=${PREMAS_MPIRUN:-mpirun.mpich}
command -v "$MPICC" >/dev/null || { echo "error: $MPICC is missing: install mpich and libmpich-dev" >&2; exit 1; }
# The bindings are generated for one library, so this build has a folder of its own.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-target}/mpich

cargo test --release --package premas-cluster --features mpi -- --include-ignored
