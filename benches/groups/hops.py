"""Rules files against the same protocols in Rust: `hops` (examples/hops.rs) and `saifullah`."""

import json
import random
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from figures import Row, timed
from measure import BENCHES, Bench, Work, execute, metric, wall


def build_example(bench: Bench) -> Path:
    """The short form takes the build that the tests have made already."""
    profile = "--profile=dev" if bench.short else "--release"
    command = "cargo build --locked --workspace --example hops --message-format=json"
    built = execute(*command.split(), profile, folder=BENCHES.parent)
    messages = map(json.loads, built.output.splitlines())
    return next(Path(message["executable"]) for message in messages if message.get("executable"))


def write_start(bench: Bench, variable: str, values: list[int]) -> Path:
    registers = {str(node): {variable: value} for node, value in enumerate(values)}
    file = bench.scratch / f"{variable}.json"
    file.write_text(json.dumps({"registers": registers}))
    return file


def rows(bench: Bench) -> Iterator[Row]:
    example, nodes = build_example(bench), bench.size(100_000, 200)
    graph = f"random:{nodes}:{2 * nodes}"
    values = random.Random(0).choices(range(nodes), k=nodes)
    same = [write_start(bench, variable, values) for variable in ["d", "hops"]]

    def both(engine: str, starts: list[Path] | list[str]) -> list[Work]:
        flags = ["run", "--graph", graph, "--engine", engine, "--start"]
        return [
            bench.ours(*flags, starts[0], "--protocol", "hops"),
            lambda seed: execute(example, *flags, starts[1], "--json", "--seed", str(seed)),
        ]

    for engine in ["pool", "sim"]:
        rules, rust = bench.take_turns(7, *both(engine, same))
        work = f"`{engine}`, the same start, until the last move"
        yield timed(work, metric(rules, "seconds"), "Rust", metric(rust, "seconds"))
        rules, rust = bench.take_turns(7, *both(engine, ["random", "random"]))
        yield timed(f"`{engine}`, `--start random`, whole process", wall(rules), "Rust", wall(rust))
    yield from against_before(bench, graph, same[0])
    yield from saifullah(bench)


def against_before(bench: Bench, graph: str, start: Path) -> Iterator[Row]:
    """The same rules file in the build that `--before` names, if it names one."""
    if bench.before is None:
        return
    builds = [bench, replace(bench, binary=bench.before)]
    for engine in ["pool", "sim"]:
        flags = ["run", "--graph", graph, "--engine", engine, "--protocol", "hops", "--start"]
        now, then = bench.take_turns(7, *(build.ours(*flags, start) for build in builds))
        work = f"`hops` on `{engine}`, until the last move"
        yield timed(work, metric(now, "seconds"), "before", metric(then, "seconds"))


def saifullah(bench: Bench) -> Iterator[Row]:
    """The paper's algorithm from its rules files, against the built-in `dfs`."""
    width = bench.size(8, 3)
    graph = f"grid:{width}x{width}"
    for engine, turns in [("threads", 21), ("sim", 7)]:
        flags = f"--engine {engine} --start random --protocol"
        rules, rust = bench.take_turns(
            turns, bench.run(graph, f"{flags} saifullah"), bench.run(graph, f"{flags} dfs")
        )
        work = f"`saifullah` on {graph}, `{engine}`, until the last move"
        yield timed(work, metric(rules, "seconds"), "`dfs`", metric(rust, "seconds"))
