from __future__ import annotations

import math
from collections.abc import Iterator

import attrs
import numpy as np

from metaheur import Neighbourhood, within
from metaheur_tsp.kernels.bridges import bridge
from metaheur_tsp.kernels.ring import ORDER
from metaheur_tsp.problem import TSP
from metaheur_tsp.tour import Tour

Move = tuple[int, int, int, int]


@attrs.frozen
class DoubleBridge(Neighbourhood):
    """Turn consecutive segments A B C into C B A: a kick that sequential moves cannot undo.

    The kick of Martin, Otto and Felten (1991). A move is A's position and the three lengths. There
    are too many to descend on.

    Attributes:
        segment: The most cities in each segment. Short ones keep the damage local.
    """

    segment: int = attrs.field(default=50, kw_only=True, validator=within(1, whole=True))

    def moves(self, problem: TSP, tour: Tour) -> Iterator[Move]:
        order, longest = tour._ring[ORDER], self._longest(problem)
        cuttable = (problem._fixed[order] != np.roll(order, 1)[:, None]).all(axis=1).tolist() * 2

        def cuts(after: int) -> list[int]:
            return [at for at in range(after + 1, after + longest + 1) if cuttable[at]]

        for a in filter(cuttable.__getitem__, range(problem.size)):
            yield from ((a, b - a, c - b, d - c) for b in cuts(a) for c in cuts(b) for d in cuts(c))

    def apply(self, problem: TSP, tour: Tour, move: Move) -> None:
        tour.length += bridge(problem._atlas(0), tour._ring, *move, True)

    def delta(self, problem: TSP, tour: Tour, move: Move) -> float:
        return bridge(problem._atlas(0), tour._ring, *move, False)

    def sample(self, problem: TSP, tour: Tour, rng: np.random.Generator) -> Move | None:
        longest = self._longest(problem)
        for _ in range(100 if longest else 0):
            start, *shares = rng.random(4).tolist()
            first, second, third = [1 + int(share * longest) for share in shares]
            move = int(start * problem.size), first, second, third
            if not problem.fixed_edges or self.delta(problem, tour, move) < math.inf:
                return move
        return next(self.moves(problem, tour), None)

    def _longest(self, problem: TSP) -> int:
        return min(self.segment, (problem.size - 1) // 3)
