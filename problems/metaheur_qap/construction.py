from __future__ import annotations

from typing import NamedTuple

import attrs
import numpy as np

from metaheur import Construction, Items, Rule, Run
from metaheur.compiled import stream
from metaheur_qap.assignment import Assignment
from metaheur_qap.kernels.assigning import assign_many, charge, vacancies
from metaheur_qap.kernels.swaps import Floats, Integers
from metaheur_qap.problem import QAP

_PRICES_PER_CALL = 4_000_000


class Partial(NamedTuple):
    """As `Assignment`, but a waiting facility has the location -1 and counts in no price."""

    locations: Integers
    prices: Floats


@attrs.frozen
class AssignFacilities(Construction):
    """Give a waiting facility a free location, scored by the cost that this adds.

    The second stage of the construction of Li, Pardalos and Resende (1994). An element is the
    number `facility * size + location`.
    """

    def start(self, problem: QAP, rng: np.random.Generator) -> Partial:
        return Partial(np.full(problem.size, -1, np.int64), problem._own_prices.copy())

    def candidates(self, problem: QAP, partial: Partial) -> tuple[Items, Floats]:
        waiting, free = vacancies(partial.locations)
        elements = np.add.outer(waiting * problem.size, free).ravel()
        return elements, partial.prices.take(elements)

    def add(self, problem: QAP, partial: Partial, element: int) -> None:
        facility, location = divmod(int(element), problem.size)
        partial.locations[facility] = location
        charge(problem._terms, partial.prices, facility, location, 1.0)

    def finish(self, problem: QAP, partial: Partial) -> Assignment:
        solution = Assignment(partial.locations, partial.prices, 0.0)
        solution.cost = problem.objective(solution)
        return solution

    def fill(self, problem: QAP, partial: Partial, rule: Rule, run: Run) -> None:
        count, randomness = 1 + _PRICES_PER_CALL // problem.size**2, stream(run.rng)
        while not assign_many(problem._terms, *partial, rule, rule.blind, count, randomness):
            if run.done():
                if run.solved:
                    return
                rule = Rule()  # Out of time: finish without reading the scores.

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
        facilities, locations = np.divmod(placed, problem.size)
        centre = rng.integers(len(placed))
        # Files do not say which matrix holds the distances.
        if rng.random() < 0.5:
            away = problem._terms.round_trip[locations[centre], locations]
        else:
            away = problem._terms.mutual_flow[facilities[centre], facilities]
        nearest = np.lexsort((rng.random(len(placed)), away))
        return placed[nearest[: rng.integers(3, max(3, len(placed) // 3) + 1)]]
