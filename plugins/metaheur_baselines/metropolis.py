"""The walk that annealing takes, as an algorithm or as a search."""

from __future__ import annotations

import math
from typing import Any

import attrs

from metaheur import Neighbourhood, Problem, Run, offers, sense, tolerance
from metaheur.compiled import jit
from metaheur_baselines.costs import cost_of


@attrs.define
class Walk:
    """A solution under Metropolis steps, and the best point that it has been seen at.

    Attributes:
        cost: The solution's, as the sum of its deltas.
        fresh: Whether `best` is yet to be valued and offered.
        made: The steps so far.
        turn: The neighbourhood whose turn is next.
        stride: The most steps in the next call of a hand-written tier.
    """

    solution: Any
    best: Any
    cost: float
    least: float
    fresh: bool = False
    made: int = 0
    turn: int = 0
    stride: int = 1

    def note(self, problem: Problem[Any]) -> None:
        """Keep the solution, if it is the best."""
        if self.cost < self.least - tolerance(self.least):
            self.best, self.least, self.fresh = problem.copy(self.solution), self.cost, True

    def settle(self, problem: Problem[Any], run: Run) -> None:
        """Offer a new best, and value it afresh, so that rounding never builds up."""
        self.note(problem)
        if self.fresh:
            least = cost_of(problem, self.best, run)
            self.cost += least - self.least if math.isfinite(least) else 0.0
            self.least, self.fresh = least, False
            run.offer(self.best)


def begin(problem: Problem[Any], solution: Any, run: Run) -> Walk:
    cost = cost_of(problem, solution, run)
    return Walk(solution, problem.copy(solution), cost, cost)


def advance(
    problem: Problem[Any],
    walk: Walk,
    neighbourhood: Neighbourhood,
    temperature: float,
    most: int,
    run: Run,
) -> int:
    """Give a neighbourhood its turn, of at `most` so many steps; return how many."""
    if not offers(neighbourhood, "anneal"):
        return _steps(problem, walk, neighbourhood, temperature, most, run)
    steps, began = min(most, walk.stride), run.seconds
    neighbourhood.anneal(problem, walk.solution, max(temperature, 1e-300), steps, run.rng)
    run.count(steps)
    walk.cost = cost_of(problem, walk.solution, run)
    walk.settle(problem, run)
    # Turns grow from one step, and shrink only as a time limit nears: slow moves do not
    # overshoot it, and without one the walk does not depend on the clock.
    fitting = steps * run.seconds_left / max(2 * (run.seconds - began), 1e-9)
    walk.stride = max(1, int(min(4 * walk.stride, 10**6, fitting)))
    return steps


@jit
def _steps(
    problem: Problem[Any],
    walk: Walk,
    neighbourhood: Neighbourhood,
    temperature: float,
    steps: int,
    run: Run,
) -> int:
    solution, sign, rng = walk.solution, sense(problem), run.rng
    hopeless, priced = 20 * temperature, 0
    for _ in range(steps):
        if run.done():
            break
        move = neighbourhood.sample(problem, solution, rng)
        if move is None:
            continue
        rise = sign * float(neighbourhood.delta(problem, solution, move))
        priced += 1
        if rise > 0:
            if rise >= hopeless or rng.random() >= math.exp(-rise / temperature):
                continue
            walk.note(problem)
        neighbourhood.apply(problem, solution, move)
        walk.cost += rise
        if not math.isfinite(walk.cost):
            walk.cost = cost_of(problem, solution, run)
    run.count(priced)
    return steps


def change(problem: Problem[Any], walk: Walk, neighbourhood: Neighbourhood, run: Run) -> float:
    """What a random move would cost; 0 if it is infeasible, or only rounding."""
    move = neighbourhood.sample(problem, walk.solution, run.rng)
    if move is None:
        return 0.0
    run.count()
    rise = sense(problem) * float(neighbourhood.delta(problem, walk.solution, move))
    return rise if tolerance(walk.cost) < abs(rise) < math.inf else 0.0
