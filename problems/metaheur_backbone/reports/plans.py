"""A design as the records that are exported and drawn, and its bill of materials."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, Any

import numpy as np

from metaheur_backbone.design import Design
from metaheur_backbone.encoding import PATH_KEYS, sites_of
from metaheur_backbone.routes import hops, length, load_of, paths_of, visits
from metaheur_backbone.terms import Terms
from metaheur_networks import Instance, Plan, draw_plan, plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Record = dict[str, Any]


def loads(network: Instance, terms: Terms, design: Design) -> dict[int, float]:
    """By installed link."""
    carried = terms.carried(load_of(network, design.routes))
    return {link: float(carried[link]) for link in np.flatnonzero(design.load[:, 2]).tolist()}


def plan(network: Instance, terms: Terms, design: Design, *, routes: bool = False) -> Plan:
    """The costs of its nodes and links add up to the objective."""
    ids, sites, carried = network.ids, sites_of(network, design), loads(network, terms, design)
    links = [_link(network, terms, link, load) for link, load in carried.items()]
    fixed = float(terms.fixed[list(carried)].sum())
    return Plan(
        instance=network,
        sites=[ids[site] for site in sites],
        links=links,
        routes=[_route(network, terms, design, i) for i in range(len(design.routes) * routes)],
        costs={
            "sites": float(terms.site_cost[sites].sum()),
            "links": fixed,
            "capacity": sum(link["capacity_cost"] for link in links),
        },
        nodes={
            ids[site]: {"cost": 0, "status": "exists"} for site in sites if terms.site_exists[site]
        },
    )


def _link(network: Instance, terms: Terms, link: int, load: float) -> Record:
    counts, capacity, cost = terms.bought(link, load)
    tariff, indoor = terms.tariffs[link], terms.indoor[link]
    capacity, cost = capacity + terms.paid[link], cost + terms.toll[link] * load
    record: Record = {
        "source": network.ids[network.ends[link, 0]],
        "target": network.ids[network.ends[link, 1]],
        "capacity": plain(capacity),
        "load": plain(load),
        "utilisation": load / capacity,
        "status": "indoor" if indoor else "exists" if terms.exists[link] else "new",
        "km": plain(terms.km[link]),
    }
    if terms.paid.any():
        record["installed"] = plain(terms.paid[link])
    if terms.modular:
        bought = zip(counts, tariff.sizes if tariff and not indoor else (), strict=False)
        record["modules"] = " + ".join(f"{n} x {size:.12g}" for n, size in bought if n)
    costs = {"fixed_cost": terms.fixed[link], "capacity_cost": cost}
    costs["cost"] = terms.fixed[link] + cost
    return record | {key: plain(value) for key, value in costs.items()}


def _route(network: Instance, terms: Terms, design: Design, demand: int) -> Record:
    source, target = (network.ids[end] for end in network.demands[demand])
    record: Record = {"source": source, "target": target, "volume": plain(network.volume[demand])}
    for key, path in zip(PATH_KEYS, paths_of(terms, design, demand), strict=False):
        record[key] = [network.ids[node] for node in visits(network, path)]
        record[f"{key}_km"] = plain(round(length(terms, path), 6))
        record[f"{key}_hops"] = hops(terms, path)
    return record


def materials(network: Instance, terms: Terms, design: Design) -> list[Record]:
    """A row for each kind of thing to buy, and for what is used of what exists."""
    rows: dict[tuple[int, float, str], list[float]] = defaultdict(lambda: [0.0, 0.0, 0.0])

    def add(key: tuple[int, float, str], *amounts: float) -> None:
        rows[key] = [old + more for old, more in zip(rows[key], amounts, strict=True)]

    for site in sites_of(network, design):
        key = (1, 0, "existing site") if terms.site_exists[site] else (0, 0, "site")
        add(key, 1, 0, terms.site_cost[site])
    for link, load in loads(network, terms, design).items():
        if terms.indoor[link]:
            continue
        km, tariff = terms.km[link], terms.tariffs[link]
        key = (3, 0, "existing route") if terms.exists[link] else (2, 0, "route")
        add(key, 1, km, terms.fixed[link])
        counts, capacity, cost = terms.bought(link, load)
        if tariff is None:
            add((4, 0, "capacity"), capacity, capacity * km, cost)
        else:
            for count, size, price in zip(counts, tariff.sizes, tariff.prices, strict=True):
                if count:
                    add((4, size, "module"), count, count * km, count * price * terms.scale[link])
        if terms.toll[link]:
            add((5, 0, "routing"), load, load * km, load * terms.toll[link])
    return [
        {"item": item, "capacity": plain(size) if size else ""}
        | dict(zip(("quantity", "km", "cost"), map(plain, amounts), strict=True))
        for (_, size, item), amounts in sorted(rows.items())
    ]


def draw(network: Instance, terms: Terms, design: Design, axes: Axes, shown: int | None) -> None:
    drawn, labels, paths = plan(network, terms, design), {}, {}
    for link in sorted(drawn.links, key=lambda link: -link["capacity"]):
        if terms.modular and link["status"] != "indoor":
            paid = f"{link['installed']:.12g} paid" if link.get("installed") else ""
            bought = link["modules"].replace(" x ", "\N{MULTIPLICATION SIGN}")
            text = " + ".join(filter(None, (paid, bought)))
            labels[link["source"], link["target"]] = f"{text} ({link['utilisation']:.0%})"
    if shown is not None:
        route = _route(network, terms, design, shown)
        names = f"{route['source']} to {route['target']}", "its backup"
        paths = {name: route[k] for name, k in zip(names, PATH_KEYS, strict=True) if k in route}
    draw_plan(drawn, axes, labels=labels, paths=paths)
