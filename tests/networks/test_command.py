import networkx as nx
import numpy as np
import pytest

from metaheur import Iterations, solve
from metaheur_tnllp import Network
from support.command import metaheur
from support.formats import SAMPLES


def test_from_tables_to_a_map_and_exports(tmp_path):
    names = {"a.png": "--plot", "a": "--export", "a.geojson": "--export"}
    outputs = [word for name, flag in names.items() for word in (flag, tmp_path / name)]
    options = "-p", "link_factor=10", "-p", f"demands={SAMPLES / 'matrix.csv'}", "-p", "sites=all"
    status, out, _ = metaheur("solve", "tnllp", SAMPLES / "towns", "-a", "g1", *options, *outputs)
    assert status == 0
    assert "link_factor=10" in out
    assert {file.name for file in tmp_path.iterdir()} == set(names)


@pytest.mark.parametrize(("side", "volume"), [(1, 1e9), (5000, 0.01)])
def test_default_costs_give_neither_a_star_nor_a_full_mesh(side, volume):
    graph = nx.Graph()
    for node, point in enumerate(np.random.default_rng(0).random((16, 2)) * side):
        graph.add_node(node, pos=point)
    network = Network.from_graph(graph, demands=dict.fromkeys(nx.non_edges(graph), volume))
    design = network.to_graph(solve(network, "g1+", stop=Iterations(3)).solution)
    core = design.subgraph(node for node, role in design.nodes(data="role") if role == "transit")
    assert nx.diameter(core) > 2
