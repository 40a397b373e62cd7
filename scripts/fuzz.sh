#!/usr/bin/env bash
# Fuzzes rules files with libFuzzer, guided by coverage. Needs stable Rust and a C++ compiler.
#
# Usage: fuzz.sh [SECONDS]
# What it learns stays in target/fuzz/corpus for the next run. An input that panics, hangs or takes
# too much memory ends the run, and is left in target/fuzz.
set -euo pipefail
cd "$(dirname "$0")/.."

seconds=${1:-60}
folder=${CARGO_TARGET_DIR:-target}/fuzz
# Naming the target keeps the flags away from build scripts, which are not linked with libFuzzer.
host=$(rustc --print host-tuple)
flags=(-Cpasses=sancov-module)
for option in level=3 inline-8bit-counters pc-table trace-compares; do
  flags+=("-Cllvm-args=-sanitizer-coverage-$option")
done
RUSTFLAGS=${flags[*]} cargo build --release --manifest-path crates/rules/fuzz/Cargo.toml \
  --target "$host" --target-dir "$folder"

mkdir -p "$folder/corpus"
for file in crates/rules/catalogue/*.rules tests/golden/*.rules tests/rules/*.rules; do
  cp "$file" "$folder/corpus/${file//\//-}"
done
"$folder/$host/release/load" "$folder/corpus" -dict=crates/rules/tests/rules/words.dict \
  -max_total_time="$seconds" -max_len=4096 -timeout=120 -rss_limit_mb=1024 \
  -artifact_prefix="$folder/" -verbosity=0 -print_final_stats=1 2>&1 |
  sed '/Recommended dictionary/,/End of recommended dictionary/d'
