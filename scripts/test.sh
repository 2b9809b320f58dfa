#!/usr/bin/env bash
# Installs what is missing, then runs every linter and test.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

scripts/setup.sh --tests
export PATH="$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"

linters=${CARGO_TARGET_DIR:-target}/python-linters
if [[ ! -x $linters/bin/mypy ]]; then
  python3 -m venv "$linters"
  "$linters/bin/pip" install --quiet --disable-pip-version-check -r scripts/requirements-lint.txt
fi

find .ci scripts fuzz/run.sh -type f \( -name run -o -name '*.sh' -o -name '*.sbatch' \) -exec shellcheck -x {} +
"$linters/bin/ruff" check --no-cache scripts scripts/benchmark*
"$linters/bin/ruff" format --no-cache --check scripts scripts/benchmark*
"$linters/bin/mypy" --strict --cache-dir "$linters/cache" --scripts-are-modules --exclude tests/ \
  scripts/bench scripts/benchmark* scripts/*.py
python3 -B -m unittest discover -s scripts
scripts/check-circles.py
cargo fmt --all --check
cargo fmt --check --manifest-path examples/library/Cargo.toml

# One profile and one set of features throughout, since each other one would compile FLINT again.
cargo clippy --release --workspace --all-targets --locked -- -D warnings
# The project's own crates check their invariants in the tests.
assertions=()
for manifest in crates/*/Cargo.toml; do
  name=$(sed -n 's/^name = "\(premas[a-z-]*\)"$/\1/p' "$manifest" | head -n 1)
  assertions+=(--config "profile.release.package.$name.debug-assertions=true")
done
cargo test --release --workspace --locked --no-fail-fast "${assertions[@]}"
scripts/test-hosts.py

# A user's program, in a workspace of its own. With the same versions and target folder it shares the built libraries.
cp Cargo.lock examples/library
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}
cargo clippy --release --manifest-path examples/library/Cargo.toml -- -D warnings
cargo run --release --manifest-path examples/library/Cargo.toml
