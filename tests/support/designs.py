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


def random_network(seed, access, sites, *, density=1.0, money=1.0, traffic=1.0, top=(9, 400, 300)):
    """Costs below `top` (unit, fixed, site), with ties and zeros; `density` thins all lists."""
    rng = np.random.default_rng(seed)
    nodes, hubs = [f"A{i}" for i in range(access)], [f"T{i}" for i in range(sites)]
    ends = {(node, hubs[rng.integers(sites)]) for node in nodes}
    ends |= {(hubs[rng.integers(i)], hubs[i]) for i in range(1, sites)}
    offered = [*itertools.product(nodes, hubs), *itertools.combinations(hubs, 2)]
    ends |= {end for end in offered if rng.random() < density}
    unit, fixed, site = top
    return Network(
        access=nodes,
        sites={hub: rng.integers(site) * money for hub in hubs},
        links=[
            (*end, rng.integers(unit) * money / traffic, rng.integers(fixed) * money)
            for end in sorted(ends)
        ],
        demands=[
            (*pair, rng.integers(6) * traffic)
            for pair in itertools.permutations(nodes, 2)
            if rng.random() < density
        ],
    )


def facility_network(opening, serving):
    """Facility location: `serving` is by customer and facility."""
    customers, sites = (
        [f"C{i}" for i in range(len(serving))],
        [f"F{j}" for j in range(len(opening))],
    )
    links = [("root", site, 0, 0) for site in sites]
    links += [(customers[i], sites[j], cost, 0) for (i, j), cost in np.ndenumerate(serving)]
    return Network(
        access=["root", *customers],
        sites=dict(zip(sites, opening, strict=True)),
        links=links,
        demands=[("root", customer, 1) for customer in customers],
    )


def steiner_network(graph, terminals):
    links = [(str(a), str(b), 0, weight) for a, b, weight in graph.edges(data="weight")]
    return Network(
        access=[f"t{node}" for node in terminals],
        sites=dict.fromkeys(map(str, graph), 0),
        links=links + [(f"t{node}", str(node), 0, 0) for node in terminals],
        demands=[(f"t{terminals[0]}", f"t{node}", 1) for node in terminals[1:]],
    )


def weighted_graph(seed, size):
    graph, rng = (
        nx.connected_watts_strogatz_graph(size, 4, 0.4, seed=seed),
        np.random.default_rng(seed),
    )
    nx.set_edge_attributes(graph, {edge: int(rng.integers(10)) for edge in graph.edges}, "weight")
    return graph


def duct_network(seed, cities, *, fixed=30, homes=1.0, talking=1.0):
    """An operator's sparse graph: `homes` of its sites have an access node, with that one link."""
    rng, graph = np.random.default_rng(seed), nx.Graph()
    places = rng.integers(100, size=(cities, 2))
    lengths = np.abs(places[:, None] - places).sum(axis=2)
    complete = nx.complete_graph(cities)
    nx.set_edge_attributes(complete, {edge: lengths[edge] for edge in complete.edges}, "weight")
    graph.add_edges_from(nx.minimum_spanning_edges(complete, data=False))
    for city in rng.permutation(cities)[: 2 + cities // 3]:
        others = (other for other in lengths[city].argsort() if other != city)
        spare = [int(other) for other in others if not graph.has_edge(city, other)]
        graph.add_edges_from((int(city), other) for other in spare[:1])
    senders = [city for city in graph if city < 2 or rng.random() < homes]
    links = [(f"T{a}", f"T{b}", lengths[a, b], fixed * lengths[a, b]) for a, b in graph.edges]
    return Network(
        access=[f"A{city}" for city in senders],
        sites={f"T{city}": rng.integers(10 * fixed) for city in graph},
        links=links + [(f"A{city}", f"T{city}", 0, 1) for city in senders],
        demands=[
            (f"A{a}", f"A{b}", rng.integers(1, 6))
            for a, b in itertools.combinations(senders, 2)
            if a + b == 1 or rng.random() < talking
        ],
    )


def scaled(network, money=1.0, traffic=1.0):
    """The same network in other units."""
    ids, count = network.ids, network.access_count
    links = zip(network.ends, network.unit_cost, network.fixed_cost, strict=True)
    demands = zip(network.demands, network.volume, strict=True)
    return Network(
        access=ids[:count],
        sites=dict(zip(ids[count:], network.node_cost[count:] * money, strict=True)),
        links=[(ids[a], ids[b], u * money / traffic, f * money) for (a, b), u, f in links],
        demands=[(ids[a], ids[b], volume * traffic) for (a, b), volume in demands],
    )
