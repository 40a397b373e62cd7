#!/usr/bin/env bash
# Prints the table of docs/performance.md. Needs Python 3.11 or later, and an otherwise idle machine.
#
# Usage: bench.sh [small|medium|large|road|recovery|workers]...
# $SHARED (../shared) may hold the yardsticks in baseline/ and real networks in graphs/. Without
# the yardsticks, `--wait spin` and the project's reference search stand in for them.
set -euo pipefail
cd "$(dirname "$0")/.."

shared=${SHARED:-../shared}
target=${CARGO_TARGET_DIR:-target}
scratch=${TMPDIR:-/tmp}/selfstab-bench-$(id -u)
mkdir -p "$scratch"

sequential=$(cargo bench --locked --bench sequential --no-run --message-format json-render-diagnostics |
  sed -n 's/.*"executable":"\([^"]*sequential-[^"]*\)".*/\1/p')
cargo build --locked --release

yardsticks=$scratch/none
if [[ -d $shared/baseline ]]; then
  mkdir -p "$scratch/baseline"
  cp -R "$shared/baseline/." "$scratch/baseline"
  chmod -R u+w "$scratch/baseline"
  cargo build --release --manifest-path "$scratch/baseline/Cargo.toml" --target-dir "$scratch/built"
  yardsticks=$scratch/built/release
fi

python3 -m venv "$scratch/venv"
"$scratch/venv/bin/pip" install --quiet --disable-pip-version-check networkx igraph
"$scratch/venv/bin/python" benches/table.py \
  "$target/release/selfstab-threads" "$sequential" "$yardsticks" "$shared/graphs" "$@"
