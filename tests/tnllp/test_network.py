import copy
import math
import pickle

import numpy as np
import pytest

from metaheur import InputError, solve
from metaheur_tnllp import Design, Network
from support.designs import plain_cost, random_network

PARTS = {
    "access": ["A", "B"],
    "sites": {"S": 100, "T": 7},
    "links": [("A", "S", 2, 60), ("B", "S", 1, 30), ("S", "T", 1, 1), ("B", "T", 4, 5)],
    "demands": [("A", "B", 5), ("B", "A", 1)],
}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"access": ["A", "B", "S"]}, "duplicate node 'S'"),
        ({"demands": [("A", "BB", 1)]}, "demand from 'A' to 'BB': unknown node 'BB'.*'B'"),
        ({"demands": [("A", "B", -1)]}, "demand from 'A' to 'B': volume must be .* not -1"),
        ({"demands": [("A", "S", 1)]}, "demands join access nodes"),
        ({"demands": [("A", "A", 1)]}, "the same node"),
        ({"sites": {"S": math.nan, "T": 1}}, "site 'S': cost must be .* not nan"),
        ({"links": [("A", "S", math.inf, 1)]}, "link from 'A' to 'S': unit_cost .* not inf"),
        ({"links": [("A", "S", 1, "2")]}, "fixed_cost .* not '2'"),
        ({"links": [("A", "B", 1, 1)]}, "two access nodes cannot be linked"),
        ({"links": [("A", "S", 1, 1), ("S", "A", 1, 1)]}, "listed twice"),
        ({"links": [("A", "S", 1, 1), ("B", "T", 1, 1)]}, "demand from 'A' to 'B': no path"),
    ],
)
def test_bad_data_is_named(change, message):
    with pytest.raises(InputError, match=message):
        Network(**PARTS | change)


def test_an_access_node_does_not_relay():
    links = [("A", "S", 1, 1), ("C", "S", 1, 1), ("C", "T", 1, 1), ("B", "T", 1, 1)]
    with pytest.raises(InputError, match="only sites relay"):
        Network(**PARTS | {"access": ["A", "B", "C"], "links": links})


def test_the_split_of_a_cost_worked_out_by_hand():
    network = Network(**PARTS)
    design = network.design([("S", "A"), ("S", "T"), ("T", "B")])
    assert network.costs(design) == {"nodes": 107, "links": 66, "capacity": 6 * 7}
    assert network.objective(design) == 215


@pytest.mark.parametrize(
    ("access", "sites", "density"), [(5, 4, 1), (19, 6, 0.5), (34, 18, 0.2), (2, 45, 0.6)]
)
def test_the_memo_gives_the_cost_that_networkx_does_whatever_it_priced_before(
    access, sites, density
):
    """The last network is priced by Dijkstra's method, the others by Floyd's."""
    network, rng = random_network(1, access, sites, density=density), np.random.default_rng(0)
    design, feasible = Design(np.ones(len(network.ends))), 0
    for _ in range(60):
        trial = network.copy(design)
        trial.installed[rng.integers(len(network.ends), size=rng.integers(1, 9))] ^= True
        expected = plain_cost(network, np.flatnonzero(trial.installed))
        assert network.cached_objective(trial) == expected
        if expected < math.inf:
            design, feasible = trial, feasible + 1
    assert feasible > 5


def test_a_design_of_another_network_is_refused():
    with pytest.raises(ValueError, match="not one of this network"):
        Network(**PARTS).objective(Design([True]))


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda n: pickle.loads(pickle.dumps(n))])
def test_a_copy_of_a_used_network_has_a_workspace_of_its_own(clone):
    network = Network(**PARTS)
    result, twin = solve(network, "ex"), clone(network)
    assert twin.workspace is not network.workspace
    assert twin.objective(result.solution) == result.objective == 100 + 90 + 6 * 3


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        (lambda data: data["nodes"].append("T"), "nodes are not those"),
        (lambda data: data["links"][0].update(capacity=5), "is not its load"),
        (lambda data: data["routes"].pop(), "not routed with its volume"),
        (lambda data: data["routes"][0]["path"].reverse(), "does not lead"),
        (lambda data: data["routes"][0].pop("path"), "malformed"),
    ],
)
def test_a_damaged_solution_is_faulted(damage, fault):
    network = Network(**PARTS)
    data = network.encode(network.design([("A", "S"), ("B", "S")]))
    assert not list(network.faults(data))
    damage(data)
    assert fault in "".join(network.faults(data))
