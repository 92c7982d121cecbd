import sys

import pytest

from metaheur import ConfigError, InputError
from metaheur_tnllp import Network
from support.data import DATA, needs_data
from support.formats import SAMPLES, changed, content, demands, links, sites

COSTS = {"link_factor": 10, "node_cost": 7}


@pytest.mark.parametrize("sample", ["square.txt", "square.xml"])
def test_listed_links_join_the_sites_of_their_cities(sample):
    network = Network.read(SAMPLES / sample, **COSTS)
    assert sites(network) == dict.fromkeys(["A/T", "B/T", "C/T", "Dé/T"], 7)
    assert demands(network) == {("A", "C"): 7.5, ("Dé", "C"): 1, ("B", "Dé"): 0.5}
    assert links(network) == {
        **{(city, f"{city}/T"): (0, 0) for city in ("A", "B", "C", "Dé")},
        ("A/T", "B/T"): (300, 6000),
        ("B/T", "C/T"): (400, 8000),
        ("C/T", "Dé/T"): (300, 6000),
    }
    notes = " ".join(network.describe())
    assert all(part in notes for part in ("link_factor=10", "node_cost=7", "modules", "hop limits"))


def test_the_busiest_cities_get_the_sites_and_all_links():
    network = Network.read(SAMPLES / "square.txt", sites=2, **COSTS)
    assert set(sites(network)) == {"C/T", "A/T"}
    assert len(network.ends) == 4 * 2 + 1
    assert links(network)["A", "C/T"] == (500, 500 * 10 * 3)
    assert links(network)["A/T", "C/T"] == (500, 500 * 10 * 2)


def test_a_city_without_a_site_uses_its_listed_links_for_access():
    network = Network.read(SAMPLES / "square.txt", sites=3, links="all", **COSTS)
    assert "B/T" not in network.ids
    with pytest.raises(InputError, match=r"from 'A' to 'C': no path.*links=all"):
        Network.read(SAMPLES / "square.txt", sites=3, links="listed")


def test_xml_is_read_in_the_encoding_that_it_declares(tmp_path):
    text = (SAMPLES / "square.xml").read_text("utf-8").replace("Dé", "Łódź")
    (tmp_path / "a.xml").write_bytes(text.replace("UTF-8", "ISO-8859-2").encode("latin2"))
    assert "Łódź" in Network.read(tmp_path / "a.xml").ids


@pytest.mark.parametrize(
    ("sample", "old", "new", "message"),
    [
        ("square.txt", "B ( 300 0 )", "A ( 300 0 )", "line 8: duplicate node 'A'"),
        ("square.txt", "( B C )", "( B X )", "line 15: unknown node 'X'"),
        ("square.txt", "5.00", "5,00", "line 19: expected a demand's value, found '5,00'"),
        ("square.txt", "5.00", "-5", "line 19: the volume must not be negative"),
        ("square.txt", "B ( 300 0 )", "B", "1 node has no coordinates"),
        ("square.xml", "2.5", "nan", "demand 'D2': the volume must be finite"),
        ("square.xml", "<x>300</x>", "", "node 'B': <x> is missing"),
        ("square.xml", "</links>", "", "line 16, column 4: not valid XML"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, sample, old, new, message):
    with pytest.raises(InputError, match=message):
        Network.read(changed(sample, tmp_path, old, new))


@needs_data
@pytest.mark.parametrize(
    ("reference", "options"),
    [
        ("germany50-v15-n1-k3", {"sites": 15, "links": "all", "node_cost": 1000}),
        ("germany50-ducts-n1-k2", {"links": "listed", "node_cost": 100}),
    ],
)
def test_the_cost_model_gives_the_reference_instances(reference, options):
    network = Network.read(DATA / "sndlib" / "germany50.txt", link_factor=10, **options)
    assert content(network) == content(Network.read(DATA / "tnllp" / f"{reference}.json"))


@needs_data
def test_every_public_network_reads_and_its_xml_is_the_same():
    compared = 0
    for path in (DATA / "sndlib").glob("*.txt*"):
        network = Network.read(path)
        assert len(network.demands)
        for twin in path.parent.glob(f"{network.name}.xml*"):
            assert content(Network.read(twin)) == content(network)
            compared += 1
    assert compared


@needs_data
@pytest.mark.parametrize("name", ["polska", "atlanta"])
def test_the_packaged_copy_equals_the_file(name):
    """atlanta is in pixels, for which topohub's own lengths are wrong."""
    pytest.importorskip("topohub")
    original = Network.read(DATA / "sndlib" / f"{name}.txt")
    assert content(Network.read(f"sndlib:{name}")) == content(original)


def test_an_unknown_packaged_name_gets_the_nearest():
    pytest.importorskip("topohub")
    with pytest.raises(InputError, match="did you mean 'germany50'"):
        Network.read("sndlib:germany")


def test_without_topohub_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "topohub", None)
    with pytest.raises(ConfigError, match=r"metaheur\[sndlib\]"):
        Network.read("sndlib:polska")
