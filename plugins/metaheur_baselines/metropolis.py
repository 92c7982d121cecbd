"""The walk that annealing takes, as an algorithm or as a search."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from metaheur import Neighbourhood, Problem, Run, offers, sense, tolerance


class Metropolis:
    """A solution under Metropolis steps, and the best point that it has been seen at.

    The neighbourhoods take turns, with at most `batch` steps each.
    """

    def __init__(
        self,
        problem: Problem[Any],
        solution: Any,
        neighbourhoods: Sequence[Neighbourhood],
        batch: int,
        run: Run,
    ) -> None:
        self.best = problem.copy(solution)
        self._problem, self._solution, self._run = problem, solution, run
        self._neighbourhoods, self._batch = neighbourhoods, batch
        self._sense = sense(problem)
        self._cost = self._least = self._sense * problem.cached_objective(solution)
        self._turn = 0
        self._strides = [1] * len(neighbourhoods)

    @property
    def frozen(self) -> float:
        """A temperature at which nothing worsens but by rounding."""
        return tolerance(self._cost)

    def advance(self, temperature: float, most: int) -> int:
        """Give the next neighbourhood its turn, of at `most` so many steps; return how many."""
        problem, run, turn = self._problem, self._run, self._turn
        neighbourhood, stride = self._neighbourhoods[turn], self._strides[turn]
        steps, began = min(most, stride), run.seconds
        if offers(neighbourhood, "anneal"):
            neighbourhood.anneal(problem, self._solution, temperature, steps, run.rng)
        else:
            self._plain_steps(neighbourhood, temperature, steps)
        self._note()
        # Turns grow from one step, and shrink only as a time limit nears: slow moves do not
        # overshoot it, and without one the walk does not depend on the clock.
        fitting = steps * run.seconds_left / max(2 * (run.seconds - began), 1e-9)
        self._strides[turn] = max(1, int(min(4 * stride, self._batch, fitting)))
        self._turn = (turn + 1) % len(self._neighbourhoods)
        return steps

    def rises(self, count: int) -> list[float]:
        """The sizes of the feasible changes for the worse, among `count` moves drawn here.

        Where no move worsens, the gains stand in: undoing one would.
        """
        problem, solution, run = self._problem, self._solution, self._run
        changes = []
        for drawn in range(count):
            if run.done():
                break
            neighbourhood = self._neighbourhoods[drawn % len(self._neighbourhoods)]
            if (move := neighbourhood.sample(problem, solution, run.rng)) is not None:
                changes.append(self._sense * neighbourhood.delta(problem, solution, move))
        changes = [change for change in changes if self.frozen < abs(change) < math.inf]
        return [change for change in changes if change > 0] or [-change for change in changes]

    def _plain_steps(self, neighbourhood: Neighbourhood, temperature: float, steps: int) -> None:
        problem, solution, sign, rng = self._problem, self._solution, self._sense, self._run.rng
        # A rise r passes with probability exp(-r / T): when it is below T times an Exp(1) draw.
        for allowed in (temperature * rng.standard_exponential(steps)).tolist():
            move = neighbourhood.sample(problem, solution, rng)
            if move is None:
                continue
            rise = sign * neighbourhood.delta(problem, solution, move)
            if rise < allowed:
                if rise > 0 and self._cost < self._least - self.frozen:
                    self._note()
                neighbourhood.apply(problem, solution, move)
                self._cost += rise

    def _note(self) -> None:
        """Read the cost afresh, so that rounding never builds up, and keep a new best."""
        self._cost = self._sense * self._problem.cached_objective(self._solution)
        if self._cost < self._least - self.frozen:
            self.best, self._least = self._problem.copy(self._solution), self._cost
            self._run.offer(self.best)
