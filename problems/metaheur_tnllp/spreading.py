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
    most = np.bincount(network.pairs.ravel(), volume.repeat(2), len(network.ids)).astype(np.float64)
    most[network.access_count :] = volume.sum()
    return most


def shares(network: Network, most: Floats) -> tuple[Floats, Floats]:
    """The fixed costs of links and of nodes, for each unit of the `most` flow that can pass."""
    flow = np.where(most > 0, most, 1)  # No path asks for a price where nothing can pass.
    return network.fixed_cost / flow[network.ends[:, 0]], network.node_cost / flow


def route(
    network: Network,
    volume: Floats,
    roots: NDArray[np.int64],
    link_shares: Floats,
    site_shares: Floats,
    *,
    pay_once: bool,
) -> Floats:
    """The flow on each link with the pairs' `volume` on their cheapest paths, if they have any.

    Each of the `roots` routes its pairs in turn. With `pay_once`, a share is waived once an
    earlier root has taken that link or site.
    """
    if network not in _graphs:
        _graphs[network] = _graph(network)
    waiting, price = volume.copy(), network.unit_cost + link_shares
    once_used = network.unit_cost if pay_once else network.unit_cost[:0]
    return route_at_prices(_graphs[network], roots, waiting, price, site_shares.copy(), once_used)


def _graph(network: Network) -> Graph:
    arcs, owners = Arcs(network), network.pairs.ravel()
    order = owners.argsort(kind="stable")
    first_pair = owners[order].searchsorted(np.arange(network.access_count + 1))
    return Graph(arcs.first, arcs.head, arcs.link, first_pair, order // 2, owners[order ^ 1])
