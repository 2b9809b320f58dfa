#!/usr/bin/env bash
# Prints the declarations of those items of FLINT that premas-algebra names. It needs bindgen-cli 0.72 or later.
#
#   scripts/generate-bindings.sh INCLUDE_FOLDER > crates/algebra/src/flint.rs
set -euo pipefail
include=$(realpath "${1:?usage: $0 INCLUDE_FOLDER}")
cd "$(dirname "${BASH_SOURCE[0]}")/../crates/algebra/src"

headers=(flint ulong_extras nmod nmod_vec nmod_poly nmod_mpoly fmpz fmpz_vec fmpz_mat fmpz_lll fmpz_poly fmpz_poly_factor
  fmpz_mpoly fmpz_mpoly_factor fmpq fmpq_vec fmpq_mat fmpq_poly mpoly mag arf arb acb acb_poly acb_mat arb_fmpz_poly)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
{
  # With these macros the headers declare their inline functions as the library exports them.
  grep -ohE '[A-Z0-9_]+_INLINES_C' "$include"/flint/*.h | sort -u | sed 's/^/#define /'
  echo '#include <gmp.h>'
  printf '#include <flint/%s.h>\n' "${headers[@]}"
} > "$work/all.h"
names=$(grep -rhoE --exclude=flint.rs '\b_*(flint|n|nmod|fmpz|fmpq|mpoly|mag|arf|arb|acb|mantissa|ordering|gmp)_\w+' . |
  sort -u | paste -sd '|')

echo '//! Declarations of FLINT, made by scripts/generate-bindings.sh.'
echo '#![allow(warnings, clippy::all, clippy::undocumented_unsafe_blocks)]'
bindgen "$work/all.h" --allowlist-function "($names)" --allowlist-type "($names|fmpz|fmpq|__mpz_struct)" \
  --disable-header-comment --no-layout-tests --no-doc-comments --with-derive-default --no-derive-copy --no-derive-debug \
  --manually-drop-union '.*' --merge-extern-blocks --rust-target 1.88 --rust-edition 2024 --ctypes-prefix libc \
  --formatter none -- -I "$include" |
  rustfmt --edition 2024 --config-path ../../..
