"""Whatever a reader sums, drops, guesses or breaks a tie on, the summary says."""

import json

import pytest

from metaheur_tnllp import Network
from support.formats import SAMPLES, demands, links, read_tables, sites

NODES = "name,x,y,cost\nParis,0,0,900\nLyon,30,0,800\nLille,0,40,500\nNice,60,0,500\n"
DEMANDS = "source,target,volume\nParis,Lyon,80\nParis,Lille,20\nLyon,Nice,10\n"
LINKS = "source,target,fixed_cost\nParis,Lyon,0\nParis,Lille,100\nLyon,Nice,100\n"
BASE = {"nodes": NODES, "demands": DEMANDS, "links": LINKS}


@pytest.mark.parametrize(
    ("table", "text", "note"),
    [
        ("demands", DEMANDS + "Paris,Lyon,1\n", "repeated demands are summed (1): 'Paris > Lyon'"),
        ("demands", DEMANDS + "Nice,Lille,-\n", "ignored: demands of volume 0 (1)"),
        ("demands", DEMANDS + "NICE,Lille,1\n", "but for case, spaces or Unicode form (1): 'NICE'"),
        ("demands", DEMANDS + "Nice,Lille,1.250\n", "decimal=point is assumed for: '1.250'"),
        ("demands", "Nice,Lille,1\n" + DEMANDS, "ignored in demands: row 1, above the header"),
        ("demands", "from,to,demand\nParis,Lyon,2\nLyon,Nice,1\n", "may only number the rows"),
        ("demands", "from,to,volume\nParis,Lyon,5\nNice,Paris,5\n", "'Lyon', none in 'Nice'"),
        ("nodes", NODES + "Average,22,10,675\n", "without any traffic (1): 'Average'"),
        ("links", LINKS + "Nice,Lille,0\n", "a site at neither end (1): 'Lille - Nice'"),
        ("links", LINKS + "Nice,Lyon,100\n", "at their least length (1): 'Lyon - Nice'"),
        ("links", LINKS + "Nice,Nice,1\n", "links from a node to itself (1): 'Nice'"),
        ("nodes", NODES.replace("800", " - "), "the cost '-' counts as not given: 'D3'"),
        ("nodes", NODES.replace("800", "n/a"), "the cost 'n/a' counts as not given: 'D3'"),
        ("nodes", NODES.replace("800", "$8").replace("900", "9 €"), "currencies are not converted"),
    ],
)
def test_a_change_is_told(tmp_path, table, text, note):
    assert note in "\n".join(read_tables(tmp_path, BASE | {table: text}, sites=2).describe())


def test_plain_tables_get_only_the_notes_on_the_model(tmp_path):
    notes = read_tables(tmp_path, BASE).notes
    assert [note.partition(":")[0] for note in notes] == ["on offer", "unit cost"]


def test_the_accounting_formats_zero_is_zero(tmp_path):
    network = read_tables(tmp_path, BASE | {"nodes": NODES.replace("800", " $-   ")})
    assert sites(network)["Lyon/T"] == 0


@pytest.mark.parametrize(("count", "free"), [("all", "Lyon/T"), (1, "Lyon")])
def test_an_existing_link_makes_one_link_free(tmp_path, count, free):
    offered = links(read_tables(tmp_path, BASE, links="all", sites=count))
    found = [(a, b) for (a, b), (_, fixed) in offered.items() if not fixed and b != f"{a}/T"]
    assert found == [(free, "Paris/T")]


def test_json_tells_of_summed_demands_and_unknown_keys(tmp_path):
    data = json.loads((SAMPLES / "tiny.json").read_text("utf-8"))
    first = data["demands"][0]
    data |= {"demands": [first, first], "budget": 5}
    (tmp_path / "a.json").write_text(json.dumps(data))
    network = Network.read(tmp_path / "a.json")
    assert list(demands(network).values()) == [2 * first["volume"]]
    assert "repeated demands are summed (1)" in network.notes[0]
    assert "'budget'" in network.notes[1]
