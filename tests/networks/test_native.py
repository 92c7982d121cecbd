import pytest

from metaheur import ConfigError, InputError
from metaheur_tnllp import Network
from support.command import metaheur
from support.formats import SAMPLES, changed, optimum


def test_a_tiny_instance_costs_what_it_does_by_hand():
    network = Network.read(SAMPLES / "tiny.json")
    assert network.name == "tiny"
    assert optimum(network) == 100 + 60 + 30 + 5 * (2 + 1)
    assert network.positions[network.index["A1"]].tolist() == [0, -1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("tnllp/1", "tnllp/2", "its format is 'tnllp/2'; this version reads"),
        ('"id": "Ä2"', '"id": "A1"', "nodes[1]: duplicate node 'A1'"),
        ('"transit"', '"core"', "nodes[2]: the role must be access or transit"),
        ('"target": "T1"', '"target": "T11"', "links[0]: unknown node 'T11'; did you mean 'T1'"),
        ('"target": "T1"', '"target": "Ä2"', "two access nodes cannot be linked"),
        ('"unit_cost": 1', '"unit_cost": -1', "links[1]: unit_cost must not be negative"),
        ('"unit_cost": 1', '"unit_cost": NaN', "links[1]: unit_cost must be a finite number"),
        ('"volume": 5', '"volume": true', "demands[0]: volume must be a finite number"),
        ('"volume": 5', '"size": 5', 'demands[0]: "volume" is missing'),
        ('"links": [', '"links": [], "old": [', "demand from 'A1' to 'Ä2': no path"),
        ("5}]}", "5}]", "line 7, column 1: not valid JSON"),
    ],
)
def test_bad_input_exits_2_with_one_message(tmp_path, old, new, message):
    path = changed("tiny.json", tmp_path, old, new)
    status, _, err = metaheur("convert", "tnllp", path, tmp_path / "out.json")
    assert status == 2
    assert message in err
    assert str(path) in err
    assert len(err.splitlines()) == 1


def test_a_misspelt_optional_key_is_reported(tmp_path):
    network = Network.read(changed("tiny.json", tmp_path, '"cost"', '"costs"'))
    assert "ignored: the keys 'costs'" in network.describe()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"link_factor": 10}, "link_factor does not apply"),
        ({"links": "liste"}, "did you mean 'listed'"),
        ({"node_cost": -1}, "node_cost must be a finite number"),
        ({"sites": 0}, "sites must be all or a count"),
    ],
)
def test_a_wrong_or_useless_option_is_refused(options, message):
    with pytest.raises(ConfigError, match=message):
        Network.read(SAMPLES / "tiny.json", **options)


def test_the_format_option_overrides_the_content(tmp_path):
    path = tmp_path / "late.txt"
    path.write_text("# padding\n" * 10_000 + "NODES ( A ( 0 0 ) ) DEMANDS ( )")
    with pytest.raises(InputError, match="pass -p format="):
        Network.read(path)
    assert Network.read(path, format="sndlib").ids == ("A", "A/T")
