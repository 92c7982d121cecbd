"""Tiny TNLLP networks and their optima, by brute force on networkx."""

import itertools
import math

import networkx as nx
import numpy as np

from metaheur_tnllp import Network


def tiny_network(seed, *, money=1.0, traffic=1.0):
    """Three or four access nodes, three sites and nine links; some costs are 0."""
    rng = np.random.default_rng(seed)
    access, sites = [f"A{i}" for i in range(3 + seed % 2)], ["T0", "T1", "T2"]
    ends = [(node, sites[rng.integers(3)]) for node in access] + [("T0", "T1"), ("T1", "T2")]
    others = [end for end in [*itertools.product(access, sites), ("T0", "T2")] if end not in ends]
    ends += [others[i] for i in rng.permutation(len(others))[: 9 - len(ends)]]
    return Network(
        access=access,
        sites={site: rng.integers(60) * money for site in sites},
        links=[(*end, rng.integers(9) * money / traffic, rng.integers(50) * money) for end in ends],
        demands=[(*pair, rng.integers(6) * traffic) for pair in itertools.permutations(access, 2)],
    )


def plain_cost(network, links):
    """The cost of the links with these numbers; infinite if a demand is unserved."""
    graph, count = nx.DiGraph(), network.access_count
    for link in links:
        for tail, head in itertools.permutations(network.ends[link].tolist()):
            graph.add_edge(tail, head if head >= count else ~head, weight=network.unit_cost[link])
    cost = sum(network.fixed_cost[link] for link in links)
    cost += sum(network.node_cost[node] for node in graph if node >= count)
    for (source, target), volume in zip(network.demands.tolist(), network.volume, strict=True):
        try:
            cost += volume * nx.dijkstra_path_length(graph, source, ~target)
        except nx.NetworkXException:
            return math.inf
    return cost


def least_cost(network):
    links = range(len(network.ends))
    subsets = (c for size in range(len(links) + 1) for c in itertools.combinations(links, size))
    return min(plain_cost(network, subset) for subset in subsets)
