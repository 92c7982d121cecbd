"""The optimal network design problem: free sites and the listed links of a network of cities."""

import itertools
import json

import networkx as nx
import numpy as np
import pytest

from support.command import metaheur

FACTOR = 8


def cities(folder, seed):
    """Six cities in the plane with nine links, written as tables; the graph and the demands."""
    rng = np.random.default_rng(seed)
    at = dict(zip("ABCDEF", rng.integers(0, 100, (6, 2)).tolist(), strict=True))
    graph = nx.cycle_graph(at)
    graph.add_edges_from(rng.permutation(sorted(map(sorted, nx.non_edges(graph))))[:3].tolist())
    for _, _, link in graph.edges(data=True):
        link["weight"] = int(rng.integers(10, 100))
    demands = {pair: int(rng.integers(1, 9)) for pair in itertools.combinations(at, 2)}
    tables = {
        "nodes": [("name", "x", "y"), *((name, *point) for name, point in at.items())],
        "links": [("source", "target", "length"), *graph.edges(data="weight")],
        "demands": [("source", "target", "volume"), *((*p, h) for p, h in demands.items())],
    }
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text("".join(",".join(map(str, r)) + "\n" for r in rows))
    return graph, demands


def classic_optimum(graph, demands):
    """The problem as the literature has it: one kind of node, and every node relays."""
    costs = []
    for size in range(len(graph) - 1, graph.size() + 1):
        for links in itertools.combinations(graph.edges(data=True), size):
            design = nx.Graph(links)
            if len(design) == len(graph) and nx.is_connected(design):
                length = dict(nx.all_pairs_dijkstra_path_length(design))
                routing = sum(volume * length[a][b] for (a, b), volume in demands.items())
                costs.append(routing + 2 * FACTOR * design.size("weight"))
    return min(costs)


@pytest.mark.parametrize("preset", ["mip-strong", "g1+"])
@pytest.mark.parametrize("seed", range(3))
def test_the_options_give_the_classic_problem(preset, seed, tmp_path):
    graph, demands = cities(tmp_path, seed)
    options = ["-p", "node_cost=0", "-p", "links=listed", "-p", f"link_factor={FACTOR}"]
    outcome = metaheur("solve", "tnllp", tmp_path, *options, "-a", preset, "-o", "-")
    assert json.loads(outcome.out)["objective"] == classic_optimum(graph, demands)
