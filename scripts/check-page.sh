#!/usr/bin/env bash
# Lints and type-checks the replay page's sources, then tests BINARY's pages in headless browsers.
# Needs Node.js 20 or later, and each browser on PATH or named by $CHROMIUM and $FIREFOX.
set -euo pipefail

if [[ $# -lt 1 || ! -x $1 ]]; then
  echo "usage: $0 BINARY [chromium] [firefox]" >&2
  echo "BINARY is a built selfstab-threads. By default both browsers are tested." >&2
  exit 2
fi
SELFSTAB_BINARY=$(realpath "$1")
export SELFSTAB_BINARY
shift
[[ $# -gt 0 ]] || set -- chromium firefox

# Prints the path of the browser's program, or nothing.
find_browser() {
  case $1 in
    chromium) command -v ${CHROMIUM:+"$CHROMIUM"} google-chrome chromium chromium-browser ;;
    firefox) command -v ${FIREFOX:+"$FIREFOX"} firefox-esr firefox ;;
  esac | head -n 1 || true
}
for engine; do
  if [[ -z $(find_browser "$engine") ]]; then
    echo "$0: found no browser \"$engine\"; install it, or name chromium or firefox alone" >&2
    exit 2
  fi
done

cd "$(dirname "$0")/.."
tools=tests/browser
assets=crates/view/src/page/assets
npm ci --prefix "$tools" --ignore-scripts --no-audit --no-fund --prefer-offline
PATH=$PWD/$tools/node_modules/.bin:$PATH

prettier --print-width 100 --check "$assets"/{,*/}*.{js,css} "$tools"/*.js
eslint --config "$tools/eslint.config.js" --max-warnings 0 "$assets" "$tools"/*.js
stylelint --config "$tools/stylelint.config.json" "$assets"/{,*/}*.css
tsc --project "$tools"
for engine; do
  echo "==> $engine"
  BROWSER_ENGINE=$engine BROWSER_PATH=$(find_browser "$engine") \
    node --test --test-reporter spec --test-concurrency 1 "$tools"/*.test.js
done
