from __future__ import annotations

import attrs

from metaheur import ConfigError, Problem, Run, Search, within
from metaheur.compiled import jit
from metaheur_tsp.kernels.chains import improve
from metaheur_tsp.problem import TSP
from metaheur_tsp.tour import Tour


@jit
@attrs.frozen
class LinKernighan(Search):
    """Chain 3-opt moves, even worsening ones, for as long as the chain may yet pay off.

    The method of Lin and Kernighan (1973), with 3-opt moves as its steps (Helsgaun, 2000). It
    starts only from cities whose edges have changed since it last saw the tour, so after a kick it
    takes microseconds.

    Attributes:
        neighbours: New edges come from lists of so many cities.
        depth: The most moves in a chain; 1 gives plain 3-opt.

    >>> square = TSP([(0, 0), (3, 4), (3, 0), (0, 4)])
    >>> LinKernighan().improve(square, square.tour([0, 1, 2, 3]), Run(square))
    Tour([0, 2, 1, 3])
    """

    neighbours: int = attrs.field(default=10, kw_only=True, validator=within(1, 1000, whole=True))
    depth: int = attrs.field(default=5, kw_only=True, validator=within(1, 1000, whole=True))

    counts = True

    def check_needs(self, problem: Problem[object]) -> None:
        if not isinstance(problem, TSP):
            raise ConfigError(f"Lin-Kernighan works on a TSP, not on {type(problem).__name__}")

    def improve(self, problem: TSP, tour: Tour, run: Run) -> Tour:
        atlas = problem._atlas(self.neighbours)
        most = 8 * self.neighbours**2 * self.depth  # The moves that one city can price.
        while True:
            tries = 1 + int(min(800_000.0, run.evaluations_left) / most)
            delta, priced, settled = improve(atlas, tour._ring, self.depth, tries)
            problem._lengthen(tour, delta)
            run.count(priced)
            if settled or run.done():
                return tour
