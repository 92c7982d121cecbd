import networkx as nx
import numpy as np
import pytest

from metaheur import ConfigError, InputError
from metaheur_tnllp import Network
from support.data import DATA, needs_data
from support.formats import SAMPLES, changed, content, demands, links, sites

SUPPLIED = {"demands": "gravity", "lengths": "estimated"}


def line(*points):
    graph = nx.path_graph(len(points))
    nx.set_node_attributes(graph, dict(enumerate(points)), "pos")
    return graph


@pytest.mark.parametrize("sample", ["ring.gml", "ring.graphml"])
def test_repeated_labels_parallel_edges_and_a_junction_without_coordinates(sample):
    network = Network.read(SAMPLES / sample, link_factor=1, **SUPPLIED)
    assert set(sites(network)) == {"West/T", "East (2)/T", "East (3)/T", "None"}
    assert links(network)["None", "West/T"] == (111, 222)  # One degree along the equator.
    assert links(network)["East (3)/T", "West/T"] == (300, 600)
    assert list(demands(network).values()) == [100] * 3


def test_one_message_names_all_that_is_missing():
    with pytest.raises(InputError, match=r"demands=gravity.*\('None'\).*lengths=estimated"):
        Network.read(SAMPLES / "ring.gml")


def test_a_table_of_demands_may_use_labels_or_ids(tmp_path):
    (tmp_path / "d.csv").write_text("source,target,volume\nWest,3,8\n")
    network = Network.read(SAMPLES / "ring.gml", demands=tmp_path / "d.csv", lengths="hops")
    assert demands(network) == {("West", "East (3)"): 8}
    assert links(network)["None", "West/T"][0] == 1


@pytest.mark.parametrize(
    ("sample", "old", "new", "message"),
    [
        ("ring.graphml", 'target="2"', 'target="9"', "edge number 3: unknown node '9'"),
        ("ring.graphml", '<node id="3"', '<node id="2"', "duplicate node '2'"),
        ("ring.gml", "target 2", "target 9", "line 9: the edge names an unknown node, '9'"),
        ("ring.gml", "length 300", "length -3", "the length must not be negative"),
    ],
)
def test_a_fault_in_a_file_is_named(tmp_path, sample, old, new, message):
    with pytest.raises(InputError, match=message):
        Network.read(changed(sample, tmp_path, old, new), **SUPPLIED)


@needs_data
def test_the_topology_zoo_reads_alike_in_both_formats():
    paths = sorted((DATA / "topologyzoo").glob("*.gml"))
    assert paths
    for path in paths:
        options = {"demands": "gravity", "lengths": "hops" if path.stem == "Ai3" else "estimated"}
        twin = Network.read(path.with_suffix(".graphml"), **options)
        assert content(Network.read(path, **options)) == content(twin)


@pytest.mark.parametrize(
    "given",
    [
        [(0, 2, 5)],
        np.array([[0, 2, 5]]),
        {(0, 2): 5},
        {0: {2: 5}},
        nx.DiGraph([(0, 2, {"volume": 5})]),
    ],
)
def test_demands_come_in_any_usual_shape(given):
    network = Network.from_graph(line((0, 0), (3, 4), (3, 5)), demands=given)
    assert demands(network) == {("0", "2"): 5}


def test_gravity_follows_the_populations():
    graph = line((0, 0), (1, 0), (2, 0))
    nx.set_node_attributes(graph, {0: 1, 1: 1, 2: 2}, "population")
    network = Network.from_graph(graph, demands="gravity")
    assert demands(network) == {("0", "1"): 60, ("0", "2"): 120, ("1", "2"): 120}
    assert network.undirected
    assert not Network.from_graph(graph, demands=demands(network)).undirected


def test_small_lengths_do_not_collapse():
    plane = Network.from_graph(line((0, 0), (0.003, 0.004)), demands=[])
    assert links(plane)["0/T", "1/T"][0] == 0.005
    campus = Network.from_graph(line((0, 0), (0.002, 0)), demands=[], coordinates="geographic")
    assert links(campus)["0/T", "1/T"][0] == 0.222


def test_weights_are_lengths_in_a_graph_without_positions():
    network = Network.from_graph(nx.Graph([("a", "b", {"weight": 7})]), demands=[])
    assert links(network)["a/T", "b/T"][0] == 7


def test_default_costs_follow_the_units_of_traffic_and_length():
    small = Network.from_graph(line((0, 0), (3, 4), (9, 9)), demands={(0, 2): 8})
    large = Network.from_graph(line((0, 0), (30, 40), (90, 90)), demands={(0, 2): 8000})
    assert large.fixed_cost == pytest.approx(small.fixed_cost * 1e4)
    assert large.node_cost == pytest.approx(small.node_cost * 1e4)


def test_a_misspelt_option_gets_the_nearest():
    with pytest.raises(ConfigError, match="did you mean 'node_cost'"):
        Network.from_graph(line((0, 0)), nodecost=1)
