from __future__ import annotations

import attrs
import numpy as np

from metaheur import Construction, within
from metaheur.compiled import jit
from metaheur_tsp.kernels.distances import Cities, Floats
from metaheur_tsp.kernels.paths import list_next, visit
from metaheur_tsp.problem import TSP
from metaheur_tsp.tour import Tour, ring_of


@attrs.define
class _Path:
    ring: Cities
    size: int = 0


@jit
@attrs.frozen
class NearestNeighbour(Construction):
    """From a random city, go on to a near unvisited one (Rosenkrantz, Stearns and Lewis, 1977).

    Attributes:
        neighbours: The candidates are the unvisited cities on the last one's list of so many; if
            there is none, the nearest unvisited city. A fixed edge is always followed.

    >>> from metaheur import Grasp, Greedy, solve
    >>> solve(TSP([(0, 0), (3, 4), (3, 0), (0, 4)]), Grasp(NearestNeighbour(), Greedy())).objective
    14.0
    """

    neighbours: int = attrs.field(default=10, kw_only=True, validator=within(1, 1000, whole=True))

    def start(self, problem: TSP, rng: np.random.Generator) -> _Path:
        path = _Path(ring_of(np.arange(problem.size)))
        (free,) = (problem._fixed[:, 1] < 0).nonzero()
        self.add(problem, path, free[rng.integers(len(free))] if len(free) else 0)
        return path

    def candidates(self, problem: TSP, path: _Path) -> tuple[Cities, Floats]:
        cities, lengths = np.empty(self.neighbours, np.int64), np.empty(self.neighbours)
        count = list_next(problem._atlas(self.neighbours), path.ring, path.size, cities, lengths)
        return cities[:count], lengths[:count]

    def add(self, problem: TSP, path: _Path, city: int) -> None:
        visit(path.ring, path.size, int(city))
        path.size += 1

    def finish(self, problem: TSP, path: _Path) -> Tour:
        tour = Tour(path.ring, 0.0)
        tour.length = problem.objective(tour)
        return tour
