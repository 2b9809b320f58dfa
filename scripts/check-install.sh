#!/usr/bin/env bash
# Installs the committed premas in each documented way, and runs the main job with it outside the checkout.
#
#   scripts/check-install.sh [CARGO_OPTION...]
#
# The installs share one target folder (CARGO_TARGET_DIR, or target/), so the dependencies are compiled once.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-$root/target}")
export CARGO_TARGET_DIR OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1

fail() {
  echo "check-install: $*" >&2
  exit 1
}

# main_job TRANSPORT COMMAND...: the arm has a checked chain, found over that transport.
main_job() {
  local transport=$1 answer
  shift
  answer=$(timeout 600 "$@" wu arm3.poly --mode prec --json | tr -d ' \n')
  [[ $answer == *'"status":"checked"'* && $answer == *'"polynomials":[{'* ]] || fail "$*: no checked chain"
  [[ $answer == *"\"transport\":\"$transport\""* ]] || fail "$*: did not run over $transport"
  echo "ok: ${*//$work\//} ($transport)"
}

git clone --quiet "$root" "$work/clone"
cp "$root/examples/arm3.poly" "$work"
cd "$work"

cargo install "$@" --locked --root from-git --git "file://$root" --rev "$(git -C clone rev-parse HEAD)" premas
main_job threads from-git/bin/premas --workers 2
main_job mpi mpirun -n 3 from-git/bin/premas

cp clone/Cargo.lock clone/examples/library
cargo run "$@" --release --manifest-path clone/examples/library/Cargo.toml

# in_python NAME REQUIREMENT: installs it in a new environment, and solves there.
in_python() {
  python3 -m venv "$1"
  "$1/bin/pip" install --quiet --disable-pip-version-check "$2"
  "$1/bin/python" -c 'import premas; assert len(premas.solve("x^2 = 2")) == 2 and premas.wu("x*y = 1; x = y").chains'
  main_job threads "$1/bin/premas" --workers 2
}

clone/scripts/build-wheel.sh "$work/wheels"
in_python from-wheel wheels/*.whl
loaded=$(ldd from-wheel/lib/python*/site-packages/premas/_native*.so | grep -E 'flint|gmp|mpfr' || true)
[[ -z $loaded || -z $(grep -v "$work/from-wheel" <<< "$loaded" || true) ]] || fail "the wheel needs $loaded"
in_python from-folder ./clone
in_python from-git-url "git+file://$root"

# The packages stand in for their published versions. The clone goes first, so that nothing can be taken from it.
mkdir packages
(cd clone && cargo package "$@" --workspace --exclude premas-fuzz --exclude premas-python --locked --no-verify --target-dir "$work/packaging")
rm -rf clone
patches=()
for package in packaging/package/*.crate; do
  tar -xzf "$package" -C packages
  folder=$(basename "$package" .crate)
  if [[ ${folder%-*} == premas ]]; then
    program=packages/$folder
  else
    patches+=(--config "patch.crates-io.${folder%-*}.path='$work/packages/$folder'")
  fi
done
# This points the package's lock file at the patches, and keeps its other versions.
cargo fetch "$@" "${patches[@]}" --manifest-path "$program/Cargo.toml"
cargo install "$@" "${patches[@]}" --locked --root from-packages --path "$program"
main_job threads from-packages/bin/premas --workers 2
main_job mpi mpirun -n 3 from-packages/bin/premas

dependencies=$(cargo tree "$@" "${patches[@]}" --manifest-path "$program/Cargo.toml" --no-default-features --edges no-dev)
[[ $dependencies != *mpi-sys* ]] || fail "the build without default features depends on MPI"
cargo install "$@" "${patches[@]}" --locked --root without-mpi --path "$program" --no-default-features
[[ $(ldd without-mpi/bin/premas) != *libmpi* ]] || fail "the build without default features links MPI"
main_job threads without-mpi/bin/premas --workers 2
