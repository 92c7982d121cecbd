"""The model under construction, and the parts that the formulations share."""

from __future__ import annotations

import math

import numpy as np

from metaheur_networks import highs
from metaheur_tnllp.mips.arcs import Indices
from metaheur_tnllp.network import Network
from metaheur_tnllp.spreading import most_flow


class Model(highs.Model):
    """A minimisation over non-negative variables. The binaries come first: links, then sites.

    Attributes:
        links: By link: its binary's column.
        sites: By node: its binary's column; meaningless for an access node.
        integrality: How far from whole a binary may be.
    """

    def __init__(self, network: Network) -> None:
        super().__init__()
        self.links = self.variables(network.fixed_cost, 1, whole=True)
        self.binaries = len(self.links) + len(network.ids) - network.access_count
        self.variables(network.node_cost[network.access_count :], 1, whole=True)
        self.sites = np.arange(len(network.ids)) + len(self.links) - network.access_count
        self.integrality = 1e-6

    def at_most_zero(self, count: int) -> Indices:
        """Add so many inequalities; return their rows."""
        return self.at_most(np.zeros(count))


def flow_unit(network: Network) -> float:
    """The volume that one unit of flow stands for: 1, unless that would upset the tolerances."""
    least, total = float(network.pair_volume.min()), float(network.pair_volume.sum())
    if least >= 0.01 and total <= 1e7:
        return 1.0
    return float(2.0 ** round(math.log2(math.sqrt(least) * math.sqrt(total) / 100)))


def add_capacities(model: Model, network: Network) -> Indices:
    """Add what the paper's two models share; return each link's row, for the flows through it.

    The flow through a link is its capacity y; y <= Y sigma; and at a site, sum sigma <= G epsilon.
    Y is all the volume that could cross the link, and G is the number of the site's links.
    """
    unit, count = flow_unit(network), len(network.ends)
    capacity = model.variables(network.unit_cost * unit)
    through = model.equal(np.zeros(count))
    model.put(through, capacity, -1)

    total = network.pair_volume.sum()
    most = most_flow(network, network.pair_volume)
    needs_link = model.at_most_zero(count)
    model.put(needs_link, capacity, 1)
    model.put(needs_link, model.links, -most[network.ends[:, 0]] / unit)
    # A binary that passes for 0 must not let the smallest demand through.
    model.integrality = float(np.clip(0.1 * network.pair_volume.min() / total, 1e-9, 1e-6))

    link, site = site_ends(network)
    sites, place, degree = np.unique(site, return_inverse=True, return_counts=True)
    needs_site = model.at_most_zero(len(sites))
    model.put(needs_site[place], model.links[link], 1)
    model.put(needs_site, model.sites[sites], -degree)
    return through


def site_ends(network: Network) -> tuple[Indices, Indices]:
    """Each end of a link that is a site: the link, and the site."""
    link, side = (network.ends >= network.access_count).nonzero()
    return link, network.ends[link, side].astype(np.int64)
