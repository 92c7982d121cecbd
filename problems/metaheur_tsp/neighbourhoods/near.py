from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Hashable, Iterable, Iterator

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur import Neighbourhood, Run, tolerance, within
from metaheur.compiled import stream
from metaheur_tsp.kernels import near_moves
from metaheur_tsp.kernels.distances import Floats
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
        atlas = problem._atlas(self.neighbours)
        for city, near in enumerate(atlas.near):
            for other in near.tolist():
                for variant in range(*self._variants):
                    if near_moves.change(atlas, tour._ring, city, other, variant) < math.inf:
                        yield city, other, variant

    def apply(self, problem: TSP, tour: Tour, move: Move) -> None:
        tour.length += near_moves.change(problem._atlas(0), tour._ring, *move)
        near_moves.make(tour._ring, *move)

    def delta(self, problem: TSP, tour: Tour, move: Move) -> float:
        return near_moves.change(problem._atlas(0), tour._ring, *move)

    def sample(self, problem: TSP, tour: Tour, rng: np.random.Generator) -> Move | None:
        atlas = problem._atlas(self.neighbours)
        drawn = near_moves.draw(atlas, tour._ring, *self._variants, stream(rng))
        return drawn[:3] if drawn[3] < math.inf else None

    def touches(self, problem: TSP, tour: Tour, move: Move) -> Iterable[Hashable]:
        return {int(move[0]), int(move[1]), *near_moves.ends(tour._ring, *move)}

    def deltas(self, problem: TSP, tour: Tour) -> tuple[NDArray[np.int64], Floats]:
        atlas, (first, stop) = problem._atlas(self.neighbours), self._variants
        deltas = np.empty((*atlas.near.shape, stop - first))
        near_moves.all_changes(atlas, tour._ring, first, deltas)
        city, rank, variant = valid = (deltas < math.inf).nonzero()
        return np.column_stack([city, atlas.near[city, rank], first + variant]), deltas[valid]

    def sweep(self, problem: TSP, tour: Tour, run: Run) -> float:
        atlas, (first, stop) = problem._atlas(self.neighbours), self._variants
        stride = 1 + _MOVES_A_CALL // (self.neighbours * (stop - first))
        total, start, quiet = 0.0, 0, 0
        while quiet < problem.size and not run.done():
            end = min(problem.size, start + stride)
            least = tolerance(tour.length)
            delta = near_moves.descend(atlas, tour._ring, first, stop, (start, end), least)
            tour.length += delta
            total += delta
            quiet = 0 if delta else quiet + end - start
            start = end % problem.size
        return total

    def anneal(
        self, problem: TSP, tour: Tour, temperature: float, steps: int, rng: np.random.Generator
    ) -> float:
        atlas, (first, stop) = problem._atlas(self.neighbours), self._variants
        heat = float(temperature)
        delta = near_moves.anneal(atlas, tour._ring, first, stop, heat, steps, stream(rng))
        tour.length += delta
        return delta
