"""What planners do to their workbooks, and by mistake."""

import csv

import openpyxl
import pytest

from metaheur import solve
from metaheur_tnllp import Network
from support.command import metaheur

NODES = """name,longitude,latitude
Gdansk,18.65,54.35
Lodz,19.46,51.76
Poznan,16.93,52.41
Krakow,19.94,50.06
Warszawa,21.01,52.23
"""
MATRIX = ",Gdansk,Lodz,Krakow\nGdansk,,4,2\nLodz,1,,3\nKrakow,5,6,\n"


def read(folder, **tables):
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text)
    return Network.read(folder, links="all", link_factor=10)


def test_a_unit_cost_of_ones_own_leaves_the_length_to_the_coordinates(tmp_path):
    links = "from,to,unit cost\nGdansk,Warszawa,0.5\n"
    network = read(tmp_path, cities=NODES, traffic=MATRIX, links=links)
    link = network.link("Gdansk/T", "Warszawa/T")
    assert network.unit_cost[link] == 0.5
    assert network.fixed_cost[link] == pytest.approx(2 * 10 * 283, rel=0.01)


def test_footnotes_are_skipped_and_said_to_be(tmp_path):
    network = read(tmp_path, nodes=NODES + "\nSource: GUS\n", demands=MATRIX + "\n* in Gbit/s\n")
    assert (network.access_count, network.volume.sum()) == (5, 21)
    assert sum("the notes from" in note for note in network.notes) == 2


@pytest.mark.parametrize(
    ("nodes", "demands", "doubt"),
    [
        (NODES.replace("19.94,50.06", "50.06,19.94"), MATRIX, "swapped? 'Krakow'"),
        (NODES, MATRIX.replace("Krakow,5,6,\n", ""), "only a column of demands: 'Krakow'"),
    ],
)
def test_a_likely_slip_is_pointed_out(tmp_path, nodes, demands, doubt):
    assert doubt not in str(read(tmp_path, nodes=NODES, demands=MATRIX).notes)
    assert doubt in " ".join(read(tmp_path, nodes=nodes, demands=demands).notes)


def test_an_exported_design_states_its_total(tmp_path):
    network = read(tmp_path, nodes=NODES, demands=MATRIX)
    result = solve(network, "g1")
    network.export(result.solution, tmp_path / "design")
    summary = dict(csv.reader((tmp_path / "design/summary.csv").read_text().splitlines()))
    assert float(summary["cost: total"]) == result.objective


@pytest.mark.parametrize(
    "command",
    [
        "solve tnllp net.json -o net.json",
        "solve tnllp net.json -o mine.xlsx",
        "solve tnllp net.json --export mine.xlsx",
        "convert tnllp net.json net.json",
        "convert tnllp net.json mine.xlsx",
    ],
)
def test_no_command_destroys_an_input_or_a_strangers_workbook(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Network.read("n7").write("net.json")
    openpyxl.Workbook().save("mine.xlsx")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert metaheur(*command.split()).status == 2
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
