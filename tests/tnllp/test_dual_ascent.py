"""The quick bound against independent optima. It may be weak, but never too high."""

import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

from metaheur import Run, solve
from metaheur_tnllp import Design, DualAscent, Network
from metaheur_tnllp.bounds.values import grain
from support.designs import (
    duct_network,
    least_cost,
    random_network,
    scaled,
    steiner_network,
    tiny_network,
    weighted_graph,
)


def bound_of(network):
    """From the dearest design, so that the run's best hides no bound that is too high."""
    run = Run(network)
    run.offer(Design(np.ones(len(network.ends))))
    return max(DualAscent(patience=20).steps(network, run))


def least_over_transit_links(network):
    """Brute force, for networks whose access nodes have no choice."""
    fixed, costs = [True] * (len(network.ends) - network.transit_link_count), []
    for chosen in itertools.product([False, True], repeat=network.transit_link_count):
        costs.append(network.objective(Design([*fixed, *chosen])))
    return min(costs)


@pytest.mark.parametrize("seed", range(8))
def test_against_brute_force_in_any_units(seed):
    money, traffic = [(1, 1), (1e-12, 1), (1e15 / 7, 1e-3), (0.1, 1e9)][seed % 4]
    network = tiny_network(seed, money=money, traffic=traffic)
    assert 0 < bound_of(network) <= least_cost(network) * (1 + 1e-12)


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(Network.small_instances().filter(lambda network: len(network.ends) <= 8))
def test_against_brute_force_with_zeros_and_ties(network):
    assert bound_of(network) <= least_cost(network) * (1 + 1e-12)


@pytest.mark.parametrize(("homes", "talking"), [(1, 1), (0.6, 1), (1, 0.15), (0.7, 0.3)])
def test_detours_are_charged_no_more_than_a_sparse_design_pays(homes, talking):
    """Sites that send nothing, and groups that do not talk, break the argument about chains."""
    ratios = []
    for seed, fixed in enumerate([3, 10, 30, 100] * 3):
        network = duct_network(seed, 7, fixed=fixed, homes=homes, talking=talking)
        ratios.append(bound_of(network) / least_over_transit_links(network))
    assert max(ratios) <= 1 + 1e-12
    assert np.mean(ratios) > (0.9 if talking == 1 else 0.7)


@pytest.mark.parametrize("seed", range(8))
def test_no_unit_costs_and_demands_in_any_pattern(seed):
    network = random_network(seed, 5, 6, density=0.3, top=(1, 30, 20))
    assert bound_of(network) <= solve(network, "mip-strong").objective * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_a_wide_steiner_tree_is_proved(seed):
    graph = weighted_graph(seed, 36)
    network = steiner_network(graph, list(range(0, 36, 6)))
    result = solve(network)
    assert (result.status, result.objective) == ("optimal", solve(network, "mip-strong").objective)
    assert bound_of(network) >= 0.95 * result.objective


def test_with_every_node_a_terminal_it_is_the_least_spanning_tree():
    graph = weighted_graph(0, 200)
    assert bound_of(steiner_network(graph, list(graph))) == nx.minimum_spanning_tree(graph).size(
        "weight"
    )


def test_the_grain_of_the_costs_follows_their_unit():
    links = [("A", "S", 6, 40), ("B", "S", 0, 24)]
    network = Network(access="AB", sites={"S": 16}, links=links, demands=[("A", "B", 10)])
    assert grain(network) == 4
    assert grain(scaled(network, 2.0**-40, 2.0**9)) == 2.0**-38
    assert grain(scaled(network, 0.1)) < 1e-13
