"""What any design pays for connecting the access nodes that demands tie together."""

from __future__ import annotations

from collections.abc import Generator

import numpy as np
from numpy.typing import NDArray

from metaheur_networks import Instance
from metaheur_tnllp.kernels.bundle import Flags, Floats
from metaheur_tnllp.kernels.cuts import HEAD, NODE, Cuts, ascend, grow


def tied(pairs: NDArray[np.int64], count: int, node: int) -> Flags:
    """Which of `count` nodes the `pairs` lead to from `node`."""
    reached: Flags = np.arange(count) == node
    size = 0
    while size < (size := int(np.count_nonzero(reached))):
        reached[pairs[reached[pairs[:, 0]] | reached[pairs[:, 1]]]] = True
    return reached


class Connection:
    """A design holds a tree that leads from any terminal to all others, and enters a site once.

    The terminals are the access nodes that demands tie to the first. In that tree they may relay,
    unless the root itself has demands to them all.
    """

    def __init__(self, network: Instance) -> None:
        self.network, size = network, len(network.ids)
        self.terminals = np.flatnonzero(tied(network.pairs, size, 0))
        degrees = np.bincount(network.ends.ravel(), minlength=size)
        self.roots = self.terminals[: None if degrees[self.terminals].max() == 1 else 1]
        order = network.ends.ravel().argsort(kind="stable")
        self.tips, self.links = network.ends.ravel()[order], order // 2
        tails, nodes = network.ends.ravel()[order ^ 1], np.zeros(size + 1, NODE)
        nodes["first"] = np.concatenate([[0], degrees.cumsum()])
        direct = np.count_nonzero(network.pairs[:, 0] == 0) == len(self.terminals) - 1
        self.twins = order.argsort()[order ^ 1]
        self.closed = (tails > 0) & (tails < network.access_count) & direct & (len(self.roots) == 1)
        self.cuts = Cuts(
            head=np.zeros(1, HEAD),
            nodes=nodes,
            tails=tails,
            slack=len(order),
            inside=size,
            cut=len(order),
            heap=2 * len(order) + 2 * size,
        )

    def cost(self, fixed: Floats, rng: np.random.Generator) -> Generator[None, None, float]:
        """A bound on the tree's cost, if the links cost `fixed`. Each call tries another order."""
        cuts, head, root = self.cuts, self.cuts.head[0], rng.choice(self.roots)
        cuts.slack[:] = fixed[self.links] + self.network.node_cost[self.tips]
        cuts.slack[self.closed] = np.inf
        others = rng.permutation(self.terminals[self.terminals != root])
        cuts.nodes["active"][others] = 1
        cuts.nodes["bias"] = 1 + 0.5 * rng.random(len(cuts.nodes))
        cuts.heap["item"][: len(others)], cuts.heap["key"][: len(others)] = others, 0
        head["root"], head["waiting"], head["value"] = root, len(others), 0
        while head["waiting"]:
            ascend(cuts)
            yield
        return float(head["value"])

    def close(self, room: float) -> None:
        """After `cost`: leave out of later calls the links of no tree within `room` of it."""
        cuts = self.cuts
        behind = self._labels(cuts.slack[self.twins], cuts.head["root"])
        ahead = self._labels(cuts.slack, self.terminals[self.terminals != cuts.head["root"]])
        dear = behind[cuts.tails] + cuts.slack + ahead[self.tips] > room
        self.closed |= dear & dear[self.twins]

    def tree(self, rng: np.random.Generator) -> Flags:
        """After `cost`: the links of a cheap tree, first grown over the saturated arcs."""
        network, cuts = self.network, self.cuts
        costs = network.fixed_cost[self.links] + network.node_cost[self.tips]
        shaken = costs * (1 + 0.2 * rng.random(len(costs)))
        arcs = self._tree(np.where(cuts.slack > 0, np.inf, shaken), self.terminals)
        # The least spanning tree of its nodes is no dearer, and may leave some of them idle.
        fixed = (
            network.fixed_cost[self.links] * (1 + 1e-3 * rng.random(len(network.ends)))[self.links]
        )
        nodes = np.append(self.tips[arcs], cuts.head["root"])
        inside = np.bincount(nodes, minlength=len(network.ids)) > 0
        arcs = self._tree(np.where(inside[self.tips] & ~self.closed, fixed, np.inf), nodes)
        costs.fill(np.inf)
        costs[arcs] = 0
        links = self.links[self._tree(costs, self.terminals)]
        return np.bincount(links, minlength=len(network.ends)) > 0

    def _tree(self, costs: Floats, wanted: NDArray[np.int64]) -> NDArray[np.int64]:
        """The arcs of a tree from the root to the `wanted` nodes."""
        nodes = self.cuts.nodes
        nodes["active"][wanted] = 1
        self._labels(costs[self.twins], self.cuts.head["root"])
        nodes["active"] = 0
        arcs: NDArray[np.int64] = self.twins[nodes["via"][nodes["stamp"] < 0]]
        return arcs

    def _labels(self, costs: Floats, sources: NDArray[np.int64]) -> Floats:
        nodes, heap = self.cuts.nodes, self.cuts.heap
        nodes["label"], nodes["stamp"], nodes["parent"] = np.inf, 0, -1
        nodes["label"][sources] = 0
        heap["item"][: len(sources)], heap["key"][: len(sources)] = sources, 0
        grow(self.cuts, costs, len(sources))
        return nodes["label"].copy()
