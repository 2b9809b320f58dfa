#!/usr/bin/env bash
# Runs the Rust tests against each FLINT that the build accepts: conda-forge's 3.5, and a compiled 3.6.
#
#   scripts/test-flint.sh [CARGO_TEST_OPTION...]     the default is --workspace
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

for source in conda-forge compiled; do
  echo "FLINT: $source"
  PREMAS_FLINT=$source cargo test --release --locked "${@:---workspace}"
done
