"""The library as a second problem uses it: further columns and tables in, plain records out."""

import json

import networkx as nx
import openpyxl
import pytest
from matplotlib.figure import Figure

from metaheur import InputError
from metaheur_networks import (
    Column,
    Instance,
    Plan,
    Wanted,
    draw_plan,
    export_plan,
    read_network,
    read_table,
    write_network,
)
from support.data import DATA
from support.formats import SAMPLES

PRICES = [Column("item", text=True), Column("price", also=("cost",))]
WANTED = Wanted(
    nodes=[Column("status", text=True)],
    links=[Column("installed", also=("paid capacity",))],
    demands=[Column("max_hops")],
    tables={"prices": PRICES},
)
TABLES = {
    "nodes": "name;longitude;latitude;Status\nA;4,5;45;exists\nB;2;48;\nC;3;50;\n",
    "links": "from;to;Paid capacity (Gb/s);km\nB;A;2,5;400\nB;C;;200\n",
    "demands": "from;to;volume;max hops\nA;C;4;3\nA;B;1;\n",
    "Prices": "Item;Cost;remark\nsite;1.000,5;list price\n",
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in").mkdir()
    for name, text in TABLES.items():
        (tmp_path / "in" / f"{name}.csv").write_text(text)
    return tmp_path / "in"


@pytest.mark.parametrize("name", [None, "copy", "a.xlsx", "a.json", "a.graphml"])
def test_wanted_columns_and_tables_are_read_and_survive_writing(folder, name):
    data = read_network(folder, WANTED)
    assert data.lengths[[link[:2] for link in data.links].index(("B/T", "C/T"))] == 200
    if name:
        write_network(data.build(Instance), folder.parent / name, data.extras)
        data = read_network(folder.parent / name, WANTED)
    extras = data.extras
    assert extras.nodes == {"A": {"status": "exists"}, "A/T": {"status": "exists"}}
    assert {frozenset(k): v for k, v in extras.links.items()} == {
        frozenset(["A/T", "B/T"]): {"installed": 2.5}
    }
    assert extras.demands == {("A", "C"): {"max_hops": 3}}
    assert extras.tables == {"prices": [{"item": "site", "price": 1000.5}]}
    assert not any(word in " ".join(data.notes) for word in ("tatus", "hops", "Prices.csv"))


def test_costs_that_the_model_supplied_are_marked(folder):
    (folder / "nodes.csv").write_text("name,x,y,cost\nA,0,0,5\nB,0,1,\nC,0,2,0\n")
    (folder / "links.csv").write_text("from,to,fixed_cost\nA,B,7\nB,C,\n")
    assert read_network(folder).modelled == {"B/T", ("B/T", "C/T")}


def test_a_table_on_its_own(folder):
    (row,), notes = read_table(folder / "Prices.csv", "prices", PRICES)
    assert (row["price"], notes) == (1000.5, ["ignored in prices: the columns 'remark'"])
    assert row.at.endswith("Prices.csv, row 2")
    with pytest.raises(InputError, match="no column item"):
        read_table(folder / "links.csv", "prices", PRICES)


def test_sndlib_keeps_modules_and_hop_limits():
    extras = read_network(SAMPLES / "square.txt", Wanted(sndlib=True)).extras
    assert extras.links["B/T", "C/T"] == {"modules": ((40, 3290), (80, 5000))}
    assert extras.demands == {("A", "C"): {"hop_limit": 3}}


@pytest.mark.parametrize("name", ["abilene", "atlanta", "polska", "pdh"])
def test_both_forms_of_sndlib_give_the_same_details(name):
    paths = [DATA / "sndlib" / f"{name}.{suffix}" for suffix in ("txt", "xml")]
    if not all(path.exists() for path in paths):
        pytest.skip("needs the public data")
    text, xml = (read_network(path, Wanted(sndlib=True)).extras for path in paths)
    assert text == xml
    assert all(link["modules"] for link in text.links.values())


@pytest.fixture
def plan(folder):
    path = ["A", "A/T", "B/T", "B"]
    return Plan(
        instance=read_network(folder).build(Instance),
        sites=["A/T", "B/T"],
        links=[{"source": "A/T", "target": "B/T", "capacity": 10, "load": 1, "modules": [1, 0]}],
        routes=[{"source": "A", "target": "B", "volume": 1, "path": path, "backup": path}],
        costs={"sites": 1, "routes": 2, "modules": 3, "ports": 4},
        tables={"materials": [{"item": "module", "count": 1}]},
    )


def test_a_plan_is_exported_with_its_own_columns_and_tables(plan, tmp_path):
    for name in ("a.xlsx", "a.xlsx", "a.graphml", "a.geojson"):
        export_plan(plan, tmp_path / name)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert list(book["materials"].values) == [("item", "count"), ("module", 1)]
    assert dict(zip(*book["routes"].values, strict=True))["backup"] == "A > A/T > B/T > B"
    assert ("cost: total", 10) in book["summary"].values
    assert nx.read_graphml(tmp_path / "a.graphml").edges["A/T", "B/T"]["modules"] == "[1, 0]"
    assert json.loads((tmp_path / "a.geojson").read_text())["features"][-1]["properties"]["load"]


def test_the_map_shows_load_labels_and_paths(plan):
    axes = Figure(figsize=(8, 8)).add_subplot()
    draw_plan(plan, axes, labels={("B/T", "A/T"): "1 x 10"}, paths={"backup": ["A", "B/T"]})
    assert {"1 x 10", "ports 4 (40%)"} <= {text.get_text() for text in axes.texts}
    assert {"backup", "spare capacity"} <= {t.get_text() for t in axes.get_legend().get_texts()}
    capacity, load = (lines.get_linewidths()[0] for lines in axes.collections)
    assert capacity > load
