"""An instance or a design as flat records, which every writer lays out in its own way."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from metaheur_tnllp.formats.fields import plain

if TYPE_CHECKING:
    from metaheur_tnllp.design import Design
    from metaheur_tnllp.network import Network

Record = dict[str, Any]


def node_records(network: Network) -> Iterator[Record]:
    for node, (x, y) in enumerate(network.positions.tolist()):
        record: Record = {"id": network.ids[node], "role": "access"}
        if node >= network.access_count:
            record.update(role="transit", cost=plain(network.node_cost[node]))
        if not math.isnan(x):
            record.update(x=plain(x), y=plain(y))
        yield record


def link_records(network: Network) -> Iterator[Record]:
    ids = network.ids
    columns = network.ends.tolist(), network.unit_cost.tolist(), network.fixed_cost.tolist()
    for (one, other), unit, fixed in zip(*columns, strict=True):
        ends = {"source": ids[one], "target": ids[other]}
        yield {**ends, "unit_cost": plain(unit), "fixed_cost": plain(fixed)}


def demand_records(network: Network) -> Iterator[Record]:
    ids = network.ids
    for (one, other), volume in zip(network.demands.tolist(), network.volume.tolist(), strict=True):
        yield {"source": ids[one], "target": ids[other], "volume": plain(volume)}


def design_records(network: Network, design: Design) -> dict[str, list[Record]]:
    """The `nodes`, `links` and `routes` in use. All their costs add up to the objective."""
    encoded = network.encode(design)
    installed = set(encoded["nodes"])
    nodes = [r for r in node_records(network) if r["role"] == "access" or r["id"] in installed]
    links = []
    for record in encoded["links"]:
        link = network.link(record["source"], record["target"])
        unit, fixed = plain(network.unit_cost[link]), plain(network.fixed_cost[link])
        cost = plain(fixed + unit * record["capacity"])
        links.append({**record, "unit_cost": unit, "fixed_cost": fixed, "cost": cost})
    return {"nodes": nodes, "links": links, "routes": encoded["routes"]}
