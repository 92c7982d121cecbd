"""Flow shifting and link selection, against values worked out by hand and against networkx."""

import networkx as nx
import numpy as np
import pytest

from metaheur import Grasp, Greedy, Iterations, Seconds, solve
from metaheur_tnllp import FlowShift, LinkSelection, Network
from support.designs import plain_cost, tiny_network


def two_ways(volume):
    """From A to B over S, which is cheap to build, or over T, which is cheap to use."""
    return Network(
        access=["A", "B"],
        sites={"S": 0, "T": 20},
        links=[("A", "S", 5, 1), ("B", "S", 5, 1), ("A", "T", 1, 30), ("B", "T", 1, 32)],
        demands=[("A", "B", volume)],
    )


def test_a_shift_installs_a_new_site_with_its_links():
    network = two_ways(20)
    for move in [("link", network.link("A", "S")), ("site", network.index["S"])]:
        design = network.design([("A", "S"), ("B", "S")])
        assert FlowShift().delta(network, design, move) == (40 + 62 + 20) - (200 + 2)
        FlowShift().apply(network, design, move)
        assert design == network.design([("A", "T"), ("B", "T")])


def test_a_shift_takes_links_that_are_paid_for():
    """C could reach S over a new link for 10, but the dear link from T to S is there already."""
    old = [("A", "S", 1, 1), ("B", "T", 1, 1), ("S", "T", 1, 500), ("C", "U", 1, 1)]
    network = Network(
        access=["A", "B", "C"],
        sites=dict.fromkeys("STU", 0),
        links=[*old, ("U", "S", 1, 1), ("C", "T", 1, 2), ("C", "S", 1, 10)],
        demands=[("A", "B", 1), ("A", "C", 1)],
    )
    design = network.design([link[:2] for link in old] + [("U", "S")])
    FlowShift().apply(network, design, ("site", network.index["U"]))
    assert design == network.design([("A", "S"), ("B", "T"), ("S", "T"), ("C", "T")])


@pytest.mark.parametrize("seed", range(10))
def test_a_shift_is_infeasible_only_if_no_other_path_is_on_offer(seed):
    network = tiny_network(seed)
    design = solve(network, Grasp(LinkSelection(), stop=Iterations(1))).solution
    for kind, number in FlowShift().moves(network, design):
        closed = {number} if kind == "link" else set((network.ends == number).nonzero()[0])
        shifted = network.copy(design)
        FlowShift().apply(network, shifted, (kind, number))
        assert not shifted.installed[list(closed)].any()
        rest = set(range(len(network.ends))) - closed
        assert network.feasible(shifted) == (plain_cost(network, rest) < np.inf)


@pytest.mark.parametrize(("volume", "site"), [(9, "S"), (11, "T")])
def test_link_selection_weighs_fixed_costs_by_the_volume(volume, site):
    """The ways cost 10 h + 2 and 2 h + 82, which are equal at a volume of 10."""
    network = two_ways(volume)
    result = solve(network, Grasp(LinkSelection(), Greedy(), stop=Iterations(1)))
    assert result.solution == network.design([("A", site), ("B", site)])


@pytest.mark.parametrize("seed", range(10))
def test_link_selection_scores_the_flows_of_cheapest_paths(seed):
    network, construction = tiny_network(seed), LinkSelection()
    count, total = network.access_count, network.volume.sum()
    most = [network.volume[(network.demands == node).any(axis=1)].sum() for node in range(count)]
    most += [total] * 3
    a, b = network.ends.T
    tolls = (network.node_cost[a] + network.node_cost[b]) / total / 2
    prices = network.unit_cost + network.fixed_cost / np.take(most, a) + tolls
    graph = nx.Graph([(*ends, {"weight": p}) for ends, p in zip(network.ends, prices, strict=True)])
    least = sum(
        volume * nx.dijkstra_path_length(graph.subgraph([*ends, *range(count, count + 3)]), *ends)
        for ends, volume in zip(network.demands, network.volume, strict=True)
    )
    links, scores = construction.candidates(network, construction.start(network, None))
    assert -scores @ prices[links] == pytest.approx(least)


def test_link_selection_has_an_answer_however_short_the_time():
    network = tiny_network(3)
    result = solve(network, Grasp(LinkSelection()), stop=Seconds(1e-9))
    assert result.objective == plain_cost(network, result.solution.installed.nonzero()[0])
