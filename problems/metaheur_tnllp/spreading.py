"""Routing with fixed costs spread over the flow, for link selection and flow shifting."""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from metaheur_tnllp.arcs import Arcs
from metaheur_tnllp.kernels.spreading import Floats, Graph, route_at_prices
from metaheur_tnllp.network import Network

_graphs: WeakKeyDictionary[Network, Graph] = WeakKeyDictionary()


def most_flow(network: Network, volume: Floats) -> Floats:
    """By node: the most of the pairs' `volume` that can pass it. A link's is its lower end's."""
    most = np.zeros(len(network.ids))
    np.add.at(most, network.pairs.ravel(), volume.repeat(2))
    most[network.access_count :] = volume.sum()
    return most


def shares(costs: Floats, flows: Floats) -> Floats:
    """Fixed costs for each unit of flow; infinite where there is none."""
    return np.divide(costs, flows, out=np.full(len(costs), np.inf), where=flows > 0)


def route(
    network: Network,
    volume: Floats,
    roots: NDArray[np.int64],
    link_shares: Floats,
    site_shares: Floats,
    *,
    pay_once: bool,
) -> Floats | None:
    """The flow on each link with the pairs' `volume` on cheapest paths; None if one has none.

    Each of the `roots` routes its pairs in turn. With `pay_once`, a share is waived once an
    earlier root has taken that link or site.
    """
    if network not in _graphs:
        _graphs[network] = _graph(network)
    waiting, price = volume.copy(), network.unit_cost + link_shares
    once_used = network.unit_cost if pay_once else network.unit_cost[:0]
    flow = route_at_prices(_graphs[network], roots, waiting, price, site_shares.copy(), once_used)
    return None if waiting.any() else flow


def _graph(network: Network) -> Graph:
    arcs, owners = Arcs(network), network.pairs.ravel()
    order = owners.argsort(kind="stable")
    first_pair = owners[order].searchsorted(np.arange(network.access_count + 1))
    return Graph(arcs.first, arcs.head, arcs.link, first_pair, order // 2, owners[order ^ 1])
