from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from metaheur import ConfigError, InputError, Json, Problem, suggest
from metaheur.compiled import jit
from metaheur.files import stem
from metaheur_tsp import tsplib
from metaheur_tsp.checks import checked_matrix, checked_points, fixed_partners
from metaheur_tsp.drawing import draw
from metaheur_tsp.instances import BUILT_IN, random_points, small_instances
from metaheur_tsp.kernels.distances import MATRIX, Atlas, Cities, Floats, formula, measure, tabulate
from metaheur_tsp.kernels.neighbours import ROOM, shelve
from metaheur_tsp.kernels.ring import ORDER, is_tour
from metaheur_tsp.metrics import METRICS, for_kernels, plane_of
from metaheur_tsp.tour import Tour, ring_of

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy
    from matplotlib.axes import Axes

_TABULATED = 1500  # Up to so many cities, looking a distance up beats computing it.


@jit
class TSP(Problem[Tour]):
    """Find the shortest round trip through all cities; distances are symmetric.

    Cities count from 0 in Python, and from 1 in files and results.

    Attributes:
        points: Each city's coordinates, or None. Beside `distances` they only serve to draw.
        distances: The square matrix of distances, if they are given and not computed.
        metric: `EUCLIDEAN`, which is not rounded, or one of TSPLIB's weight types.
        fixed_edges: Pairs of cities that every tour must join.
        name: The instance's name in results.
        size: The number of cities.

    >>> square = TSP([(0, 0), (3, 4), (3, 0), (0, 4)])
    >>> square.tour([0, 2, 1, 3]).length
    14.0
    """

    def __init__(
        self,
        points: ArrayLike | None = None,
        *,
        distances: ArrayLike | None = None,
        metric: str | None = None,
        fixed_edges: Iterable[tuple[int, int]] = (),
        name: str = "",
    ) -> None:
        self.name = name
        self.metric = metric or ("EUCLIDEAN" if distances is None else "EXPLICIT")
        if self.metric not in METRICS:
            raise InputError(f"unknown metric {metric!r}; {suggest(self.metric, METRICS)}")
        if (self.metric == "EXPLICIT") != (distances is not None):
            raise InputError("give either distances, or points and the metric to compute them by")
        self.distances: Floats | None
        self.distances, self._uneven = (None, 0) if distances is None else checked_matrix(distances)
        self.points = None if points is None else checked_points(points, self.metric)
        if self.distances is not None:
            self._table = self.distances
        elif self.points is not None:
            self._table = for_kernels(self.points, self.metric)
        else:
            raise InputError("a TSP needs points or distances")
        self.size = len(self._table)
        if self.points is not None and len(self.points) != self.size:
            raise InputError(f"there are {len(self.points)} points for {self.size} cities")
        self.fixed_edges = tuple(fixed_edges)
        self._fixed = fixed_partners(self.fixed_edges, self.size)
        self._kind = METRICS[self.metric].kind

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("_map", "_shelf")}

    @classmethod
    def read(cls, path: Path, /) -> Self:
        """A TSPLIB file, or a built-in instance: `r50` or `r1000`, of so many random points."""
        if str(path) in BUILT_IN and not Path(path).is_file():
            return cls(random_points(BUILT_IN[str(path)]), metric="EUC_2D", name=str(path))
        return cls(**tsplib.read(path), name=stem(path))

    def write(self, path: Path) -> None:
        """Write a TSPLIB file."""
        tsplib.write(path, self)

    def read_solution(self, path: str | PathLike[str], /) -> Tour:
        """The tour in a TSPLIB tour file."""
        return self.tour(tsplib.read_tour(path, self.size))

    def export(self, solution: Tour, path: Path) -> None:
        """Write a TSPLIB tour file."""
        self.check_export(path)
        tsplib.write_tour(path, solution.cities)

    def check_export(self, path: Path) -> None:
        if not Path(path).name.lower().removesuffix(".gz").endswith(".tour"):
            raise ConfigError(f"{path}: a tour's name must end in .tour or .tour.gz")

    @classmethod
    def small_instances(cls) -> SearchStrategy[Self]:
        return small_instances().map(lambda arguments: cls(**arguments))

    def distance(self, a: int, b: int, /) -> float:
        """The distance between two cities."""
        if not (0 <= a < self.size and 0 <= b < self.size):
            raise InputError("there is no such city; they count from 0")
        return formula(self._kind, self._table, int(a), int(b))

    def tour(self, cities: Iterable[int], /) -> Tour:
        """The tour that visits `cities` in this order."""
        order = list(cities)
        if not _is_permutation(order, range(self.size)):
            raise InputError(f"a tour must list each city from 0 to {self.size - 1} once")
        tour = Tour(ring_of(np.array(order, np.int64)), 0.0)
        tour.length = self.objective(tour)
        return tour

    def reorder(self, tour: Tour, cities: Iterable[int], /) -> None:
        """Make `tour` visit `cities` in this order, in place: for a neighbourhood's `apply`."""
        changed = self.tour(cities)
        tour._ring, tour.length = changed._ring, changed.length

    def objective(self, solution: Tour) -> float:
        return measure(self._kind, self._table, solution._ring[ORDER])

    def cached_objective(self, solution: Tour) -> float:
        return solution.length

    def feasible(self, solution: Tour) -> bool:
        return is_tour(solution._ring, self._fixed)

    def copy(self, solution: Tour) -> Tour:
        return Tour(solution._ring.copy(), solution.length)

    def encode(self, solution: Tour) -> Json:
        return {"tour": [city + 1 for city in solution.cities]}

    def decode(self, data: Json) -> Tour:
        cities = data.get("tour") if isinstance(data, dict) else None
        if not isinstance(cities, list) or not _is_permutation(cities, range(1, self.size + 1)):
            raise InputError(f'expected {{"tour": [...]}} with each city from 1 to {self.size}')
        return self.tour(city - 1 for city in cities)

    def describe(self) -> Sequence[str]:
        line = f"{self.size:,} cities, {self.metric} distances"
        if self.fixed_edges:
            line += f", fixed edges: {len(self.fixed_edges):,}"
        if self._uneven:
            line += f"; distances evened with their mirror images: {self._uneven:,}"
        return [f"{self.name}: {line}" if self.name else line]

    def plot(self, solution: Tour, axes: Axes) -> None:
        draw(self, solution, axes)

    def _lengthen(self, tour: Tour, delta: float) -> None:
        tour.length += delta
        if -delta > 1000 * tour.length:  # A huge edge has gone, and taken the digits with it.
            tour.length = self.objective(tour)

    @cached_property
    def _map(self) -> Atlas:
        """The instance for kernels that need no neighbour lists."""
        kind, table, plane = self._kind, self._table, plane_of(self._table, self.metric)
        if kind != MATRIX and self.size <= _TABULATED:
            kind, table = MATRIX, tabulate(kind, table)
        near, by_x = np.empty((self.size, 0), np.int64), np.argsort(plane[0], kind="stable")
        return Atlas(kind, table, near, self._fixed, by_x, by_x.argsort(), plane.take(by_x, 1))

    @cached_property
    def _shelf(self) -> tuple[Cities, Cities]:
        """By length, where the lists of that length end, or 0; and room for lists.

        Compiled code cannot give a problem a new array. Unused room takes no physical memory.
        """
        return np.zeros(ROOM, np.int64), np.empty(ROOM * self.size, np.int64)

    def _atlas(self, neighbours: int) -> Atlas:
        """`_map` with lists of so many neighbours, which are made on first use."""
        kind, table, _, fixed, by_x, rank, plane = self._map
        (ends, room), count = self._shelf, min(neighbours, self.size - 1)
        if count and not ends[count]:
            shelve(self._map, ends, room, count, 0 if self._kind == MATRIX else count // 5)
        near = room[ends[count] - self.size * count : ends[count]].reshape(self.size, count)
        return Atlas(kind, table, near, fixed, by_x, rank, plane)


def _is_permutation(cities: list[int], wanted: range) -> bool:
    whole = all(isinstance(city, int | np.integer) for city in cities)
    return whole and sorted(cities) == list(wanted)
