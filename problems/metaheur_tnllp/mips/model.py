"""A sparse model under construction, and the parts that the formulations share."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from metaheur_tnllp.mips.arcs import Indices
from metaheur_tnllp.network import Network
from metaheur_tnllp.spreading import most_flow


class Model:
    """A minimisation over non-negative variables. The binaries come first: links, then sites.

    Attributes:
        links: By link: its binary's column.
        sites: By node: its binary's column; meaningless for an access node.
        integrality: How far from whole a binary may be.
    """

    def __init__(self, network: Network) -> None:
        self._costs: list[NDArray[np.float64]] = []
        self._lower: list[NDArray[np.float64]] = []
        self._upper: list[NDArray[np.float64]] = []
        self._entries: list[tuple[NDArray[Any], ...]] = []
        self.links = self.variables(network.fixed_cost)
        self.binaries = len(self.links) + len(network.ids) - network.access_count
        self.variables(network.node_cost[network.access_count :])
        self.sites = np.arange(len(network.ids)) + len(self.links) - network.access_count
        self.integrality = 1e-6

    def variables(self, costs: ArrayLike) -> Indices:
        """Add a variable for each cost; return their columns."""
        first = sum(map(len, self._costs))
        self._costs.append(np.asarray(costs, dtype=np.float64))
        return first + np.arange(len(self._costs[-1]))

    def equal(self, values: ArrayLike) -> Indices:
        """Add an equation for each right-hand side; return their rows."""
        values = np.asarray(values, dtype=np.float64)
        return self._rows(values, values)

    def at_most_zero(self, count: int) -> Indices:
        """Add so many inequalities; return their rows."""
        return self._rows(np.full(count, -np.inf), np.zeros(count))

    def put(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
        """Set coefficients; the three arguments are broadcast against each other."""
        self._entries.append(np.broadcast_arrays(rows, columns, values))

    def arrays(self) -> dict[str, Any]:
        """The finished model, column by column, as `worker.load` takes it."""
        from scipy.sparse import csc_array

        costs, lower, upper = map(np.concatenate, (self._costs, self._lower, self._upper))
        rows, columns, values = (
            np.concatenate([entry[part] for entry in self._entries], axis=None, dtype=kind)
            for part, kind in enumerate((np.int32, np.int32, np.float64))
        )
        matrix = csc_array((values, (rows, columns)), shape=(len(lower), len(costs)))
        return {
            "costs": costs,
            "binaries": self.binaries,
            "lower": lower,
            "upper": upper,
            "starts": matrix.indptr,
            "rows": matrix.indices,
            "values": matrix.data,
        }

    def _rows(self, lower: NDArray[np.float64], upper: NDArray[np.float64]) -> Indices:
        first = sum(map(len, self._lower))
        self._lower.append(lower)
        self._upper.append(upper)
        return first + np.arange(len(lower))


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
