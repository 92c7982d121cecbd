"""Links as directed arcs, for whole arrays of nodes at once."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaheur_tnllp.network import Network

Indices = NDArray[np.int64]


def ranges(starts: NDArray[Any], counts: NDArray[Any]) -> tuple[Indices, Indices]:
    """All members of some ranges: which range each is from, and the member.

    >>> ranges(np.array([5, 0, 2]), np.array([2, 0, 1]))
    (array([0, 0, 2]), array([5, 6, 2]))
    """
    owner = np.arange(len(counts)).repeat(counts)
    return owner, np.arange(len(owner)) + (starts - counts.cumsum() + counts)[owner]


class Arcs:
    """The arcs that lead to a site, in the order of their tails: those of access nodes first."""

    def __init__(self, network: Network) -> None:
        tail, head = np.concatenate([network.ends, network.ends[:, ::-1]]).astype(np.int64).T
        (kept,) = (head >= network.access_count).nonzero()
        kept = kept[tail[kept].argsort(kind="stable")]
        self.tail, self.head, self.link = tail[kept], head[kept], kept % max(1, len(network.ends))
        self.degree = np.bincount(self.tail, minlength=len(network.ids))
        self.first = np.concatenate([[0], self.degree.cumsum()])
        (self.transit,) = (self.tail >= network.access_count).nonzero()

    def leaving(self, nodes: NDArray[Any]) -> tuple[Indices, Indices]:
        """The arcs out of `nodes`: the tail's place in `nodes`, and the arc."""
        return ranges(self.first[nodes], self.degree[nodes])
