from __future__ import annotations

from typing import NamedTuple

import attrs
import numpy as np

from metaheur import Construction, Items
from metaheur.compiled import jit
from metaheur_qap.assignment import Assignment
from metaheur_qap.kernels.assigning import charge, vacancies
from metaheur_qap.kernels.swaps import Floats, Integers
from metaheur_qap.problem import QAP


class Partial(NamedTuple):
    """As `Assignment`, but a waiting facility has the location -1 and counts in no price."""

    locations: Integers
    prices: Floats


@jit
@attrs.frozen
class AssignFacilities(Construction):
    """Give a waiting facility a free location, scored by the cost that this adds.

    The second stage of the construction of Li, Pardalos and Resende (1994). An element is the
    number `facility * size + location`.
    """

    def start(self, problem: QAP, rng: np.random.Generator) -> Partial:
        return Partial(np.full(problem.size, -1, np.int64), problem._terms.own_prices.copy())

    def candidates(self, problem: QAP, partial: Partial) -> tuple[Items, Floats]:
        waiting, free = vacancies(partial.locations)
        elements = (waiting[:, None] * problem.size + free).ravel()
        return elements, partial.prices.ravel()[elements]

    def add(self, problem: QAP, partial: Partial, element: int) -> None:
        facility, location = divmod(int(element), problem.size)
        partial.locations[facility] = location
        charge(problem._terms, partial.prices, facility, location, 1.0)

    def finish(self, problem: QAP, partial: Partial) -> Assignment:
        solution = Assignment(partial.locations, partial.prices, 0.0)
        solution.cost = problem.objective(solution)
        return solution

    def reopen(self, problem: QAP, solution: Assignment) -> Partial:
        return Partial(solution.locations.copy(), solution.prices.copy())

    def placed(self, problem: QAP, partial: Partial) -> Items:
        (facilities,) = (partial.locations >= 0).nonzero()
        return facilities * problem.size + partial.locations[facilities]

    def remove(self, problem: QAP, partial: Partial, elements: Items) -> None:
        for element in elements:
            facility, location = divmod(int(element), problem.size)
            partial.locations[facility] = -1
            charge(problem._terms, partial.prices, facility, location, -1.0)

    def related(self, problem: QAP, partial: Partial, rng: np.random.Generator) -> Items:
        """Up to a third of the facilities: those nearest to a random one, by either matrix."""
        placed = np.asarray(self.placed(problem, partial))
        if len(placed) <= 3:
            return placed
        placed = rng.permutation(placed)  # The first is the centre, and ties fall at random.
        facilities, locations = placed // problem.size, placed % problem.size
        # Files do not say which matrix holds the distances.
        if rng.random() < 0.5:
            away = problem._terms.round_trip[locations[0]][locations]
        else:
            away = problem._terms.mutual_flow[facilities[0]][facilities]
        nearest = np.argsort(away, kind="mergesort")
        return placed[nearest[: rng.integers(3, max(3, len(placed) // 3) + 1)]]
