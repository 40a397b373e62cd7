"""Runs commands for the benchmark, each in a process of its own, and measures them."""

import json
import subprocess
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from figures import Median

BENCHES = Path(__file__).parent

# A child inherits its parent's peak memory. Ours can be large, so a small parent stands between.
LAUNCHER = """
import os, sys, time
began = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print(f"\\n{time.perf_counter() - began} {usage.ru_maxrss}", file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
"""
MAXRSS_UNITS_IN_A_MIB = 1 << 20 if sys.platform == "darwin" else 1 << 10


class Missing(Exception):
    """A file or a tool that a group needs is absent, so the rest of the group is skipped."""


@dataclass
class Ran:
    """A finished process."""

    output: str
    seconds: float
    peak_mib: float

    def report(self) -> Any:
        return json.loads(self.output)


Work = Callable[[int], Ran]
"""Takes a seed, and runs once."""


def execute(*command: str | Path, folder: Path | None = None, exits: Iterable[int] = (0,)) -> Ran:
    """Runs `command` in `folder`. An exit code that is not among `exits` ends the benchmark."""
    words = [str(word) for word in command]
    launch = [sys.executable, "-I", "-S", "-c", LAUNCHER, *words]
    child = subprocess.run(launch, capture_output=True, text=True, cwd=folder)
    if child.returncode not in exits:
        sys.exit(f"exit code {child.returncode} from: {' '.join(words)}\n{child.stderr}")
    seconds, peak = child.stderr.split()[-2:]
    return Ran(child.stdout, float(seconds), int(peak) / MAXRSS_UNITS_IN_A_MIB)


def wall(runs: list[Ran]) -> float:
    """The median time of the whole process."""
    return Median(run.seconds for run in runs)


def peak(runs: list[Ran]) -> float:
    """The median peak memory, in MiB."""
    return Median(run.peak_mib for run in runs)


def metric(runs: list[Ran], name: str) -> float:
    """The median of one of the `metrics` that `run --json` reports."""
    return Median(float(run.report()["metrics"][name]) for run in runs)


@dataclass
class Bench:
    """What a group of rows may use."""

    binary: Path
    yardsticks: Path
    graphs: Path
    scratch: Path
    """An empty folder, which is removed afterwards."""
    short: bool
    """Small sizes and one turn, to show that every row still runs."""
    before: Path | None
    """Another build of the command line, to compare with."""

    def size(self, full: int, short: int) -> int:
        return short if self.short else full

    def ours(self, *arguments: str | Path) -> Work:
        """The command line with these arguments, `--json` and the turn's seed."""
        return lambda seed: execute(self.binary, *arguments, "--json", "--seed", str(seed))

    def run(self, graph: str | Path, flags: str = "") -> Work:
        return self.ours("run", "--graph", graph, *flags.split())

    def take_turns(self, turns: int, *works: Work) -> list[list[Ran]]:
        """The runs of each of `works`. They alternate, so a slow minute slows all alike."""
        seeds = range(1, self.size(turns, 1) + 1)
        runs = [[work(seed) for work in works] for seed in seeds]
        return [list(of_one_work) for of_one_work in zip(*runs, strict=True)]

    def real_network(self, name: str) -> Path:
        if not (self.graphs / name).is_file():
            raise Missing(f"there is no {self.graphs / name}")
        return self.graphs / name
