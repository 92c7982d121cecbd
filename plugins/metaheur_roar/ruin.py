from __future__ import annotations

import math
from typing import Any

import attrs
import numpy as np

from metaheur import Items, Problem
from metaheur_roar.construction import Partial, RoarConstruction
from metaheur_roar.operations import LISTINGS, applied, first_of, listed, seed
from metaheur_roar.problem import RoarProblem, RoarSolution, model_of


@attrs.frozen
class RoarRuin(RoarConstruction):
    """`roar.construction` for a model with a destruction neighbourhood too.

    It gives the model ruin-and-recreate and simulated allocation. A destruction move holds for one
    solution only, so the placed elements are mere numbers, one for each move that it takes to
    empty the solution; removing one makes the move that the number picks among those on offer.
    """

    def check_needs(self, problem: Problem[Any]) -> None:
        super().check_needs(problem)
        model, by = model_of(problem, self), "taking elements out"
        first_of(model, "construction_neighbourhood", by=by)
        first_of(first_of(model, "destruction_neighbourhood", by=by)(), *LISTINGS, by=by)

    def reopen(self, problem: RoarProblem, solution: RoarSolution) -> Partial:
        return Partial(solution.value.copy_solution())

    def placed(self, problem: RoarProblem, partial: Partial) -> range:
        neighbourhood = problem.model.destruction_neighbourhood()
        value, count = partial.value.copy_solution(), 0
        while (move := next(iter(listed(neighbourhood, value)), None)) is not None:
            value, count = applied(move, value), count + 1
        return range(count)

    def remove(self, problem: RoarProblem, partial: Partial, numbers: Items) -> None:
        neighbourhood = problem.model.destruction_neighbourhood()
        for number in sorted(numbers, reverse=True):
            if moves := list(listed(neighbourhood, partial.value)):
                partial.value = applied(moves[number % len(moves)], partial.value)
        partial.best, partial.least = None, math.inf

    def related(self, problem: RoarProblem, partial: Partial, rng: np.random.Generator) -> Items:
        """Mostly few and sometimes many, since a model may undo its last steps alone."""
        seed(rng)
        count = len(self.placed(problem, partial))
        return rng.permutation(count)[: 1 + int(count ** rng.random())]
