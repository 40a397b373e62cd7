"""`check` on Herman's ring under the synchronous daemon, as a whole process."""

import importlib.util
import math
import sys
from collections.abc import Iterator

from figures import Row, counted, rounded, timed
from measure import BENCHES, Bench, Missing, Ran, Work, execute, peak, wall


def checker(bench: Bench, nodes: int) -> Work:
    flags = ["--protocol", "herman", "--graph", f"ring:{nodes}", "--model", "synchronous"]
    return lambda _: execute(bench.binary, "check", *flags, "--json")


def storm(nodes: int) -> Work:
    if importlib.util.find_spec("stormpy") is None:
        raise Missing("stormpy is not installed")
    return lambda _: execute(sys.executable, BENCHES / "yardsticks" / "herman.py", str(nodes))


def confirm(nodes: int, steps: float, tolerance: float) -> None:
    """The worst start has three tokens, whose gaps a, b and c are as even as can be."""
    known = 4 * math.prod((nodes + gap) // 3 for gap in range(3)) / nodes
    if not math.isclose(steps, known, rel_tol=tolerance):
        sys.exit(f"ring:{nodes} takes {steps} expected steps, and the known value is {known}")


def expected_steps(runs: list[Ran]) -> float:
    return float(runs[0].report()["results"][0]["expected"]["steps"])


def rows(bench: Bench) -> Iterator[Row]:
    for nodes in [7, 11] if bench.short else [15, 17, 19, 21]:
        (runs,) = bench.take_turns(3, checker(bench, nodes))
        steps = expected_steps(runs)
        confirm(nodes, steps, 1e-8)
        figure = f"{rounded(wall(runs))} s, {rounded(peak(runs))} MiB"
        yield Row(f"ring:{nodes}, {steps:.6g} expected steps", figure)

    if not bench.short:
        ours, theirs = bench.take_turns(3, checker(bench, 15), storm(15))
        confirm(15, float(theirs[0].output.split()[-1]), 1e-3)
        yield timed("ring:15, time", wall(ours), "Storm", wall(theirs))
        yield counted("ring:15, memory", peak(ours), "Storm", peak(theirs), "MiB")
