from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Hashable, Iterable, Iterator

import attrs
import numpy as np

from metaheur import Neighbourhood, Run, within
from metaheur_tsp.kernels import near_moves
from metaheur_tsp.problem import TSP
from metaheur_tsp.tour import Tour

Move = tuple[int, int, int]

_MOVES_A_CALL = 100_000


@attrs.frozen
class NearMoves(Neighbourhood):
    """Moves `(city, other, variant)` that join a city to another on its neighbour list."""

    neighbours: int = attrs.field(default=10, kw_only=True, validator=within(1, 1000, whole=True))

    @property
    @abstractmethod
    def _variants(self) -> tuple[int, int]:
        """The range of `near_moves`' variants that this neighbourhood has."""

    def moves(self, problem: TSP, tour: Tour) -> Iterator[Move]:
        near, (first, stop) = problem._atlas(self.neighbours).near, self._variants
        for city in range(problem.size):
            for other in near[city]:
                for variant in range(first, stop):
                    if self.delta(problem, tour, (city, int(other), variant)) < math.inf:
                        yield city, int(other), variant

    def apply(self, problem: TSP, tour: Tour, move: Move) -> None:
        delta = near_moves.change(problem._map, tour._ring, move[0], move[1], move[2])
        near_moves.make(tour._ring, move[0], move[1], move[2])
        problem._lengthen(tour, delta)

    def delta(self, problem: TSP, tour: Tour, move: Move) -> float:
        return near_moves.change(problem._map, tour._ring, move[0], move[1], move[2])

    def sample(self, problem: TSP, tour: Tour, rng: np.random.Generator) -> Move | None:
        near, (first, stop) = problem._atlas(self.neighbours).near, self._variants
        for _ in range(200 if near.size else 0):  # Rejection keeps the draw uniform.
            city, rank = int(rng.random() * len(near)), int(rng.random() * near.shape[1])
            move = city, int(near[city, rank]), first + int(rng.random() * (stop - first))
            if self.delta(problem, tour, move) < math.inf:
                return move
        for move in self.moves(problem, tour):  # A rare move, if there is one.
            return move
        return None

    def touches(self, problem: TSP, tour: Tour, move: Move) -> Iterable[Hashable]:
        return (move[0], move[1], *near_moves.ends(tour._ring, move[0], move[1], move[2]))

    def sweep(self, problem: TSP, tour: Tour, run: Run) -> float:
        atlas, (first, stop) = problem._atlas(self.neighbours), self._variants
        stride = 1 + _MOVES_A_CALL // (self.neighbours * (stop - first))
        before, start, quiet = tour.length, 0, 0
        while quiet < problem.size and not run.done():
            end = min(problem.size, start + stride)
            delta, priced = near_moves.descend(atlas, tour._ring, first, stop, (start, end))
            problem._lengthen(tour, delta)
            run.count(priced)
            quiet = 0 if delta else quiet + end - start
            start = end % problem.size
        return tour.length - before
