"""Large generated networks on the pool."""

from collections.abc import Iterator

from figures import Median, Row, counted, timed
from measure import Bench, Ran, execute, metric, peak, wall

CLEAN = "--engine pool --start clean"


def rows(bench: Bench) -> Iterator[Row]:
    yield from regular(bench)
    yield from irregular(bench)
    yield from workers(bench)


def regular(bench: Bench) -> Iterator[Row]:
    width, narrow = bench.size(1000, 100), bench.size(316, 32)
    nodes = width * width

    def tarjan(_: int) -> Ran:
        return execute(bench.yardsticks / "tarjan", str(width))

    graphs = [f"grid:{width}x{width}", f"grid:{narrow}x{narrow}", f"path:{nodes}", f"star:{nodes}"]
    works = [bench.run(graph, CLEAN) for graph in graphs]
    searches, grid, tenth, path, star = bench.take_turns(7, tarjan, *works)
    search, ours = Median(run.report()["seconds"] for run in searches), metric(grid, "seconds")
    yield timed(f"grid of {nodes:,} nodes, clean start", ours, "a sequential search", search)
    yield timed("the same", ours, "a tenth of the nodes", metric(tenth, "seconds"))
    yield counted("its peak memory", peak(grid), "a tenth of the nodes", peak(tenth), "MiB")
    yield timed("a path of as many nodes", metric(path, "seconds"), "the grid", ours)
    yield timed("a star of as many nodes", metric(star, "seconds"), "the grid", ours)


def irregular(bench: Bench) -> Iterator[Row]:
    nodes = bench.size(1_000_000, 30_000)
    works = [bench.run(f"random:{size}:{size * 13 // 10}") for size in [nodes, nodes // 10]]
    whole, tenth = map(wall, bench.take_turns(7, *works))
    work = f"random network of {nodes:,} nodes, whole process"
    yield timed(work, whole, "a tenth of the nodes", tenth)


def workers(bench: Bench) -> Iterator[Row]:
    nodes, flags = bench.size(300_000, 3000), "--protocol bfs --engine pool --start random"
    works = [bench.run(f"scale-free:{nodes}:3", f"{flags} --workers {count}") for count in [2, 1]]
    two, one = (metric(runs, "seconds") for runs in bench.take_turns(3, *works))
    yield timed(f"`bfs`, {nodes:,} scale-free nodes, corrupt start, two workers", two, "one", one)
