from __future__ import annotations

import math
import random
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, cast

import attrs
import numpy as np

from metaheur import ConfigError, Neighbourhood, Problem, Run, tolerance
from metaheur_roar.operations import LISTINGS, applied, first_of, has, listed, plain_fields, seed
from metaheur_roar.problem import RoarProblem, RoarSolution, model_of

_DRAWS = 100
_MOVES_A_LOOK = 32  # Between two looks at the clock.


@attrs.frozen
class RoarNeighbourhood(Neighbourhood):
    """A model's local neighbourhood. A move whose increment is None is skipped.

    Attributes:
        required: Whether a model that has none is refused. If not, there are just no moves.
    """

    required: bool = attrs.field(default=True, kw_only=True)

    def check_needs(self, problem: Problem[Any]) -> None:
        model = model_of(problem, self)
        if self.required or has(model, "local_neighbourhood"):
            local = first_of(model, "local_neighbourhood", by="local search")()
            first_of(local, *LISTINGS, "random_move", by="local search")
            if fault := cast(RoarProblem, problem)._contradiction:
                raise ConfigError(f"in the model, {fault}")

    def moves(self, problem: RoarProblem, solution: RoarSolution) -> Iterator[Any]:
        if (local := _local(problem, solution)) is not None:
            random.seed(0)  # A model may list in random order, and here is no generator to follow.
            for move in listed(local, solution.value):
                if self.delta(problem, solution, move) < math.inf:
                    yield move

    def apply(self, problem: RoarProblem, solution: RoarSolution, move: Any) -> None:
        solution.value = applied(move, solution.value)

    def delta(self, problem: RoarProblem, solution: RoarSolution, move: Any) -> float:
        if not has(move, "objective_value_increment"):
            return super().delta(problem, solution, move)
        increment = move.objective_value_increment(solution.value)
        return math.inf if increment is None else float(increment)

    def sample(self, problem: RoarProblem, solution: RoarSolution, rng: np.random.Generator) -> Any:
        if (local := _local(problem, solution)) is None:
            return None
        seed(rng)
        drawn: Iterable[Any] = ()
        if has(local, "random_move"):
            drawn = (local.random_move(solution.value) for _ in range(_DRAWS))
        elif has(local, "random_moves_without_replacement"):
            drawn = local.random_moves_without_replacement(solution.value)
        for move in drawn:
            if move is not None and self.delta(problem, solution, move) < math.inf:
                return move
        lists = any(has(local, listing) for listing in LISTINGS)
        return super().sample(problem, solution, rng) if lists else None

    def touches(self, problem: RoarProblem, solution: RoarSolution, move: Any) -> list[Hashable]:
        """The move by its value, since most models' moves are equal only to themselves."""
        return [(type(move).__name__, *plain_fields(move).values())]

    def sweep(self, problem: RoarProblem, solution: RoarSolution, run: Run) -> float:
        """First improvement in random order, which spares rescanning the start of the list."""
        if (local := _local(problem, solution)) is None:
            return 0.0
        seed(run.rng)
        listing = first_of(local, *reversed(LISTINGS), by="descent")
        total = 0.0
        while True:
            least = tolerance(problem.objective(solution))
            for count, move in enumerate(listing(solution.value)):
                if not count % _MOVES_A_LOOK and run.done():
                    return total
                if (delta := self.delta(problem, solution, move)) < -least:
                    self.apply(problem, solution, move)
                    total += delta
                    break
            else:
                return total


def _local(problem: RoarProblem, solution: RoarSolution) -> Any:
    """The model's neighbourhood, if any; models define it for feasible solutions alone."""
    model = problem.model
    defined = has(model, "local_neighbourhood") and problem.feasible(solution)
    return model.local_neighbourhood() if defined else None
