"""What the searches share that go from solution to solution."""

from __future__ import annotations

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur import Acceptance, Problem, Run, Search, offers, sense, tolerance

REJECTED, ACCEPTED, BETTER, BEST = range(4)


@attrs.define
class Walk:
    """The current solution of a search and its best, with their costs."""

    current: Any
    best: Any
    cost: float
    least: float
    memory: NDArray[np.float64]

    def consider(self, problem: Problem[Any], trial: Any, rule: Acceptance, run: Run) -> int:
        """Go on from `trial` if `rule` says so; return how it fared."""
        if offers(problem, "violation"):  # The values of infeasible solutions move with time.
            self.cost = cost_of(problem, self.current, -np.inf, run)
            self.least = cost_of(problem, self.best, -np.inf, run)
        cost, outcome = cost_of(problem, trial, self.least, run), ACCEPTED
        if cost < self.least - tolerance(self.least):
            self.best, self.least, outcome = trial, cost, BEST
            run.offer(trial)
        elif cost < self.cost - tolerance(self.cost):
            outcome = BETTER
        if not rule.accepts(cost, self.cost, self.least, self.memory, run.rng):
            return BEST if outcome == BEST else REJECTED
        self.current, self.cost = trial, cost
        return outcome


def begin(problem: Problem[Any], solution: Any, rule: Acceptance, run: Run) -> Walk:
    cost = cost_of(problem, solution, -np.inf, run)
    run.offer(solution)
    return Walk(solution, solution, cost, cost, rule.start(cost))


def improved(problem: Problem[Any], solution: Any, search: Search | None, run: Run) -> Any:
    return solution if search is None else search.improve(problem, solution, run)


def cost_of(problem: Problem[Any], solution: Any, least: float, run: Run) -> float:
    """A cached cost below `least` is recomputed, or one that drifts would gain for ever."""
    cost = sense(problem) * float(problem.cached_objective(solution))
    run.count()
    if type(problem).cached_objective is not Problem.cached_objective and cost < least:
        cost = sense(problem) * float(problem.objective(solution))
        run.count()
    return cost
