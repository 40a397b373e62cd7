"""Does our work with networkx or with igraph, and prints the result as JSON.

Usage: peers.py TASK FILE

  networkx, igraph    the four counts of a PACE .gr file
  igraph-pairs        the number of cut pairs of a node-link JSON file
  networkx-shortest   the kilometres of new links that make such a file 2-edge-connected
"""

import json
import math
import sys
from pathlib import Path

EARTH_RADIUS_KM = 6371.0088

Link = tuple[int, int]


def read(path: Path) -> tuple[int, list[Link]]:
    """Neither library reads this format. Nodes come back numbered from 0."""
    nodes, links = 0, []
    with path.open() as lines:
        for line in lines:
            if line[0] == "p":
                nodes = int(line.split()[2])
            elif line[0] != "c":
                a, b = line.split()
                links.append((int(a) - 1, int(b) - 1))
    return nodes, links


def with_networkx(nodes: int, links: list[Link]) -> list[int]:
    import networkx as nx

    graph = nx.Graph(links)
    graph.add_nodes_from(range(nodes))
    blocks = list(nx.biconnected_components(graph))
    points = list(nx.articulation_points(graph))
    # In a simple graph the blocks of two nodes are the bridges, which saves the slowest call.
    bridges = [tuple(b) for b in blocks if len(b) == 2]
    graph.remove_edges_from(bridges)
    return [len(bridges), len(points), len(list(nx.connected_components(graph))), len(blocks)]


def with_igraph(nodes: int, links: list[Link]) -> list[int]:
    import igraph

    graph = igraph.Graph(n=nodes, edges=links)
    blocks, points = graph.biconnected_components(return_articulation_points=True)
    bridges = graph.bridges()
    graph.delete_edges(bridges)
    return [len(bridges), len(points), len(graph.connected_components()), len(blocks)]


def cut_pairs_with_igraph(path: Path) -> int:
    """Deletes each link that is not a bridge in turn, and counts the bridges that this makes."""
    import igraph

    network = json.loads(path.read_text())
    graph = igraph.Graph.TupleList((link["source"], link["target"]) for link in network["links"])
    bridges, twice_the_pairs = set(graph.bridges()), 0
    for link in set(range(graph.ecount())) - bridges:
        rest = graph.copy()
        rest.delete_edges(link)
        twice_the_pairs += len(rest.bridges()) - len(bridges)
    return twice_the_pairs // 2


def kilometres(a: dict[str, float], b: dict[str, float]) -> float:
    lat_a, lat_b, across = map(math.radians, [a["lat"], b["lat"], a["lon"] - b["lon"]])
    haversine = math.sin((lat_a - lat_b) / 2) ** 2
    haversine += math.cos(lat_a) * math.cos(lat_b) * math.sin(across / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(haversine))


def shortest_with_networkx(path: Path) -> float:
    import networkx as nx

    network = json.loads(path.read_text())
    nodes = {node["id"]: node for node in network["nodes"]}
    graph = nx.Graph((link["source"], link["target"]) for link in network["links"])
    graph.add_nodes_from(nodes)
    lengths = {(a, b): kilometres(nodes[a], nodes[b]) for a, b in nx.non_edges(graph)}
    added = nx.k_edge_augmentation(graph, 2, avail=lengths)
    return sum(kilometres(nodes[a], nodes[b]) for a, b in added)


def main(task: str, path: Path) -> object:
    if task == "igraph-pairs":
        return cut_pairs_with_igraph(path)
    if task == "networkx-shortest":
        return shortest_with_networkx(path)
    return {"igraph": with_igraph, "networkx": with_networkx}[task](*read(path))


if __name__ == "__main__":
    print(main(sys.argv[1], Path(sys.argv[2])))
