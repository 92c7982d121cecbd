"""An instance or a design as flat records, which every writer lays out in its own way."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from metaheur_networks.extras import Extras, Record
from metaheur_networks.instance import Instance
from metaheur_networks.plan import Plan


def plain(number: float) -> float:
    """A whole number as an int, so that it is written without a point."""
    return int(number) if float(number).is_integer() and abs(number) < 2**53 else float(number)


def network_records(network: Instance, extras: Extras) -> dict[str, Iterator[Record]]:
    """The `nodes`, `links` and `demands`, and then any further tables."""
    return {
        "nodes": _nodes(network, extras.nodes),
        "links": _links(network, extras),
        "demands": _demands(network, extras),
        **{name: map(dict, rows) for name, rows in extras.tables.items()},
    }


def nodes_in_use(plan: Plan) -> list[Record]:
    installed, nodes = set(plan.sites), _nodes(plan.instance, plan.nodes)
    return [node for node in nodes if node["role"] == "access" or node["id"] in installed]


def _nodes(network: Instance, more: Mapping[str, Record]) -> Iterator[Record]:
    for node, (x, y) in enumerate(network.positions.tolist()):
        record: Record = {"id": network.ids[node], "role": "access"}
        if node >= network.access_count:
            record.update(role="transit", cost=plain(network.node_cost[node]))
        if not math.isnan(x):
            record.update(x=plain(x), y=plain(y))
        yield record | more.get(record["id"], {})


def _links(network: Instance, extras: Extras) -> Iterator[Record]:
    ids, more = network.ids, extras.links
    columns = network.ends.tolist(), network.unit_cost.tolist(), network.fixed_cost.tolist()
    for (a, b), unit, fixed in zip(*columns, strict=True):
        one, other = ids[a], ids[b]
        costs = {"unit_cost": plain(unit), "fixed_cost": plain(fixed)}
        further = more.get((one, other)) or more.get((other, one))
        yield {"source": one, "target": other, **costs, **(further or {})}


def _demands(network: Instance, extras: Extras) -> Iterator[Record]:
    ids = network.ids
    for (a, b), volume in zip(network.demands.tolist(), network.volume.tolist(), strict=True):
        further = extras.demands.get((ids[a], ids[b]))
        yield {"source": ids[a], "target": ids[b], "volume": plain(volume), **(further or {})}
