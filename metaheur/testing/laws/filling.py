"""The laws of `fill`. It draws in its own way, so it is held to what the plain tier could build."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaheur.engine.run import Run
from metaheur.interfaces.construction import Construction
from metaheur.interfaces.rcl import Rule
from metaheur.testing.cases.trial import Trial
from metaheur.testing.cases.values import holds_generator
from metaheur.testing.laws.building import candidates, extend, finish

RULES = (Rule(), Rule(size=1), Rule(alpha=0.0), Rule(alpha=0.4), Rule(size=2), Rule(bias=1.0))
_MOST_STEPS = 300


def fill(trial: Trial, construction: Construction, partial: Any, rule: Rule, stream: int) -> Any:
    run = Run(trial.problem, seed=trial.script.seed + stream)
    construction.fill(trial.problem, partial, rule, run)
    left, _ = candidates(trial, construction, partial)
    trial.require(not len(left), "fill", construction, "it left candidates", elements=left)
    return finish(trial, construction, partial)


def check_fill(trial: Trial, construction: Construction) -> None:
    turn = trial.script.seed + len(trial.script.walk)
    for rule in (Rule(size=1), Rule(), RULES[2 + turn % (len(RULES) - 2)]):
        _check_rule(trial, construction, rule)


def _check_rule(trial: Trial, construction: Construction, rule: Rule) -> None:
    def begin() -> Any:
        trial.trail[:] = [("rule", repr(rule))]
        partial = construction.start(trial.problem, trial.generator())
        steps = len(trial.script.walk) // 2
        extend(trial, construction, partial, trial.script.picks, trial.generator(2), steps)
        return partial

    def filled(stream: int) -> Any:
        return fill(trial, construction, begin(), rule, stream)

    def objective(stream: int) -> float:
        return _value(trial, filled(stream))

    view = trial.view(filled(0))
    cause = "fill gives another solution from an equal generator"
    trial.alike(view, filled(0), "seeded", construction, cause)
    if holds_generator(begin()):
        return
    ends = _plain_ends(trial, construction, begin, rule)
    if ends is None:
        return
    expected = sorted({objective for objective, _ in ends})
    for stream in range(4 if len(ends) > 1 else 1):
        actual = objective(stream)
        known = any(trial.rounding.same(actual, one) for one in expected)
        cause = "no sequence of picks that the rule allows ends at this objective"
        trial.require(known, "fill", construction, cause, expected=expected, actual=actual)
    chance = sum(chance for one, chance in ends if trial.rounding.same(one, view.objective))
    if rule.blind and chance <= 0.7:
        varies = any(objective(stream) != view.objective for stream in range(1, 70))
        cause = "it always ends at the same objective, though the rule is uniform"
        trial.require(varies, "fill", construction, cause, expected=expected, actual=view.objective)


def _value(trial: Trial, solution: Any) -> float:
    return np.inf if solution is None else trial.objective(solution)


def _plain_ends(
    trial: Trial, construction: Construction, begin: Any, rule: Rule
) -> list[tuple[float, float]] | None:
    """The objective and the chance of every build under `rule`; None if there are too many.

    A partial need not be copyable, so each branch is built from the start.
    """
    ends, steps = [], 0
    branches: list[list[int]] = [[]]
    while branches:
        path, partial, chance, depth = branches.pop(), begin(), 1.0, 0
        while len((offer := candidates(trial, construction, partial))[0]):
            allowed = _allowed(offer[1], rule, trial.rounding.slack)
            if depth == len(path):
                branches += [[*path, index] for index in allowed[1:]]
                path.append(allowed[0])
            steps += 1
            if steps + len(branches) * depth > _MOST_STEPS:
                return None
            construction.add(trial.problem, partial, offer[0][path[depth]])
            chance, depth = chance / len(allowed), depth + 1
        ends.append((_value(trial, finish(trial, construction, partial)), chance))
    return ends


def _allowed(costs: NDArray[np.float64], rule: Rule, slack: float) -> list[int]:
    """What `rule` may pick, were ties and rounding to fall either way."""
    limit = alpha_limit(costs, rule.alpha)
    if 0 < rule.size < len(costs):
        limit = min(limit, float(np.sort(costs)[rule.size - 1]))
    return np.flatnonzero(costs <= limit + slack).tolist()


def alpha_limit(costs: NDArray[np.float64], alpha: float) -> float:
    """The highest cost within `alpha` of the range of the finite costs."""
    low = float(costs.min())
    if alpha >= 1:
        return np.inf
    return low + alpha * (float(costs[costs < np.inf].max()) - low) if np.isfinite(low) else low
