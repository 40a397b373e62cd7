#!/usr/bin/env bash
# Prints the benchmarks' tables. Needs Python 3.11 or later, and an otherwise idle machine.
#
# Usage: bench.sh [--short] [--graphs FOLDER] [--before BINARY] [GROUP...]
# The groups are the files of benches/groups, and the default is all of them. FOLDER holds the real
# networks. $BINARY names a build to measure in place of a fresh one.
set -euo pipefail

checkout=$(cd "$(dirname "$0")/.." && pwd)
target=${CARGO_TARGET_DIR:-$checkout/target}
build=(cargo build --quiet --locked --release --manifest-path)

[[ -n ${BINARY:-} ]] || "${build[@]}" "$checkout/Cargo.toml"
"${build[@]}" "$checkout/benches/yardsticks/Cargo.toml" --target-dir "$target/yardsticks"

[[ -x $target/peers/bin/pip ]] || python3 -m venv "$target/peers"
peers=(networkx igraph)
# Storm is a large download, and the short form does without it.
[[ " $* " == *" --short "* ]] || peers+=(stormpy)
"$target/peers/bin/pip" install --quiet --disable-pip-version-check "${peers[@]}"

"$target/peers/bin/python" -B "$checkout/benches/table.py" \
  --binary "${BINARY:-$target/release/selfstab-threads}" \
  --yardsticks "$target/yardsticks/release" \
  --graphs "${SHARED:-$checkout/../shared}/graphs" "$@"
