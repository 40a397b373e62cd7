#!/usr/bin/env bash
# Runs real topologies against the answers of other tools. FOLDER holds graphs/ and traps/, each
# with an expected.json. The files belong to others, so the checkout has none, and may lack them.
set -euo pipefail
cd "$(dirname "$0")/.."

folder=${1:-../shared}
if [[ ! -f $folder/graphs/expected.json ]]; then
  echo "notice: no $folder/graphs/expected.json, so the real topologies are skipped"
  exit
fi
CORPUS=$(cd "$folder" && pwd) cargo test --locked --release --test cli -- --ignored real_files
