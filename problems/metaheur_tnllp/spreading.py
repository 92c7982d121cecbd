"""Routing with fixed costs spread over the flow, as in slope scaling and flow shifting."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from metaheur_tnllp.kernels.bundle import Floats
from metaheur_tnllp.kernels.spreading import route_at_prices
from metaheur_tnllp.network import Network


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
    work = network.workspace
    work.links["guide"], work.links["flow"] = network.unit_cost + link_shares, 0
    work.nodes["toll"][:-1] = site_shares
    route_at_prices(work, roots, volume.copy(), pay_once)
    return work.links["flow"].copy()
