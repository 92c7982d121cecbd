"""The partial solution of demand allocation."""

from __future__ import annotations

import numpy as np

from metaheur_tnllp.design import Design
from metaheur_tnllp.kernels.allocating import DEMAND, TALLY
from metaheur_tnllp.network import Network


class Allocation:
    """Paths for some demands, and a queue of the rest. A link is installed while it has users."""

    def __init__(self, network: Network, fold: bool) -> None:
        ends = network.pairs if fold else network.demands
        self.demands = np.zeros(len(ends), DEMAND)
        self.demands["source"], self.demands["target"] = ends.T
        self.demands["volume"] = network.pair_volume if fold else network.volume
        self.installed = np.zeros(len(network.ends), np.bool_)
        self.users = np.zeros(len(network.ends), np.int32)
        self.queue = np.arange(len(ends), dtype=np.int32)
        self.scores = np.zeros(len(ends))
        self.pool = np.zeros(0, np.int32)
        self.tallies = np.array([(len(ends), 0, 0)], TALLY)

    @classmethod
    def of(cls, network: Network, fold: bool, design: Design) -> Allocation:
        """Every demand on its shortest path over a design's links."""
        self = cls(network, fold)
        starts, self.pool = network.paths(design)
        first, lengths = starts[:-1], np.diff(starts)
        if not fold:
            weights = np.array([network.access_count, 1])
            pair = np.searchsorted(network.pairs @ weights, np.sort(network.demands) @ weights)
            first, lengths = first[pair], lengths[pair]
        self.demands["start"], self.demands["length"] = first, lengths
        self.tallies["waiting"] = 0
        used = self._compact(len(network.ids))
        self.users[:] = np.bincount(self.pool[:used], minlength=len(self.users))
        self.installed[:] = self.users > 0
        return self

    @property
    def waiting(self) -> int:
        return int(self.tallies.item()[0])

    def make_room(self, nodes: int) -> None:
        """See that the pool can take a path through all the nodes."""
        if self.tallies.item()[2] + nodes + 1 > len(self.pool):
            self._compact(nodes)

    def _compact(self, nodes: int) -> int:
        lengths = self.demands["length"]
        starts, used = lengths.cumsum() - lengths, int(lengths.sum())
        pool = np.zeros(2 * used + 4 * len(lengths) + 2 * nodes + 2, np.int32)
        pool[:used] = self.pool[np.arange(used) + (self.demands["start"] - starts).repeat(lengths)]
        self.pool, self.demands["start"], self.tallies["used"] = pool, starts, used
        return used
