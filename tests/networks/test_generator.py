import math

import pytest

from metaheur import MetaheurError
from metaheur_tnllp import Network
from support.formats import content, demands, links, sites


@pytest.mark.parametrize("seed", [0, 1, 2])
@pytest.mark.parametrize(
    "row",
    [
        (7, 5, 42, 240, 1_920, 34_320),
        (14, 11, 182, 120, 7_560, 172_320),
        (28, 15, 756, 120, 30_240, 892_492),
        (49, 12, 2_352, 36, 53_572, 2_788_073),
    ],
)
def test_the_built_in_networks_match_the_table_of_the_paper(row, seed):
    network = Network.read(f"n{row[0]}", seed=seed)
    volume = network.volume
    counts = network.access_count, len(sites(network)), len(volume)
    assert (*counts, volume.min(), volume.max(), volume.sum()) == row


def test_costs_follow_the_model_of_the_paper():
    network = Network.read("n10", sites=4, link_factor=100, node_cost=5)
    assert sites(network) == dict.fromkeys(["T1", "T2", "T3", "T4"], 5)
    assert len(network.ends) == 10 * 4 + 6
    for ends, (unit, fixed) in links(network).items():
        assert unit == round(math.dist(*(network.positions[network.index[end]] for end in ends)))
        assert fixed == unit * 100 * (3 if ends[0][0] == "A" else 2)


def test_only_the_seed_changes_the_traffic_and_the_name_tells_networks_apart():
    plain, seeded, priced = (Network.read("n14", **o) for o in ({}, {"seed": 1}, {"node_cost": 1}))
    assert content(plain) == content(Network.read("n14"))
    assert demands(plain) == demands(priced) != demands(seeded)
    assert (plain.name, seeded.name, priced.name) == ("n14", "n14-seed1", "n14-nodes1")


@pytest.mark.parametrize(("name", "message"), [("n1", "at least 2"), ("n999999999", "the limit")])
def test_an_impossible_size_is_refused(name, message):
    with pytest.raises(MetaheurError, match=message):
        Network.read(name)
