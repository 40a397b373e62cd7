#!/usr/bin/env bash
# Shows that `check` refutes two mutants of the paper's algorithm, and that docs/check.md has the
# smallest counterexample to each, word for word.
#
# Both go into a copy of the sources, each behind a switch, so that one build serves for both and
# the real sources stay unchanged.
set -euo pipefail
cd "$(dirname "$0")/.."

mkdir -p "${CARGO_TARGET_DIR:-target}"
CARGO_TARGET_DIR=$(cd "${CARGO_TARGET_DIR:-target}" && pwd)
export CARGO_TARGET_DIR
copy=$CARGO_TARGET_DIR/refuted
manual=$(<docs/check.md)

rm -rf "$copy"
mkdir -p "$copy"
cp -Rp Cargo.toml Cargo.lock benches crates "$copy"
cd "$copy"
cat >>crates/protocol/src/lib.rs <<'RUST'
fn mutant(name: &str) -> bool {
    static CHOSEN: std::sync::OnceLock<String> = std::sync::OnceLock::new();
    CHOSEN.get_or_init(|| std::env::var("MUTANT").unwrap()) == name
}
RUST

# mutate NAME RIGHT WRONG
mutate() {
  local file=crates/protocol/src/search.rs text
  text=$(<"$file")
  if [[ $text != *"$2"* || $text == *"$2"*"$2"* ]]; then
    echo "mutant '$1': $file must hold this text once: $2" >&2
    exit 1
  fi
  printf '%s(if crate::mutant("%s") { %s } else { %s })%s\n' \
    "${text%%"$2"*}" "$1" "$3" "$2" "${text#*"$2"}" >"$file"
}
mutate child-test 'theirs.follows(mine, port)' 'theirs.follows(mine, back)'
mutate truncation 'accept(best_offer(order, offers, site))' \
  'offers.map(|(path, back)| match path.can_extend(site.bound()) {
     true => path.then(back),
     false => path.clone(),
   }).min().unwrap_or(Path::LOST)'

# The copy shares the builds of the dependencies. Its own packages get another version and its
# program another name, so that cargo does not confuse it with the real one.
sed -e 's/^version = "\(.*\)"$/version = "\1+mutated"/' \
  -e '/^\[\[bin\]\]$/{n;s/.*/name = "mutated"/;}' Cargo.toml >manifest
mv manifest Cargo.toml
# These searches are small, and optimizing would take far longer than they do.
quick=()
for crate in threads graph protocol rules runtime check view; do
  quick+=(--config "profile.dev.package.selfstab-$crate.opt-level=0")
done
cargo build --offline --quiet --bin mutated "${quick[@]}" 2>build.log || { cat build.log >&2; exit 1; }

# check MUTANT FLAGS...
check() { MUTANT=$1 "$CARGO_TARGET_DIR/debug/mutated" check --model central "${@:2}" 2>&1; }

failures=0
fail() {
  echo "$1" >&2
  failures=$((failures + 1))
}

# refute MUTANT SMALLER FLAGS...: it passes on all:SMALLER, and fails where the real protocol does not.
refute() {
  local name=$1 smaller=$2 output counterexample
  shift 2
  check "$name" --graph "all:$smaller" >/dev/null || fail "$name has a smaller counterexample"
  check none "$@" >/dev/null || fail "the real protocol fails with $*"
  output=$(check "$name" "$@") && fail "SURVIVED: $name"
  printf '%s:\n%s\n\n' "$name" "$output"
  counterexample=$(sed -n '/^Under /,/^  to repeat/p' <<<"$output" | sed '$d')
  [[ -n $counterexample && $manual == *"$counterexample"* ]] ||
    fail "docs/check.md does not show this counterexample to $name"
}

refute child-test 2 --graph all:3
refute truncation 3 --graph path:4 --root 1
[[ $failures -eq 0 ]]
