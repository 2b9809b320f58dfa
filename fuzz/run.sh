#!/usr/bin/env bash
# Fuzzes the given targets, or all, for SECONDS each: fuzz/run.sh SECONDS [TARGET...]. Needs `cargo install cargo-fuzz`.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"

seconds=${1:?usage: fuzz/run.sh SECONDS [TARGET...]}
shift
(($#)) || set -- poly phcpack msolve qepcad smtlib robot checkpoint trace
for target; do
  seeds=seeds/$target
  [[ $target != robot ]] || seeds=../examples/robots
  [[ -d $seeds ]] || seeds=../crates/cluster/tests/fixtures
  mkdir -p "corpus/$target"
  # The readers are safe Rust, so no sanitizer is needed, and a stable toolchain will do.
  cargo fuzz run --fuzz-dir . --target-dir target --features libfuzzer --sanitizer none --debug-assertions \
    "$target" "corpus/$target" "$seeds" -- \
    -max_total_time="$seconds" -max_len=2048 -timeout=20 -rss_limit_mb=1024 -print_final_stats=1
done
