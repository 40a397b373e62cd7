#!/usr/bin/env bash
# Runs the loom models on the code that ships, then checks that they catch each mutant of it.
#
# Usage: loom.sh [--quick]
# --quick runs only the models of the register and of the monitor, and no mutant.
#
# The mutants are listed in scripts/mutants.sh. All go into one copy of the sources, each behind a
# switch, so that one build serves for all and the real sources hold none.
set -euo pipefail
cd "$(dirname "$0")/.."

mkdir -p "${CARGO_TARGET_DIR:-target}/loom"
CARGO_TARGET_DIR=$(cd "${CARGO_TARGET_DIR:-target}/loom" && pwd)
export CARGO_TARGET_DIR RUSTFLAGS="--cfg loom" RUST_BACKTRACE=0
copy=$CARGO_TARGET_DIR/mutated
models() { cargo test --locked --package selfstab-runtime --lib "$@"; }

case "$*" in
'') models -- --show-output loom_models:: ;;
--quick)
  models -- --show-output loom_models::register loom_models::monitor
  exit
  ;;
*)
  echo "usage: scripts/loom.sh [--quick]" >&2
  exit 2
  ;;
esac

rm -rf "$copy"
mkdir -p "$copy"
cp -Rp Cargo.toml Cargo.lock README.md benches crates examples "$copy"
# The copy shares the builds of the dependencies. Cargo would take its crates for the real ones too,
# were their profiles not different.
apart=()
for crate in protocol runtime; do
  apart+=(--config "profile.dev.package.selfstab-$crate.codegen-units=64")
  cat >"$copy/crates/$crate/src/lib.rs" <<RUST
#![allow(warnings)]
$(<"crates/$crate/src/lib.rs")
fn mutant(name: &str) -> bool {
    static CHOSEN: std::sync::OnceLock<String> = std::sync::OnceLock::new();
    CHOSEN.get_or_init(|| std::env::var("MUTANT").unwrap()) == name
}
RUST
done

mutants=()
# mutant NAME MODEL SYMPTOM FILE RIGHT WRONG
mutant() {
  local file=$copy/crates/$4 text
  text=$(<"$file")
  if [[ $text != *"$5"* || $text == *"$5"*"$5"* ]]; then
    echo "mutant '$1': $4 must hold this text once: $5" >&2
    exit 1
  fi
  printf '%s(if crate::mutant("%s") { %s } else { %s })%s\n' \
    "${text%%"$5"*}" "$1" "$6" "$5" "${text#*"$5"}" >"$file"
  mutants+=("$1|$2|$3")
}
# shellcheck source=scripts/mutants.sh
source scripts/mutants.sh

cd "$copy"
models "${apart[@]}" --no-run
survivors=0
for entry in "${mutants[@]}"; do
  IFS='|' read -r name model symptom <<<"$entry"
  if ! output=$(MUTANT=$name models "${apart[@]}" -- --nocapture "$model" 2>&1) &&
    grep -Eq "$symptom" <<<"$output"; then
    echo "caught: $name"
  else
    printf 'SURVIVED: %s (expected "%s" from %s)\n%s\n' "$name" "$symptom" "$model" "$output"
    survivors=$((survivors + 1))
  fi
done
echo "${#mutants[@]} mutants, $survivors survived"
[[ $survivors -eq 0 ]]
