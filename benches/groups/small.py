"""Small networks, against the same protocol on threads written the plainest way."""

from collections.abc import Iterator

from figures import Median, Row, timed, with_spread
from measure import Bench, execute, metric


def rows(bench: Bench) -> Iterator[Row]:
    yield from without_flags(bench)
    yield from on_each_engine(bench)
    [runs] = bench.take_turns(3, bench.run("grid:16x16", "--engine sim"))
    rate = Median(metric([run], "steps") / metric([run], "seconds") / 1e6 for run in runs)
    yield Row("16 by 16 grid, simulator", with_spread(rate, "million steps a second"))


def without_flags(bench: Bench) -> Iterator[Row]:
    width = bench.size(8, 3)
    [runs] = bench.take_turns(9, bench.run(f"grid:{width}x{width}"))
    # The yardstick is slow, so it runs once.
    spinning = execute(bench.yardsticks / "literal", str(width), "spin", "random", "1")
    theirs = float(spinning.report()["seconds"])
    work = f"{width} by {width} grid, threads, corrupt start"
    yield timed(work, metric(runs, "seconds"), "plain threads that spin", theirs)


def on_each_engine(bench: Bench) -> Iterator[Row]:
    width = bench.size(32, 6)
    works = {
        f"{width} by {width} grid, threads, clean start": "--engine threads --start clean",
        "the same, with locks as registers": "--engine threads --start clean --register lock",
        "the same, on the pool": "--engine pool --start clean",
    }
    all_runs = bench.take_turns(3, *(bench.run(f"grid:{width}x{width}", f) for f in works.values()))
    for work, runs in zip(works, all_runs, strict=True):
        yield Row(work, with_spread(metric(runs, "seconds"), "s"))
