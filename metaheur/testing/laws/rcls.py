from __future__ import annotations

import math
from numbers import Integral
from typing import Unpack

import numpy as np
from numpy.typing import NDArray

from metaheur.interfaces.part import offers
from metaheur.interfaces.rcl import RCL, Rule
from metaheur.testing.cases.driver import Options, explore, if_marked
from metaheur.testing.cases.instances import expect
from metaheur.testing.cases.report import Report
from metaheur.testing.cases.trial import Trial
from metaheur.testing.laws import probes
from metaheur.testing.laws.filling import alpha_limit
from metaheur.testing.laws.machine import compare
from metaheur.testing.violation import show

_DRAWS = 400
_MARGIN = math.sqrt(math.log(2e10) / (2 * _DRAWS))  # Hoeffding: passed once in 1e10 by chance.
_COSTS = (0.0, 1.0, 2.0, 3.0, 7.0, 10.0, -1.0, -5.0, 0.1, 0.25, 1e-9, 100.0, 1e12, -1e12)


def check_rcl(rcl: RCL, *, infinite: bool = False, **options: Unpack[Options]) -> Report:
    """Check an RCL on lists of costs with ties, huge values or one candidate.

    With `infinite`, costs may be infinite too, as some constructions' scores are. The options
    and the result are those of `check_neighbourhood`.
    """
    __tracebackhide__ = True
    expect(rcl, RCL)
    values = (*_COSTS, math.inf, math.inf, -math.inf) if infinite else _COSTS

    def drawn_costs(trial: Trial) -> NDArray[np.float64]:
        costs = np.array([values[choice % len(values)] for choice in trial.script.walk or [0]])
        trial.note("costs", show(costs.tolist()))
        return costs

    def laws(trial: Trial) -> None:
        costs = drawn_costs(trial)
        _check_picks(trial, rcl, costs)
        drawn = [rcl.draw(trial.generator(stream)) for stream in range(len(costs))]
        if drawn[0] is not rcl:
            _check_picks(trial, drawn[0], costs)
        if offers(rcl, "learn"):
            trial.note("learned", "from these costs")
            wiser = rcl.learn(list(zip(drawn, costs.tolist(), strict=True)))
            _check_picks(trial, trial.pickled(wiser, rcl), costs)

    def machine(trial: Trial) -> None:
        compare(trial, rcl, probes.selecting, rcl, drawn_costs(trial))

    return explore(laws, [rcl], None, if_marked(machine, rcl), **options)


def chances(rule: Rule, costs: NDArray[np.float64]) -> NDArray[np.float64]:
    """The probability with which `rule` picks each candidate."""
    kept = int(np.count_nonzero(costs <= alpha_limit(costs, rule.alpha)))
    ranked = np.argsort(costs, kind="stable")[: min(kept, rule.size or kept)]
    weights = np.zeros(len(costs))
    weights[ranked] = np.arange(1.0, len(ranked) + 1) ** -rule.bias
    return np.asarray(weights / weights.sum())


def _check_picks(trial: Trial, rcl: RCL, costs: NDArray[np.float64]) -> None:
    def picks(count: int) -> list[int]:
        rng, given, found = trial.generator(), costs.copy(), []
        for _ in range(count):
            index = rcl.select(given, rng)
            valid = isinstance(index, Integral) and 0 <= index < len(costs)
            trial.require(valid, "valid-index", rcl, "it is no candidate's index", actual=index)
            trial.require((given == costs).all(), "valid-index", rcl, "it changed the costs")
            found.append(int(index))
        return found

    first, second = picks(12), picks(12)
    cause = "select picks otherwise from an equal generator"
    trial.require(first == second, "seeded", rcl, cause, first=first, second=second)
    if offers(rcl, "rule") and len(costs) > 1:
        rule = rcl.rule()
        expected = chances(rule, costs)
        if 0 < rule.alpha < 1:  # A cost at the very limit may round to either side.
            nearby = [rule._replace(alpha=rule.alpha + shift) for shift in (-1e-9, 1e-9)]
            if any((chances(other, costs) != expected).any() for other in nearby):
                return
        actual = np.bincount(picks(_DRAWS), minlength=len(costs)) / _DRAWS
        agree = not actual[expected == 0].any() and np.abs(actual - expected).max() < _MARGIN
        cause = f"the shares of {_DRAWS} picks do not fit {rule}"
        trial.require(agree, "rule", rcl, cause, expected=expected.round(3), actual=actual)
