"""A design as the `solution` of a result file: its nodes, links and routes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from metaheur import InputError
from metaheur_backbone.design import Design
from metaheur_backbone.kernels.allocating import allocate
from metaheur_backbone.kernels.tables import Tables
from metaheur_backbone.routes import breach, load_of, paths_of, visits
from metaheur_backbone.terms import Terms
from metaheur_networks import Instance, plain

PATH_KEYS = ("path", "backup")


def sites_of(network: Instance, design: Design) -> list[int]:
    touched = np.unique(network.ends[design.load[:, 2] > 0])
    return touched[touched >= network.access_count].tolist()  # type: ignore[no-any-return]


def encode(network: Instance, terms: Terms, design: Design) -> dict[str, Any]:
    ids, links, routes = network.ids, [], []
    loads = terms.carried(load_of(network, design.routes)).tolist()
    for link in np.flatnonzero(design.load[:, 2]).tolist():
        counts, capacity, _ = terms.bought(link, loads[link])
        source, target = (ids[end] for end in network.ends[link])
        record = {
            "source": source,
            "target": target,
            "capacity": plain(terms.paid[link] + capacity),
        }
        links.append(record | ({"modules": counts} if terms.modular else {}))
    for demand, (source, target) in enumerate(network.demands.tolist()):
        paths = [[ids[n] for n in visits(network, p)] for p in paths_of(terms, design, demand)]
        record = {"source": ids[source], "target": ids[target]}
        record["volume"] = plain(network.volume[demand])
        routes.append(record | dict(zip(PATH_KEYS, paths, strict=False)))
    sites = [ids[site] for site in sites_of(network, design)]
    return {"nodes": sites, "links": links, "routes": routes}


def decode(network: Instance, terms: Terms, tables: Tables, data: Any) -> Design:
    """Keep the routes that are valid here, and route the other demands over the design's links."""
    if not isinstance(data, dict) or not isinstance(data.get("links"), list):
        raise InputError("the solution has no list of links")
    routes = np.zeros_like(tables.draft)
    try:
        links = [network.link_number(link["source"], link["target"]) for link in data["links"]]
        for demand, paths in _routes(network, data):
            if demand is not None and not breach(network, terms, demand, paths[: terms.paths]):
                for row, path in zip(routes[demand], paths, strict=False):
                    row[: len(path) + 1] = len(path), *path
    except (KeyError, IndexError, TypeError) as error:
        raise InputError(f"the solution's links or routes are malformed ({error!r})") from error
    design = Design(routes, load_of(network, routes))
    complete(network, tables, design, [link for link in links if terms.allowed[link]])
    return design


def complete(network: Instance, tables: Tables, design: Design, links: Any) -> None:
    """Route the waiting demands, the largest first, over `links` wherever they can be."""
    waiting = np.flatnonzero(design.routes[:, 0, 0] == 0)
    waiting = waiting[np.argsort(-network.volume[waiting], kind="stable")]
    blend = 0.5 if tables.coupled else 1.0
    allocate(tables, design.routes, design.load, waiting, np.array(links, np.int64), blend)


def over(network: Instance, tables: Tables, links: Any) -> Design:
    """A design with all demands routed afresh, over `links` wherever they can be."""
    design = Design(np.zeros_like(tables.draft), np.zeros((len(tables.links), 3)))
    complete(network, tables, design, links)
    return design


def faults(network: Instance, terms: Terms, data: Any) -> Iterator[str]:
    """What `decode` would mend or pass over."""
    try:
        yield from _faults(network, terms, data)
    except InputError as error:
        yield str(error)
    except (KeyError, IndexError, TypeError, ValueError, OverflowError) as error:
        yield f"the solution's nodes, routes or capacities are malformed ({error!r})"


def _routes(network: Instance, data: Any) -> Iterator[tuple[int | None, list[list[int]]]]:
    """Each route's demand, if there is one, and its paths as arcs."""
    ids, index = network.ids, network.index
    numbers = {(ids[a], ids[b]): i for i, (a, b) in enumerate(network.demands.tolist())}
    for route in data.get("routes", ()):
        paths = [
            [2 * network.link_number(a, b) + (index[a] > index[b]) for a, b in pairwise(route[key])]
            for key in PATH_KEYS
            if key in route
        ]
        yield numbers.get((route["source"], route["target"])), paths


def _faults(network: Instance, terms: Terms, data: Any) -> Iterator[str]:
    ids, flow = network.ids, np.zeros(2 * len(network.ends))
    waiting = set(range(len(network.demands)))
    for route, (demand, paths) in zip(data["routes"], _routes(network, data), strict=True):
        name = f"demand from {route['source']!r} to {route['target']!r}"
        if demand is None or demand not in waiting:
            yield f"there is no {name}, or it is routed twice"
            continue
        waiting.remove(demand)
        if not math.isclose(route["volume"], network.volume[demand], rel_tol=1e-9):
            yield f"the {name} is not routed with its volume"
        if fault := breach(network, terms, demand, paths):
            yield f"the {name}: {fault}"
        np.add.at(flow, [arc for path in paths for arc in path], network.volume[demand])
    for source, target in network.demands[sorted(waiting)].tolist():
        yield f"the demand from {ids[source]!r} to {ids[target]!r} is not routed"
    loads = terms.carried(flow.reshape(-1, 2))
    listed = {network.link_number(link["source"], link["target"]): link for link in data["links"]}
    if set(listed) != set(np.flatnonzero(loads).tolist()):
        yield "the links are not those that the routes use"
    sites = {
        ids[end] for link in listed for end in network.ends[link] if end >= network.access_count
    }
    if set(data["nodes"]) != sites:
        yield f"the nodes are not those at the ends of the links, {sorted(sites)}"
    for number, link in listed.items():
        name = f"from {link['source']!r} to {link['target']!r}"
        _, capacity, cost = terms.bought(number, loads[number])
        if tariff := terms.tariffs[number]:
            counts = np.array(link["modules"], float)
            capacity, price = counts @ tariff.sizes, terms.scale[number] * (counts @ tariff.prices)
            if (counts % 1).any() or counts.min() < 0 or not math.isclose(price, cost):
                yield f"the modules {name} are not a cheapest mix for the load"
        capacity += terms.paid[number]
        if not math.isclose(link["capacity"], capacity) or loads[number] > capacity * (1 + 1e-9):
            yield f"the capacity {name} does not fit its load"
