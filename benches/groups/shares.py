"""`worst` for 10 s against `check`, on twelve protocols of the catalogue, each in its own model."""

from collections.abc import Iterator

from figures import Row
from measure import Bench, execute

from groups.worst import share

# A family of networks, and the largest that `check` finishes on two cores in a minute and 2 GiB.
LARGEST = {
    "token-ring": ("ring", 9),
    "three-state": ("ring", 18),
    "four-state": ("ring", 14),
    "unison": ("path", 7),
    "async-unison": ("ring", 7),
    "hops": ("ring", 5),
    "spanning-tree": ("ring", 4),
    "leader": ("ring", 3),
    "colouring": ("complete", 7),
    "independent-set": ("ring", 14),
    "matching": ("complete", 7),
    "tree-centre": ("path", 11),
}


def catalogue(bench: Bench) -> Iterator[list[str]]:
    """Each protocol's name and model. Only those of the catalogue have a file to print."""
    for line in execute(bench.binary, "protocols").output.splitlines():
        name, model = line.split()[:2]
        if execute(bench.binary, "protocols", name, exits=[0, 2]).output:
            yield [name, model]


def rows(bench: Bench) -> Iterator[Row]:
    for name, model in catalogue(bench):
        if name not in LARGEST:
            continue
        family, nodes = LARGEST[name]
        graph = f"{family}:{bench.size(nodes, 3)}"
        flags = ["--protocol", name, "--graph", graph, "--model", model]
        [result] = execute(bench.binary, "check", *flags, "--json").report()["results"]
        measure = "moves" if model == "read-write" else "steps"
        yield share(bench, f"`{name}`, {graph}, {model}", flags, measure, result["worst"][measure])
