"""`analyze`, as whole processes: cut pairs, growth with size, and the length of `--shortest`."""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from figures import Row, counted, timed
from measure import BENCHES, Bench, Work, execute, wall

ZOO = [
    "abilene.gml",
    "geant2012.graphml",
    "garr201201.graphml",
    "deutschetelekom.graphml",
    "ntt.gml",
    "colt.graphml",
    "dialtelecomcz.gml",
    "cogentco.gml",
    "kdl.gml",
]

# For each file, its cut pairs and the links that it needs to be 2-edge-connected.
KNOWN = {"zoo-kdl.gml": (1356, 21), "newman-power-grid.gml": (3198, 616)}


def rows(bench: Bench) -> Iterator[Row]:
    yield from growth(bench)
    yield from pairs(bench)
    yield from shortest(bench)


def peer(task: str, file: Path) -> Work:
    return lambda _: execute(sys.executable, BENCHES / "peers.py", task, file)


def growth(bench: Bench) -> Iterator[Row]:
    nodes = bench.size(1_000_000, 30_000)
    for flags in ["--pairs", "--suggest biconnected"]:
        graphs = [f"random:{size}:{size * 13 // 10}" for size in [nodes, nodes // 10]]
        works = [bench.ours("analyze", graph, *flags.split()) for graph in graphs]
        whole, tenth = map(wall, bench.take_turns(3, *works))
        yield timed(f"`{flags}`, {nodes:,} random nodes", whole, "a tenth of the nodes", tenth)


def pairs(bench: Bench) -> Iterator[Row]:
    for name, known in KNOWN.items():
        flags = ["--pairs", "--suggest", "2-edge-connected"]
        report = bench.ours("analyze", bench.real_network(name), *flags)(1).report()
        if (found := (report["cut_pairs"], len(report["suggested"]))) != known:
            sys.exit(f"{name} should have {known} cut pairs and new links, and has {found}")

    name = "zoo-kdl.gml" if bench.short else "newman-power-grid.gml"
    file = bench.real_network(name)
    works = [bench.ours("analyze", file, "--pairs"), peer("igraph-pairs", as_json(bench, file))]
    ours, theirs = bench.take_turns(3, *works)
    if theirs[0].report() != KNOWN[name][0]:
        sys.exit(f"igraph found {theirs[0].report()} cut pairs in {name}")
    yield timed(f"`--pairs`, {name}", wall(ours), "igraph, deleting each link", wall(theirs))

    roads = bench.real_network("road-new-york-pace.gr")
    works = [bench.ours("analyze", roads, "--pairs"), bench.ours("analyze", roads)]
    with_pairs, without = map(wall, bench.take_turns(7, *works))
    yield timed("`--pairs`, New York's roads", with_pairs, "without it", without)


def shortest(bench: Bench) -> Iterator[Row]:
    ours, theirs, names = 0.0, 0.0, ZOO[: bench.size(len(ZOO), 3)]
    for name in names:
        file = as_json(bench, bench.real_network(f"zoo-{name}"), "--parallel", "merge")
        flags = ["--suggest", "2-edge-connected", "--shortest"]
        links = bench.ours("analyze", file, *flags)(1).report()["suggested"]
        ours += sum(link["length"] for link in links)
        theirs += peer("networkx-shortest", file)(1).report()
    work = f"`--shortest`, {len(names)} Topology Zoo networks, total length"
    yield counted(work, ours, "networkx", theirs, "km")


def as_json(bench: Bench, file: Path, *flags: str) -> Path:
    """The network in a form that both sides read alike, made from our own DOT.

    If some nodes have positions, the DOT places the others near their neighbours.
    """
    dot, converted = bench.scratch / "network.dot", bench.scratch / f"{file.stem}.json"
    execute(bench.binary, "analyze", file, *flags, "--dot", dot)
    text = dot.read_text()
    nodes = []
    for name, attributes in re.findall(r'^  "([^"]*)" \[(.*)$', text, re.MULTILINE):
        position = re.search(r'pos="([^"]*),([^"]*)"', attributes)
        place = {"lon": float(position[1]), "lat": float(position[2])} if position else {}
        nodes.append({"id": name, **place})
    ends = re.findall(r'^  "([^"]*)" -- "([^"]*)"', text, re.MULTILINE)
    links = [{"source": source, "target": target} for source, target in ends]
    converted.write_text(json.dumps({"nodes": nodes, "links": links}))
    return converted
