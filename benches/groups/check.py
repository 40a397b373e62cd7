"""`check` on Dijkstra's rings, as a whole process."""

import shutil
import sys
from collections.abc import Iterator

from figures import Row, rounded, timed, with_spread
from measure import BENCHES, Bench, Missing, Ran, Work, execute, peak, wall


def checker(bench: Bench, nodes: int, model: str, states: int) -> Work:
    flags = f"--protocol token-ring --graph ring:{nodes} --set K={states} --model {model}"
    return bench.ours("check", *flags.split())


def cost(runs: list[Ran]) -> str:
    return f"{with_spread(wall(runs), 's')}, {rounded(peak(runs))} MiB"


def spin(bench: Bench, nodes: int) -> Work:
    """Builds Spin's verifier. Only its search is timed."""
    if not (shutil.which("spin") and shutil.which("gcc")):
        raise Missing("spin or gcc is not installed")
    model = shutil.copy(BENCHES / "yardsticks" / "token-ring.pml", bench.scratch)
    execute("spin", f"-DN={nodes}", f"-DK={nodes}", "-a", model, folder=bench.scratch)
    options = ["-O2", "-DNOREDUCE", "-DNOFAIR", "-DMEMLIM=8000"]
    execute("gcc", *options, "-o", "pan", "pan.c", folder=bench.scratch)

    def search(_: int) -> Ran:
        ran = execute(bench.scratch / "pan", "-a", "-m2000", "-w22", folder=bench.scratch)
        if "errors: 0" not in ran.output or "max search depth too small" in ran.output:
            sys.exit(f"Spin did not verify the ring:\n{ran.output}")
        return ran

    return search


def rows(bench: Bench) -> Iterator[Row]:
    sizes = [(8, "central", 8, 3), (9, "central", 9, 1), (8, "distributed", 8, 1)]
    sizes = [(5, "central", 5, 1)] if bench.short else sizes
    for nodes, model, states, turns in [*sizes, (4, "read-write", 7, 3)]:
        (runs,) = bench.take_turns(turns, checker(bench, nodes, model, states))
        steps = runs[0].report()["results"][0]["worst"]["steps"]
        if model != "read-write" and steps != 3 * nodes * (nodes - 1) // 2 - nodes - 1:
            sys.exit(f"ring:{nodes} took {steps} steps, which is not the known worst case")
        yield Row(f"ring:{nodes}, {model}, K = {states}", cost(runs))

    for nodes in [6] if bench.short else [9, 12]:
        flags = f"--protocol three-state --graph ring:{nodes} --model central --rounds"
        (runs,) = bench.take_turns(3, bench.ours("check", *flags.split()))
        rounds = runs[0].report()["results"][0]["worst"]["rounds"]
        if rounds is None or (nodes == 6 and rounds != 9):
            sys.exit(f"three-state on ring:{nodes} took {rounds} rounds")
        yield Row(f"three-state, ring:{nodes}, central, `--rounds` ({rounds})", cost(runs))

    nodes = bench.size(7, 5)
    ours, theirs = bench.take_turns(5, checker(bench, nodes, "central", nodes), spin(bench, nodes))
    yield timed(f"ring:{nodes}, central, K = {nodes}", wall(ours), "Spin", wall(theirs))
