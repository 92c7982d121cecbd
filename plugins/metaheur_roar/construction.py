from __future__ import annotations

import math
from typing import Any

import attrs
import numpy as np

from metaheur import Construction, Problem
from metaheur_roar.operations import LISTINGS, applied, first_of, has, listed, seed, started
from metaheur_roar.problem import RoarProblem, RoarSolution, model_of


@attrs.define
class Partial:
    value: Any
    best: Any = None  # The best feasible solution passed on the way, as a copy.
    least: float = math.inf


@attrs.frozen
class RoarConstruction(Construction):
    """A model's construction neighbourhood, from its empty solution on.

    Moves are scored by `lower_bound_increment`, and skipped where that is None. The outcome is the
    best feasible solution on the way, which need not be the last. A model with no construction
    neighbourhood starts from its `random_solution` or `heuristic_solution` instead.
    """

    def check_needs(self, problem: Problem[Any]) -> None:
        model, by = model_of(problem, self), "building a solution"
        first_of(
            model, "construction_neighbourhood", "random_solution", "heuristic_solution", by=by
        )
        if has(model, "construction_neighbourhood"):
            first_of(model.construction_neighbourhood(), *LISTINGS, by=by)
            empty = first_of(model, "empty_solution", by=by)()
            first_of(empty, "objective_value", by="every algorithm")
            first_of(empty, "copy_solution", by="every algorithm")

    def start(self, problem: RoarProblem, rng: np.random.Generator) -> Partial:
        seed(rng)
        if has(problem.model, "construction_neighbourhood"):
            return Partial(problem.model.empty_solution())
        return Partial(started(problem.model))

    def candidates(self, problem: RoarProblem, partial: Partial) -> tuple[list[Any], list[float]]:
        moves: list[Any] = []
        scores: list[float] = []
        if has(problem.model, "construction_neighbourhood"):
            for move in listed(problem.model.construction_neighbourhood(), partial.value):
                if not moves:
                    first_of(move, "lower_bound_increment", by="scoring a construction's moves")
                if (increment := move.lower_bound_increment(partial.value)) is not None:
                    moves.append(move)
                    scores.append(float(increment))
        return moves, scores

    def add(self, problem: RoarProblem, partial: Partial, move: Any) -> None:
        if (objective := problem.objective(RoarSolution(partial.value))) < partial.least:
            partial.best, partial.least = partial.value.copy_solution(), objective
        partial.value = applied(move, partial.value)

    def finish(self, problem: RoarProblem, partial: Partial) -> RoarSolution:
        last = RoarSolution(partial.value)
        return last if problem.objective(last) <= partial.least else RoarSolution(partial.best)
