from __future__ import annotations

import math
from collections.abc import Iterator

import attrs
import numpy as np

from metaheur import Neighbourhood, within
from metaheur.compiled import jit
from metaheur_tsp.kernels.bridges import bridge, cuts
from metaheur_tsp.problem import TSP
from metaheur_tsp.tour import Tour

Move = tuple[int, int, int, int]


@jit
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
        longest = self._longest(problem)
        for a in cuts(problem._map, tour._ring, 0, problem.size):
            for b in cuts(problem._map, tour._ring, a + 1, longest):
                for c in cuts(problem._map, tour._ring, b + 1, longest):
                    for d in cuts(problem._map, tour._ring, c + 1, longest):
                        yield a, b - a, c - b, d - c

    def apply(self, problem: TSP, tour: Tour, move: Move) -> None:
        start, first, second, third = move
        problem._lengthen(tour, bridge(problem._map, tour._ring, start, first, second, third, True))

    def delta(self, problem: TSP, tour: Tour, move: Move) -> float:
        start, first, second, third = move
        return bridge(problem._map, tour._ring, start, first, second, third, False)

    def sample(self, problem: TSP, tour: Tour, rng: np.random.Generator) -> Move | None:
        longest = self._longest(problem)
        for _ in range(100 if longest else 0):
            start, (a, b, c) = int(rng.random() * problem.size), 1 + rng.random(3) * longest
            move = start, int(a), int(b), int(c)
            if self.delta(problem, tour, move) < math.inf:
                return move
        for move in self.moves(problem, tour):  # A rare move, if there is one.
            return move
        return None

    def _longest(self, problem: TSP) -> int:
        return min(self.segment, (problem.size - 1) // 3)
