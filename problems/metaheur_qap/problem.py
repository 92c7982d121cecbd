from __future__ import annotations

import math
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from metaheur import ConfigError, InputError, Json, Neighbourhood, Problem, tolerance
from metaheur.compiled import jit
from metaheur.files import stem
from metaheur_qap import instances, qaplib
from metaheur_qap.assignment import Assignment
from metaheur_qap.kernels import assigning, swaps
from metaheur_qap.kernels.swaps import Floats
from metaheur_qap.swap import SwapTowards

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

_BUILT_IN = "floor20"


@jit
class QAP(Problem[Assignment]):
    """Find the permutation p with the least sum of `flows[i][j] * distances[p[i]][p[j]]`.

    The problem of Koopmans and Beckmann (1957). The matrices may be asymmetric, and their
    diagonals count.

    Attributes:
        flows: From each facility to each.
        distances: From each location to each.
        size: The number of facilities, and of locations.
        name: The instance's name in results.

    >>> from metaheur import solve
    >>> corridor = QAP([[0, 1, 5], [0, 0, 2], [0, 0, 0]], [[0, 1, 2], [1, 0, 1], [2, 1, 0]])
    >>> result = solve(corridor, "grasp")
    >>> result.objective, int(result.solution.locations[2])
    (9.0, 1)
    """

    def __init__(self, flows: ArrayLike, distances: ArrayLike, *, name: str = "") -> None:
        self.flows, self.distances = _matrix(flows, "flows"), _matrix(distances, "distances")
        self.size, self.name = len(self.flows), name
        if len(self.distances) != self.size:
            raise InputError(
                f"there are {self.size} facilities for {len(self.distances)} locations"
            )
        self._terms = _terms(self.flows, self.distances)

    @classmethod
    def read(cls, path: str | PathLike[str]) -> Self:
        """A QAPLIB `.dat` file, or the built-in `floor20`."""
        if str(path) == _BUILT_IN and not Path(path).is_file():
            return cls(*instances.floor_plan(4, 5), name=_BUILT_IN)
        return cls(*qaplib.read(Path(path)), name=stem(path))

    def write(self, path: str | PathLike[str]) -> None:
        qaplib.write(Path(path), self.flows, self.distances)

    def read_solution(self, path: str | PathLike[str]) -> Assignment:
        """A QAPLIB `.sln` file. Its permutation is inverted if only that has the stated cost."""
        stated, locations = qaplib.read_solution(Path(path), self.size)
        readings = self.assignment(locations), self.assignment(locations.argsort())
        return next((one for one in readings if math.isclose(one.cost, stated)), readings[0])

    def export(self, solution: Assignment, path: str | PathLike[str]) -> None:
        """Write a QAPLIB `.sln` file."""
        qaplib.write_solution(Path(path), self.objective(solution), solution.locations)

    def check_export(self, path: Path) -> None:
        if path.is_dir() or not path.name.lower().endswith((".sln", ".sln.gz")):
            raise ConfigError(
                f"{path}: a QAP solution is exported as a file whose name ends in .sln"
            )

    @classmethod
    def small_instances(cls) -> SearchStrategy[Self]:
        return instances.small_matrices().map(lambda matrices: cls(*matrices))

    def assignment(self, locations: ArrayLike) -> Assignment:
        """The solution with each facility at the given location, counted from 0."""
        given = np.asarray(locations)
        if given.shape != (self.size,) or not np.array_equal(np.sort(given), range(self.size)):
            raise InputError(f"the locations must be 0 to {self.size - 1}, each once")
        solution = Assignment(given.astype(np.int64), self._terms.own_prices.copy(), 0.0)
        assigning.charge_all(self._terms, solution.prices, solution.locations)
        solution.cost = self.objective(solution)
        return solution

    def swap(self, solution: Assignment, one: int, other: int) -> None:
        """Exchange two facilities' locations, in place, keeping the prices and the cost right."""
        if not (0 <= one < self.size and 0 <= other < self.size):
            raise IndexError("there is no such facility")
        delta = swaps.swap(self._terms, solution.locations, solution.prices, one, other)
        solution.cost += delta
        if self._terms.noise and abs(delta) > 1000 * abs(solution.cost):  # Its digits are lost.
            solution.cost = self.objective(solution)

    def objective(self, solution: Assignment) -> float:
        return assigning.cost_of(self.flows, self.distances, solution.locations)

    def feasible(self, solution: Assignment) -> bool:
        return np.array_equal(np.sort(solution.locations), np.arange(self.size))

    def cached_objective(self, solution: Assignment) -> float:
        return solution.cost

    def copy(self, solution: Assignment) -> Assignment:
        return Assignment(solution.locations.copy(), solution.prices.copy(), solution.cost)

    def encode(self, solution: Assignment) -> Json:
        return {"locations": solution.locations.tolist()}

    def decode(self, data: Json) -> Assignment:
        return self.assignment(data["locations"])

    def distance_between(self, one: Assignment, other: Assignment) -> float:
        """How many facilities they have at different locations."""
        return int(np.count_nonzero(one.locations != other.locations))

    def towards(self, guide: Assignment) -> Neighbourhood:
        return SwapTowards(guide)

    def describe(self) -> Sequence[str]:
        symmetric = _symmetric(self.flows) and _symmetric(self.distances)
        return [f"{self.size:,} facilities, {'symmetric' if symmetric else 'asymmetric'}"]


def _matrix(values: ArrayLike, what: str) -> Floats:
    try:
        matrix = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"the {what} must be a matrix of numbers: {error}") from error
    if matrix.ndim != 2 or not 1 <= matrix.shape[0] == matrix.shape[1] <= qaplib.MAX_SIZE:
        raise InputError(
            f"the {what} must be a square matrix of 1 to {qaplib.MAX_SIZE:,} rows, "
            f"not of the shape {matrix.shape}"
        )
    if not (abs(matrix) <= qaplib.MAX_ENTRY).all():
        raise InputError(f"the {what} must be numbers within ±{qaplib.MAX_ENTRY:g}")
    matrix.flags.writeable = False
    return matrix


def _symmetric(matrix: Floats) -> bool:
    return np.array_equal(matrix, matrix.T)


def _unit(matrix: Floats) -> float:
    """The largest power of two that divides all entries."""
    fractions, exponents = np.frexp(matrix[matrix != 0])
    digits = np.ldexp(fractions, 53).astype(np.int64)
    return float(np.ldexp(digits & -digits, exponents - 53).min(initial=math.inf))


def _terms(flows: Floats, distances: Floats) -> swaps.Terms:
    largest = float(abs(flows).sum() * abs(distances).max())
    exact = _unit(flows) * _unit(distances) * 2**51 > largest  # In any unit, no sum is rounded.
    flow, distance = (matrix - np.diag(matrix.diagonal()) for matrix in (flows, distances))
    mutual, round_trip = flow + flow.T, distance + distance.T
    if _symmetric(flow):
        layers = flow[None], round_trip[None]
    elif _symmetric(distance):
        layers = mutual[None], distance[None]
    else:
        layers = np.array([flow, flow.T]), np.array([distance, distance.T])
    own = np.outer(flows.diagonal(), distances.diagonal())
    return swaps.Terms(*layers, mutual, round_trip, own, 0.0 if exact else tolerance(largest))
