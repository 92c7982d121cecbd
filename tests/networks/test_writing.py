import csv
import json
import tempfile
from pathlib import Path

import networkx as nx
import openpyxl
import pytest
from hypothesis import given, settings

from metaheur import ConfigError
from metaheur_tnllp import Network
from support.formats import SAMPLES, content, everything

NAMES = ["a.json", "a.json.gz", "tables", "a.xlsx", "a.graphml"]


@pytest.fixture
def towns():
    network = Network.read(SAMPLES / "towns")
    return network, everything(network)


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@settings(derandomize=True, deadline=None, max_examples=12, database=None)
@given(Network.small_instances())
def test_every_form_reads_back_the_same(network):
    assert content(Network.from_graph(network.to_graph())) == content(network)
    with tempfile.TemporaryDirectory() as folder:
        for name in NAMES:
            network.write(Path(folder, name))
            assert content(Network.read(Path(folder, name))) == content(network)


@pytest.mark.parametrize("name", NAMES)
def test_awkward_names_and_positions_survive(tmp_path, name):
    access = ["=1+1", "'-x", 'say "a"; b, c', "007", "Łódź <&>", "Total", "source", "1.250"]
    network = Network(
        access=access,
        sites={"@hub": 1.125},
        links=[(node, "@hub", 1.125, 0) for node in access],
        demands=[(node, access[0], 2.125) for node in access[1:]],
        positions={"007": (-8.5, 50.0)},
        geographic=True,
    )
    network.write(tmp_path / name)
    copy = Network.read(tmp_path / name)
    assert content(copy) == content(network)
    assert copy.geographic
    assert copy.positions[copy.index["007"]].tolist() == [-8.5, 50]


def test_a_name_never_becomes_a_formula(tmp_path):
    network = Network(access=["=1+1"], sites={}, links=[], demands=[])
    network.write(tmp_path / "a.xlsx")
    network.write(tmp_path / "a")
    assert openpyxl.load_workbook(tmp_path / "a.xlsx")["nodes"]["A2"].data_type == "s"
    assert table(tmp_path / "a" / "nodes.csv")[0]["id"] == "'=1+1"


def test_the_tables_of_a_design_add_up(tmp_path, towns):
    network, design = towns
    network.export(design, tmp_path / "out")
    nodes, links, routes = (table(tmp_path / f"out/{n}.csv") for n in ("nodes", "links", "routes"))
    costs = [float(row["cost"] or 0) for row in nodes + links]
    assert sum(costs) == pytest.approx(network.objective(design))
    carried = sum(float(row["volume"]) * int(row["links"]) for row in routes)
    assert sum(float(row["capacity"]) for row in links) == pytest.approx(carried)
    assert "Basel > Basel/T > Bern/T > Bern" in [row["path"] for row in routes]


def test_a_workbook_holds_the_same_tables(tmp_path, towns):
    network, design = towns
    network.export(design, tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    costs = [row[-1] or 0 for name in ("nodes", "links") for row in list(book[name].values)[1:]]
    assert sum(costs) == pytest.approx(network.objective(design))


def test_networkx_finds_the_cost_of_an_exported_graph(tmp_path, towns):
    network, design = towns
    network.export(design, tmp_path / "out.graphml")
    graph = nx.read_graphml(tmp_path / "out.graphml")
    cost = graph.size("fixed_cost") + sum(c for _, c in graph.nodes(data="cost", default=0))
    for route in json.loads(graph.graph["routes"]):
        length = nx.shortest_path_length(graph, route["source"], route["target"], "unit_cost")
        cost += route["volume"] * length
    assert cost == pytest.approx(network.objective(design))
    assert nx.utils.edges_equal(graph.edges(data=True), network.to_graph(design).edges(data=True))


def test_geojson_puts_longitude_first_and_cuts_at_the_antimeridian(tmp_path):
    network = Network(
        access=["A", "B"],
        sites={"T": 1},
        links=[("A", "T", 1, 1), ("B", "T", 1, 1)],
        demands=[("A", "B", 4)],
        positions={"A": (170, 0), "B": (-160, 30), "T": (-170, 20)},
        geographic=True,
    )
    network.export(everything(network), tmp_path / "a.geojson")
    features = json.loads((tmp_path / "a.geojson").read_text())["features"]
    assert [feature["geometry"]["coordinates"] for feature in features] == [
        [170, 0],
        [-160, 30],
        [-170, 20],
        [[[170, 0], [180, 10]], [[-180, 10], [-170, 20]]],
        [[-160, 30], [-170, 20]],
    ]
    assert features[-1]["properties"]["capacity"] == 4


@pytest.mark.parametrize(("name", "message"), [("a.geojson", "longitudes"), ("a.csv", "folder")])
def test_an_impossible_export_is_refused_before_the_run(tmp_path, name, message):
    with pytest.raises(ConfigError, match=message):
        Network.read("n7").check_export(tmp_path / name)


@pytest.mark.parametrize("name", ["tables", "a.xlsx"])
def test_a_design_replaces_a_design_but_never_a_network(tmp_path, towns, name):
    network, design = towns
    for _ in range(2):
        network.export(design, tmp_path / "design" / name)
    network.write(tmp_path / name)
    with pytest.raises(ConfigError, match="would be lost"):
        network.export(design, tmp_path / name)
    assert content(Network.read(tmp_path / name)) == content(network)
