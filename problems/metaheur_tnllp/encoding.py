"""A design as the `solution` of a result file: its nodes, links and routes."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from metaheur import InputError
from metaheur_networks import plain
from metaheur_tnllp.design import Design

if TYPE_CHECKING:
    from metaheur_tnllp.network import Network


def encode(network: Network, design: Design) -> dict[str, Any]:
    ids, ends = network.ids, network.ends.tolist()
    capacity = network.capacities(design).tolist()
    visits = {}
    starts, steps = (array.tolist() for array in network.paths(design))
    for (origin, node), (first, last) in zip(network.pairs.tolist(), pairwise(starts), strict=True):
        visits[node, origin] = path = [ids[node]]
        for link in steps[first:last]:
            node = sum(ends[link]) - node
            path.append(ids[node])
    return {
        "nodes": [ids[site] for site in network.sites(design)],
        "links": [
            {"source": ids[ends[i][0]], "target": ids[ends[i][1]], "capacity": plain(capacity[i])}
            for i in np.flatnonzero(design.installed)
        ],
        "routes": [
            {
                "source": ids[a],
                "target": ids[b],
                "volume": plain(volume),
                "path": visits[a, b] if a > b else visits[b, a][::-1],
            }
            for (a, b), volume in zip(
                network.demands.tolist(), network.volume.tolist(), strict=True
            )
        ],
    }


def decode(network: Network, data: Any) -> Design:
    if not isinstance(data, dict) or not isinstance(data.get("links"), list):
        raise InputError("the solution has no list of links")
    links = [(link["source"], link["target"]) for link in data["links"]]
    return network.design(links)


def faults(network: Network, data: Any) -> Iterator[str]:
    """What is wrong with the nodes, routes and capacities. Any shortest paths will do."""
    try:
        yield from _faults(network, data)
    except InputError as error:
        yield str(error)
    except (KeyError, IndexError, TypeError, OverflowError) as error:
        yield f"the solution's nodes, routes or capacities are malformed ({error!r})"


def _faults(network: Network, data: Any) -> Iterator[str]:
    design, ids = decode(network, data), network.ids
    sites = {ids[site] for site in network.sites(design)}
    if set(data["nodes"]) != sites:
        yield f"the nodes are not those at the ends of the links, {sorted(sites)}"
    routed: Counter[tuple[str, str]] = Counter()
    hops: Counter[tuple[str, str]] = Counter()
    for route in data["routes"]:
        path, ends = route["path"], (route["source"], route["target"])
        if (path[0], path[-1]) != ends or not sites.issuperset(path[1:-1]):
            yield f"the path {path} does not lead from {ends[0]!r} over sites to {ends[1]!r}"
        routed[ends] += route["volume"]
        for hop in pairwise(path):
            hops[hop] += route["volume"]
    for (a, b), volume in zip(network.demands.tolist(), network.volume.tolist(), strict=True):
        sent = routed.pop((ids[a], ids[b]), 0)
        sent += routed.pop((ids[b], ids[a]), 0) if network.undirected else 0
        if not _close(sent, volume):
            yield f"the demand from {ids[a]!r} to {ids[b]!r} is not routed with its volume"
    for source, target in +routed:
        yield f"there is no demand from {source!r} to {target!r}"
    load = np.zeros(len(network.ends))
    for hop, volume in hops.items():
        load[network.link(*hop)] += volume
    if load[~design.installed].any():
        yield "a route uses a link that is not installed"
    for link in data["links"]:
        if not _close(link["capacity"], load[network.link(link["source"], link["target"])]):
            yield f"the capacity from {link['source']!r} to {link['target']!r} is not its load"
    if not _close(float(load @ network.unit_cost), network.costs(design)["capacity"]):
        yield "the routes are not shortest paths"


def _close(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=1e-9)
