"""The quick designs that `default` starts from, and the searches that refine them."""

import itertools

import numpy as np
import pytest

from metaheur import Grasp, Iterations, Run, Seconds, solve
from metaheur_tnllp import Design, HubWeighting, Rewire, ShortestPaths, SlopeScaling
from support.designs import duct_network, facility_network, plain_cost, random_network, scaled


def built(network, construction):
    return solve(network, Grasp(construction), stop=Iterations(1))


def everything(network):
    return Design(np.ones(len(network.ends)))


@pytest.mark.parametrize("seed", range(3))
def test_shortest_paths_route_as_cheaply_as_all_links_do(seed):
    network = random_network(seed, 6, 7, density=0.6)
    routing = plain_cost(network, range(len(network.ends)))
    routing -= network.fixed_cost.sum() + network.node_cost.sum()
    design = built(network, ShortestPaths()).solution
    assert network.costs(design)["capacity"] == routing
    assert network.capacities(design)[design.installed].all()


def test_slope_scaling_gathers_the_flow_where_links_are_dear():
    network = random_network(0, 12, 8, top=(9, 4000, 3000))
    assert built(network, SlopeScaling()).objective < built(network, ShortestPaths()).objective / 2


@pytest.mark.parametrize("stop", [Seconds(1e-9), Seconds(0.05)], ids=["at once", "soon"])
def test_default_is_never_worse_than_building_every_link(stop):
    network = duct_network(0, 90, fixed=5)
    assert solve(network, stop=stop).objective <= network.objective(everything(network))


def test_a_warm_start_that_beats_the_quick_designs_is_kept():
    network = random_network(3, 12, 8)
    best = solve(network, "ex")
    assert solve(network, start=best.solution, stop=Seconds(1e-9)).objective == best.objective


@pytest.mark.parametrize("homes", [1, 0.6])
@pytest.mark.parametrize("seed", range(4))
def test_after_rewiring_no_transit_link_is_worth_dropping(seed, homes):
    """Its incremental distances against those from scratch, over many drops and additions."""
    network = duct_network(seed, 40, fixed=100 * (1 + seed), homes=homes)
    design = Rewire(sites=0).improve(network, everything(network), Run(network))
    cost = network.objective(design)
    assert cost < built(network, ShortestPaths()).objective
    for link in np.flatnonzero(design.installed):
        trial = network.copy(design)
        trial.installed[link] = False
        assert network.objective(trial) >= cost


@pytest.mark.parametrize("seed", range(4))
def test_rewiring_adds_the_links_that_pay(seed):
    network = duct_network(seed, 30, fixed=10)
    tree = everything(network)
    for link in range(len(network.ends)):
        tree.installed[link] = False
        tree.installed[link] = not network.feasible(tree)
    cost = network.objective(design := Rewire(sites=0).improve(network, tree, Run(network)))
    for link in np.flatnonzero(~design.installed):
        trial = network.copy(design)
        trial.installed[link] = True
        assert network.objective(trial) >= cost


@pytest.mark.parametrize("seed", range(4))
def test_hub_weighting_finds_the_least_cover(seed):
    rng = np.random.default_rng(seed)
    serving = np.where(rng.random((40, 12)) < 0.3, rng.integers(5, size=(40, 12)), 5000.0)
    choices = (list(c) for size in range(1, 13) for c in itertools.combinations(range(12), size))
    optimum = min(300 * len(chosen) + serving[:, chosen].min(axis=1).sum() for chosen in choices)
    network = facility_network([300] * 12, serving)
    start = built(network, ShortestPaths()).solution
    assert network.objective(HubWeighting().improve(network, start, Run(network))) == optimum


@pytest.mark.parametrize("search", [Rewire(), HubWeighting()], ids=["rewire", "hub-weighting"])
def test_another_kind_of_network_is_left_as_it_is(search):
    network = random_network(0, 5, 5)
    assert search.improve(network, everything(network), Run(network)) == everything(network)


NETWORKS = {
    "dense": lambda: random_network(5, 9, 7),
    "ducts": lambda: duct_network(1, 62, fixed=200),
    "facilities": lambda: facility_network(
        [30] * 8, np.random.default_rng(0).integers(40, size=(20, 8))
    ),
}
SHORT = {"extends": "default", "search": {"patience": 5}}


@pytest.mark.parametrize(
    ("kind", "config"),
    [*((kind, SHORT) for kind in NETWORKS), ("dense", "g4+"), ("dense", "h4b"), ("dense", "tabu")],
)
def test_the_units_of_money_and_traffic_change_no_design(kind, config):
    network = NETWORKS[kind]()
    first = solve(network, config, stop=Iterations(2))
    for money, traffic in (2.0**-60, 1.0), (2.0**40, 2.0**-20):
        again = solve(scaled(network, money, traffic), config, stop=Iterations(2))
        assert again.solution == first.solution
        assert again.objective == first.objective * money
        assert (again.bound or 0) == pytest.approx((first.bound or 0) * money, rel=1e-4, abs=0)
