#!/usr/bin/env bash
# Installs what is missing, builds premas, and solves a six-joint arm on three MPI ranks.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

scripts/setup.sh
export PATH="$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"
echo "Building. This takes a few minutes, and twice as long if FLINT must be compiled: see docs/install.md."
cargo build --release --package premas --locked
premas=${CARGO_TARGET_DIR:-target}/release/premas

# Open MPI refuses root, and more ranks than cores, unless told otherwise. Other MPIs ignore these.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
echo "\$ mpirun -n 3 $premas wu examples/ur5.poly --mode prec"
mpirun -n 3 "$premas" wu examples/ur5.poly --mode prec
