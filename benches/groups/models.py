"""What the composite models and a window cost, on real threads and elsewhere."""

from collections.abc import Iterator

from figures import Median, Row, timed
from measure import Bench, Ran, metric, wall


def microseconds_per_move(runs: list[Ran]) -> float:
    return Median(1e6 * metric([run], "seconds") / metric([run], "moves") for run in runs)


def rows(bench: Bench) -> Iterator[Row]:
    width = bench.size(16, 4)
    flags = "--protocol colouring --engine threads --model"
    works = [
        bench.run(f"grid:{width}x{width}", f"{flags} {it}") for it in ["central", "read-write"]
    ]
    central, read_write = map(microseconds_per_move, bench.take_turns(21, *works))
    work = f"a move of `colouring` under `central`, {width} by {width} grid"
    yield timed(work, central, "under `read-write`", read_write, "µs")

    nodes = bench.size(1000, 100)
    for engine in ["--engine pool", "--daemon central"]:
        flags = f"--protocol token-ring --start clean {engine}"
        works = [bench.run(f"ring:{size}", flags) for size in [nodes, nodes // 10]]
        whole, tenth = map(wall, bench.take_turns(9, *works))
        work = f"`token-ring` on ring:{nodes}, `{engine}`, whole process"
        yield timed(work, whole, "a tenth of the nodes", tenth)
