"""Flows on arcs, which the node-link and the strong model share."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur_tnllp.mips.arcs import Arcs, Indices
from metaheur_tnllp.mips.model import Model
from metaheur_tnllp.network import Network


class Flows(NamedTuple):
    """Flow variables; the four arrays broadcast against each other."""

    column: Indices
    commodity: Indices
    link: Indices
    site: Indices  # The arc's head, or its tail if it leads to an access node.


def add_flows(
    model: Model,
    network: Network,
    commodity: Indices,
    amount: NDArray[np.float64],
    weight: NDArray[np.float64],
) -> tuple[Flows, Flows, Flows]:
    """Add commodities that flow from an access node, over sites alone, to other access nodes.

    Args:
        model: Gets the variables, and the equations that conserve the flow.
        network: Each of its pairs is a delivery, from its first node to its second.
        commodity: By pair: its commodity, counted from 0. Those of one share their first node.
        amount: By pair: how much is delivered.
        weight: By commodity: the factor on a link's unit cost in the objective.

    Returns:
        The flows out of the origins, between sites (a row a commodity), and into the destinations.
    """
    arcs, count = Arcs(network), len(weight)
    origin = np.zeros(count, np.int64)
    origin[commodity] = network.pairs[:, 0]
    sites = len(network.ids) - network.access_count
    balance = model.equal(np.zeros(count * sites)).reshape(count, sites)

    def flows(owner: Indices, arc: Indices) -> Flows:
        costs = weight[owner] * network.unit_cost[arcs.link[arc]]
        column = model.variables(costs.ravel()).reshape(costs.shape)
        return Flows(column, owner, arcs.link[arc], arcs.head[arc])

    def conserve(flow: Flows, site: Indices, sign: int) -> None:
        model.put(balance[flow.commodity, site - network.access_count], flow.column, sign)

    first = flows(*arcs.leaving(origin))
    model.put(model.equal(np.bincount(commodity, amount))[first.commodity], first.column, 1)
    conserve(first, first.site, 1)

    inner = flows(np.arange(count)[:, None], arcs.transit)
    conserve(inner, inner.site, 1)
    conserve(inner, arcs.tail[arcs.transit], -1)

    pair, arc = arcs.leaving(network.pairs[:, 1])
    last = flows(commodity[pair], arc)
    model.put(model.equal(amount)[pair], last.column, 1)
    conserve(last, last.site, -1)
    return first, inner, last


def count_flows(network: Network, origins: NDArray[Any]) -> int:
    """How many variables `add_flows` would make for commodities with these origins."""
    arcs = Arcs(network)
    outer = arcs.degree[origins].sum() + arcs.degree[network.pairs[:, 1]].sum()
    return int(outer) + len(origins) * len(arcs.transit)
