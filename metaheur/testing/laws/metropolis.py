"""Whether `anneal` takes worsening moves as often as the Metropolis rule says.

A tier may propose moves in its own way, so it is measured against itself: when very hot it takes
all that it proposes, and the rule says which share of those it takes at a temperature.
"""

from __future__ import annotations

import math
import statistics
from collections.abc import Callable
from typing import Any

import numpy as np

from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.testing.cases.trial import Trial

COLD = 1e-12

_FIRST, _MOST = 48, 12_288  # Draws. They double for as long as the two rates seem to differ.
_SUSPECT, _SURE = 1.8, 6.5  # Standard deviations. Chance passes the second once in 1e10.
_CHAIN = 16


def check_metropolis(
    trial: Trial, neighbourhood: Neighbourhood, solution: Any, costs: list[float]
) -> None:
    """`costs` are those of the feasible moves from `solution`."""
    problem, slack, rng = trial.problem, trial.rounding.slack, trial.generator(7)
    rises = [cost for cost in costs if cost > slack]
    if not rises:
        trial.skip("no solution had a worsening move", "metropolis")
        return
    hot = 1e9 * max(rises)
    # Around the typical rise the rate is most sensitive to the temperature.
    temperature = statistics.median(rises) * (0.5, 1.0, 2.0)[sum(trial.script.walk) % 3]

    def cost(heat: float, steps: int = 1, calls: int = 1) -> float:
        copy = problem.copy(solution)
        totals = [neighbourhood.anneal(problem, copy, heat, steps, rng) for _ in range(calls)]
        return trial.sense * float(sum(totals))

    def by_the_rule() -> bool:
        rise = cost(hot)
        return rise > slack and rng.random() < math.exp(-rise / temperature)

    trial.note("anneal", f"temperature {temperature:g}, 1 step")
    gap, expected, actual, draws = _compare(by_the_rule, lambda: cost(temperature) > slack)
    if not expected and not actual:
        trial.skip("single steps made no worsening move", "metropolis")
        return
    cause = f"the share of {draws:,} single steps that worsen the solution is not the rule's"
    shown = {"expected": round(expected, 3), "actual": round(actual, 3)}
    trial.require(gap < _SURE, "metropolis", neighbourhood, cause, **shown)
    trial.trail.pop()
    if len(trial.script.walk) % 3 == 1:
        _check_chain(trial, neighbourhood, cost, temperature, hot)


def _check_chain(
    trial: Trial,
    neighbourhood: Neighbourhood,
    cost: Callable[..., float],
    temperature: float,
    hot: float,
) -> None:
    """The later steps of a call must be like its first."""

    def compare(heat: float, first: int) -> tuple[float, float, float, int]:
        pilot = sorted(cost(heat, _CHAIN) for _ in range(9))
        low, high = pilot[4] - trial.rounding.slack, pilot[4] + trial.rounding.slack
        below = np.less(pilot, low).sum() > np.greater(pilot, high).sum()
        limit = low if below else high
        apart, at_once = (lambda: cost(heat, 1, _CHAIN) > limit), lambda: cost(heat, _CHAIN) > limit
        return _compare(apart, at_once, first)

    gap, expected, actual, draws = compare(temperature, _FIRST // 2)
    # A tier that goes through the moves in turn differs too, but then also where the rule is idle.
    if gap >= _SURE and all(compare(heat, 2 * draws)[0] < _SURE for heat in (hot, COLD)):
        trial.note("anneal", f"temperature {temperature:g}")
        cause = f"over {draws:,} tries, {_CHAIN} steps end worse than usual at another rate than "
        cause += f"{_CHAIN} calls of one step"
        shown = {"expected": round(expected, 3), "actual": round(actual, 3)}
        trial.require(False, "metropolis", neighbourhood, cause, **shown)


def _compare(
    one: Callable[[], bool], other: Callable[[], bool], first: int = _FIRST
) -> tuple[float, float, float, int]:
    """How many standard deviations lie between two rates, the rates, and the draws of each."""
    draws = ones = others = 0
    while True:
        more = draws or first
        ones += sum(one() for _ in range(more))
        others += sum(other() for _ in range(more))
        draws += more
        pooled = (ones + others) / (2 * draws)
        gap = abs(ones - others) / (math.sqrt(2 * draws * pooled * (1 - pooled)) or 1.0)
        if not _SUSPECT < gap < _SURE or draws >= _MOST:
            return gap, ones / draws, others / draws, draws
