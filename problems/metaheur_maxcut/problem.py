from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from metaheur import InputError, Json, Neighbourhood, Problem, tolerance
from metaheur.compiled import jit
from metaheur.files import stem
from metaheur_maxcut import gset, instances
from metaheur_maxcut.cut import Cut
from metaheur_maxcut.flip import FlipTowards
from metaheur_maxcut.kernels import flips

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

_BUILT_IN = "torus400"


@jit
class MaxCut(Problem[Cut]):
    """Split the nodes in two so that the edges between the sides weigh most.

    Weights may be negative. Parallel edges add up, and a loop is never cut.

    Attributes:
        size: The number of nodes.
        edges: A row of two nodes for each edge, counted from 0.
        weights: One for each edge; all 1 by default.
        labels: What `partition` calls the nodes; their numbers by default.
        name: The instance's name in results.

    >>> from metaheur import solve
    >>> pentagon = MaxCut(5, [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)])
    >>> solve(pentagon, "grasp").objective
    4.0
    """

    maximise = True
    size: int
    edges: NDArray[np.int64]
    weights: NDArray[np.float64]
    _graph: flips.Adjacency
    _noise: NDArray[np.float64]  # By node: the largest gain that may be rounding alone.
    _most_noise: float

    def __init__(
        self,
        size: int,
        edges: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        labels: Sequence[Hashable] | None = None,
        name: str = "",
    ) -> None:
        if not isinstance(size, Integral) or not 1 <= size <= gset.MAX_NODES:
            raise InputError(f"a graph must have 1 to {gset.MAX_NODES:,} nodes, not {size!r:.40}")
        try:
            ends = np.array(edges, dtype=np.float64)
            ends = ends if ends.size else ends.reshape(0, 2)
            self.weights = np.array(np.ones(len(ends)) if weights is None else weights, np.float64)
        except (TypeError, ValueError) as error:
            raise InputError(f"edges and weights must be arrays of numbers: {error}") from error
        if (
            ends.shape[1:] != (2,)
            or not ((ends >= 0) & (ends < size) & (ends == ends.round())).all()
        ):
            raise InputError(f"each edge must be a pair of nodes from 0 to {size - 1}")
        if self.weights.shape != (len(ends),) or not (abs(self.weights) <= gset.MAX_WEIGHT).all():
            raise InputError(f"each edge must have one weight, within ±{gset.MAX_WEIGHT:g}")
        if labels is not None and len(labels) != size:
            raise InputError(f"there are {len(labels)} labels for {size} nodes")
        self.size, self.edges, self.name = int(size), ends.astype(np.int64, order="F"), name
        self.labels: Sequence[Hashable] = range(size) if labels is None else tuple(labels)
        self.edges.flags.writeable = self.weights.flags.writeable = False
        self._graph = self._adjacency()
        sizes = abs(self._graph.weight)
        exact = not (sizes % (2 * math.ulp(sizes.sum()))).any()  # In any unit, no sum is rounded.
        share = 0.0 if exact else tolerance(1.0)
        self._noise = np.bincount(self._graph.neighbour, sizes, size) * share
        self._most_noise = float(self._noise.max())

    @classmethod
    def from_graph(cls, graph: Any, *, weight: str = "weight") -> Self:
        """The instance of a networkx graph. An edge without the attribute `weight` weighs 1."""
        number = {node: index for index, node in enumerate(graph)}
        rows = list(graph.edges(data=weight, default=1))
        edges = [(number[u], number[v]) for u, v, _ in rows]
        weights = [row[2] for row in rows]
        return cls(len(number), edges, weights, labels=list(number), name=str(graph.name))

    @classmethod
    def read(cls, path: str | PathLike[str]) -> Self:
        """A file in the Gset format, or the built-in `torus400`."""
        if str(path) == _BUILT_IN and not Path(path).is_file():
            return cls(*instances.spin_glass(20), name=_BUILT_IN)
        return cls(*gset.read(Path(path)), name=stem(path))

    def write(self, path: str | PathLike[str]) -> None:
        gset.write(Path(path), self.size, self.edges, self.weights)

    @classmethod
    def small_instances(cls) -> SearchStrategy[Self]:
        return instances.small_graphs().map(lambda graph: cls(*graph))

    def cut(self, sides: ArrayLike) -> Cut:
        """The solution with each node on the given side, 0 or 1."""
        given = np.asarray(sides)
        if given.shape != (self.size,) or not ((given == 0) | (given == 1)).all():
            raise InputError(f"a cut needs a side, 0 or 1, for each of the {self.size:,} nodes")
        return self._cut(given.astype(np.int8))

    def flip(self, cut: Cut, node: int) -> None:
        """Move `node` to the other side, in place, keeping the cut's gains and weight right."""
        if not 0 <= node < self.size:
            raise IndexError("the graph has no such node")
        cut.weight += flips.flip(self._graph, cut.sides, cut.gains, node)
        self._refresh(cut, self._noise[node])

    def partition(self, cut: Cut) -> tuple[set[Hashable], set[Hashable]]:
        """The labels of the nodes on side 0, and of those on side 1."""
        sides: tuple[set[Hashable], set[Hashable]] = set(), set()
        for label, side in zip(self.labels, cut.sides, strict=True):
            sides[side].add(label)
        return sides

    def objective(self, solution: Cut) -> float:
        return flips.weigh(self.edges, self.weights, solution.sides)

    def cached_objective(self, solution: Cut) -> float:
        return solution.weight

    def copy(self, solution: Cut) -> Cut:
        return Cut(solution.sides.copy(), solution.gains.copy(), solution.weight)

    def encode(self, solution: Cut) -> Json:
        return {"sides": solution.sides.tolist()}

    def decode(self, data: Json) -> Cut:
        return self.cut(data["sides"])

    def distance_between(self, one: Cut, other: Cut) -> float:
        """The fewest flips between them. A cut and its mirror image are the same."""
        apart = int(np.count_nonzero(one.sides != other.sides))
        return min(apart, self.size - apart)

    def towards(self, guide: Cut) -> Neighbourhood:
        return FlipTowards(guide)

    def describe(self) -> Sequence[str]:
        pairs = np.sort(self.edges[self.edges[:, 0] != self.edges[:, 1]]) @ [self.size, 1]
        line = f"{self.size:,} nodes, {len(self.edges):,} edges"
        if parallel := np.count_nonzero(np.diff(np.sort(pairs)) == 0):
            line += f"; parallel edges summed: {parallel:,}"
        if loops := len(self.edges) - len(pairs):
            line += f"; loops dropped: {loops:,}"
        return [line]

    def summarise(self, solution: Cut) -> dict[str, str]:
        ones = int(np.count_nonzero(solution.sides))
        return {"sides": f"{self.size - ones:,} and {ones:,} nodes"}

    def _cut(self, sides: flips.Sides) -> Cut:
        cut = Cut(sides, flips.all_gains(self._graph, sides), 0.0)
        cut.weight = self.objective(cut)
        return cut

    def _refresh(self, cut: Cut, noise: float) -> None:
        if noise > 1000 * tolerance(cut.weight):  # A huge edge has taken the weight's digits.
            cut.weight = self.objective(cut)

    def _adjacency(self) -> flips.Adjacency:
        proper = self.edges[:, 0] != self.edges[:, 1]
        ends = self.edges[proper].astype(np.uint32)
        tails, heads = ends.ravel(), ends[:, ::-1].ravel()
        order = tails.argsort(kind="stable")
        first = np.concatenate([[0], np.bincount(tails, minlength=self.size).cumsum()])
        weights = self.weights[proper].repeat(2)
        return flips.Adjacency(first.astype(np.uint32), heads[order], weights[order])
