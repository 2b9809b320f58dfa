#!/usr/bin/env bash
# Builds a wheel that carries FLINT, GMP and MPFR, with the licences of all that is in it.
#
#   scripts/build-wheel.sh [FOLDER [MATURIN_OPTION...]]     the default folder is dist
set -euo pipefail

out=$(realpath -m "${1:-dist}")
cd "$(dirname "${BASH_SOURCE[0]}")/.."
tools=$(realpath -m "${CARGO_TARGET_DIR:-target}/wheel-tools")
if [[ ! -x $tools/bin/maturin ]]; then
  python3 -m venv "$tools"
  "$tools/bin/pip" install --quiet --disable-pip-version-check 'maturin>=1.9.4,<2' patchelf
fi

licences=crates/python/premas/LICENSES.txt
# maturin changes the built module in place, and a later `pip install .` must not take that one.
trap 'rm -f "$licences"; cargo clean --quiet --release --package premas-python' EXIT
scripts/list-licences.py premas-python > "$licences"
PATH=$tools/bin:$PATH maturin build --release --auditwheel repair --out "$out" "${@:2}"
