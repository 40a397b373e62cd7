"""Prints the table of docs/performance.md. scripts/bench.sh builds what this runs.

Usage: table.py BINARY SEQUENTIAL YARDSTICKS GRAPHS [GROUP...]

YARDSTICKS and GRAPHS are folders, and may be missing. Commands run one at a time, each in a process
of its own, and the sides of a ratio take turns. Each figure is a median.
"""

import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

BINARY, SEQUENTIAL, YARDSTICKS, GRAPHS = map(Path, sys.argv[1:5])
TIMED_OUT = 3


@dataclass
class Ran:
    output: str
    wall: float
    timed_out: bool

    def report(self) -> Any:
        return json.loads(self.output)

    def printed(self, key: str) -> float:
        """A time printed as `key=MILLISECONDS`, in seconds."""
        return float(re.findall(rf"\b{key}=([\d.]+)", self.output)[0]) / 1000

    def seconds(self) -> float:
        if not self.output.startswith("{"):
            return self.printed("ms")
        return self.wall if self.timed_out else float(self.report()["metrics"]["seconds"])


Work = Callable[[int], Ran]


def execute(*command: str | Path, graph: str = "", may_time_out: bool = False) -> Ran:
    began = time.perf_counter()
    environment = {**os.environ, "GRAPH": graph}
    child = subprocess.run(command, capture_output=True, text=True, env=environment)
    timed_out = may_time_out and child.returncode == TIMED_OUT
    if child.returncode != 0 and not timed_out:
        sys.exit(f"exit code {child.returncode} from {command}\n{child.stderr}")
    return Ran(child.stdout, time.perf_counter() - began, timed_out)


def peak_mib(graph: str, flags: str) -> float:
    """A child inherits its parent's peak, and ours is large, so a small parent stands between."""
    between = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    run = execute(sys.executable, "-c", between, BINARY, "run", "--graph", graph, *flags.split())
    return int(run.output) / (1 << 20 if sys.platform == "darwin" else 1 << 10)


def ours(graph: str | Path, flags: str = "") -> Work:
    command = [BINARY, "run", "--json", "--graph", graph, *flags.split()]
    slow = "--timeout" in flags
    return lambda seed: execute(*map(str, command), "--seed", str(seed), may_time_out=slow)


def yardstick(line: str, stand_in: tuple[str, Work]) -> tuple[str, Work]:
    """The yardstick's name and work, or if it is absent, those of our own stand-in."""
    program, *arguments = line.split()
    if not (YARDSTICKS / program).exists():
        return stand_in
    return f"`{line}`", lambda _: execute(YARDSTICKS / program, *arguments)


def spinning(graph: str, start: str, limit: int) -> tuple[str, Work]:
    flags = f"--engine threads --wait spin --start {start} --timeout {limit}"
    return f"`--wait spin`, for {limit} s at most", ours(graph, flags)


def side_by_side(times: int, *works: Work) -> list[list[Ran]]:
    turns = [[work(seed) for work in works] for seed in range(1, times + 1)]
    return [list(runs) for runs in zip(*turns, strict=True)]


def seconds(runs: list[Ran]) -> float:
    return median(run.seconds() for run in runs)


def row(work: str, figure: str, against: str, result: str, target: str, holds: bool) -> None:
    mark = "" if holds else " **(missed)**"
    print(f"| {work} | {figure} | {against} | {result} | {target}{mark} |", flush=True)


def faster(work: str, mine: float, other: str, theirs: float, least: float | None) -> None:
    gain, target = theirs / mine, f"{least:g}×" if least else "none"
    against = f"{other}: {theirs:.3g} s"
    row(work, f"{mine:.3g} s", against, f"{gain:,.2f}× as fast", target, gain >= (least or 0))


def within(work: str, mine: float, other: str, theirs: float, most: float, unit: str = "s") -> None:
    ratio, against = mine / theirs, f"{other}: {theirs:.3g} {unit}"
    row(work, f"{mine:.3g} {unit}", against, f"{ratio:.2f}×", f"at most {most:g}×", ratio <= most)


def small() -> None:
    name, literal = yardstick("literal 8 literal random 1", spinning("grid:8x8", "random", 20))
    [mine], [theirs] = side_by_side(9, ours("grid:8x8")), side_by_side(1, literal)
    faster("grid:8x8, no flags", seconds(mine), name, seconds(theirs), 200)
    [runs] = side_by_side(5, ours("grid:16x16", "--engine sim"))
    rate = median(run.report()["metrics"]["steps"] / run.seconds() for run in runs) / 1e6
    row("sim, grid:16x16", f"{rate:.1f} million steps/s", "", "", "10 million", rate >= 10)


def medium() -> None:
    name, literal = yardstick("literal 32 yield clean 1 60", spinning("grid:32x32", "clean", 60))
    rows = {
        "threads, grid:32x32, clean": ("--engine threads --start clean", 2),
        "the same, `--register lock`": ("--engine threads --start clean --register lock", 8),
        "pool, grid:32x32, random": ("--engine pool --start random", 20),
    }
    works = [ours("grid:32x32", flags) for flags, _ in rows.values()]
    theirs, *mine = side_by_side(3, literal, *works)
    for (work, (_, least)), runs in zip(rows.items(), mine, strict=True):
        faster(work, seconds(runs), name, seconds(theirs), least)


def large() -> None:
    grid, flags = "grid:1000x1000", "--engine pool --start clean"
    own_search = "our reference search", lambda _: execute(SEQUENTIAL, graph=grid)
    name, tarjan = yardstick("tarjan 1000", own_search)
    shapes = ["path:1000000", "star:1000000", "star:1000000 --root 1"]
    lines = [f"{line} {flags}".split(" ", 1) for line in [grid, "grid:316x316", *shapes]]
    search, big, tenth, *others = side_by_side(5, tarjan, *(ours(*line) for line in lines))
    within(f"pool, {grid}, clean", seconds(big), name, seconds(search), 100)
    within("the same", seconds(big), "grid:316x316", seconds(tenth), 15)
    memory, less = peak_mib(grid, flags), peak_mib("grid:316x316", flags)
    within("its peak memory", memory, "grid:316x316", less, 11, "MiB")
    row("the same", f"{memory:.0f} MiB", "", "", "under 1 GiB", memory < 1024)
    for shape, runs in zip(shapes, others, strict=True):
        within(f"pool, {shape}, clean", seconds(runs), grid, seconds(big), 1)


def road() -> None:
    file, script = GRAPHS / "road-new-york-pace.gr", Path(__file__).with_name("peers.py")

    def peer(name: str) -> Work:
        return lambda _: execute(sys.executable, script, name, file)

    def load(_: int) -> Ran:
        return execute(SEQUENTIAL, graph=str(file))

    targets = {"networkx": 5, "networkx-tuned": None, "igraph": None}
    mine, loads, *peers = side_by_side(5, ours(file), load, *map(peer, targets))
    answers = ["bridges", "articulation_points", "bridge_components", "blocks"]
    counts = [str(len(mine[0].report()[key])) for key in answers]
    wall = median(run.wall for run in mine)
    for (name, least), runs in zip(targets.items(), peers, strict=True):
        if runs[0].output.split() != counts:
            sys.exit(f"{name} found {runs[0].output.split()}, and we found {counts}")
        faster("New York roads, whole process", wall, name, median(r.wall for r in runs), least)
    loading = median(run.printed("load_ms") for run in loads)
    within("loading that file", loading, "the run on it", seconds(mine), 1)


def recovery() -> None:
    power, flags = GRAPHS / "newman-power-grid.gml", "--engine pool --start random --protocol"
    bfs, dfs = side_by_side(5, ours(power, f"{flags} bfs"), ours(power, f"{flags} dfs"))
    faster("bfs, pool, power grid, random", seconds(bfs), "dfs", seconds(dfs), 50)
    [internet] = side_by_side(5, ours(GRAPHS / "newman-as-22july06.gml", f"{flags} bfs"))
    for work, runs, most in [("the same", bfs, 100), ("the same, Internet ASes", internet, 40)]:
        reports = [run.report() for run in runs]
        moves = max(report["metrics"]["moves"] / report["graph"]["nodes"] for report in reports)
        row(work, f"{moves:.1f} moves a node at worst", "", "", f"at most {most}", moves <= most)


def workers() -> None:
    for graph, flags, least in [
        ("scale-free:1000000:3", "--protocol bfs --start random", 1.5),
        ("grid:1000x1000", "--protocol dfs --start clean", None),
    ]:
        works = [ours(graph, f"--engine pool {flags} --workers {count}") for count in [1, 2]]
        one, two = map(seconds, side_by_side(3, *works))
        _, protocol, _, start = flags.split()
        faster(f"{protocol}, two workers, {graph}, {start}", two, "one", one, least)


if __name__ == "__main__":
    print("| Work | Figure | Against | Ratio | Target |\n|---|---|---|---|---|")
    for group in [small, medium, large, road, recovery, workers]:
        if group in (road, recovery) and not GRAPHS.is_dir():
            print(f"notice: no {GRAPHS}, so `{group.__name__}` is skipped", file=sys.stderr)
        elif group.__name__ in (sys.argv[5:] or [group.__name__]):
            group()
