from __future__ import annotations

from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from metaheur.interfaces.acceptance import Acceptance
from metaheur.testing.cases.driver import Options, explore, if_marked
from metaheur.testing.cases.instances import expect
from metaheur.testing.cases.report import Report
from metaheur.testing.cases.trial import Trial
from metaheur.testing.laws import probes
from metaheur.testing.laws.machine import compare
from metaheur.testing.violation import show

_FIRST_COSTS = (100.0, -100.0, 0.0, 1.0, 1e12, -1e12, 1e-9, -3.0)
_STEPS = 120
_DRAWS = 30


def check_acceptance(acceptance: Acceptance, **options: Unpack[Options]) -> Report:
    """Check an acceptance rule on made-up searches, with costs of both signs and of any size.

    The options and the result are those of `check_neighbourhood`.
    """
    __tracebackhide__ = True
    expect(acceptance, Acceptance)

    def laws(trial: Trial) -> None:
        costs = _costs(trial)
        trial.note("costs", show(costs[:8].tolist()) + " ...")
        first, second = (_answers(trial, acceptance, costs, False) for _ in "12")
        cause = "accepts answers otherwise from an equal generator and a new start"
        trial.require(first == second, "seeded", acceptance, cause)
        _answers(trial, acceptance, costs, True)
        _check_signs(trial, acceptance, abs(float(costs[0])) or 1.0)

    def machine(trial: Trial) -> None:
        compare(trial, acceptance, probes.accepting, acceptance, _costs(trial))

    return explore(laws, [acceptance], None, if_marked(machine, acceptance), **options)


def judge_answer(
    trial: Trial, acceptance: Acceptance, answer: Any, cost: float, record: float
) -> None:
    """`record` is the least cost before this trial's."""
    is_bool = isinstance(answer, bool | np.bool_)
    trial.require(is_bool, "acceptance", acceptance, "it is neither True nor False", actual=answer)
    if cost < record - 1e-6 * abs(record):
        cause = "it refused a new best"
        trial.require(answer, "acceptance", acceptance, cause, trial=cost, before=record)


def _costs(trial: Trial) -> NDArray[np.float64]:
    first = _FIRST_COSTS[sum(trial.script.walk) % len(_FIRST_COSTS)]
    rng = trial.generator(3)
    steps = rng.integers(-3, 4, _STEPS) * 10.0 ** rng.integers(-4, 0, _STEPS)
    return np.asarray(first + (abs(first) or 1.0) * np.concatenate([[0.0], steps.cumsum()]))


def _answers(
    trial: Trial, acceptance: Acceptance, costs: NDArray[np.float64], probing: bool
) -> list[bool]:
    current = record = float(costs[0])
    memory, rng, answers = acceptance.start(current), trial.generator(), []
    is_array = isinstance(memory, np.ndarray)
    trial.require(is_array, "acceptance", acceptance, "start gives no array", actual=memory)
    shared = np.shares_memory(memory, acceptance.start(current))
    trial.require(not shared, "stateless", acceptance, "start gives all searches one memory")
    for cost in costs[1:].tolist():
        best, state, before = min(record, cost), rng.bit_generator.state, memory.copy()
        answer = acceptance.accepts(cost, current, best, memory, rng)
        judge_answer(trial, acceptance, answer, cost, record)
        if probing and answer and cost > current:
            # In the same state and with the same luck, a smaller rise must pass too.
            twin = np.random.default_rng(0)
            twin.bit_generator.state, lower = state, (cost + current) / 2
            also = lower == current or acceptance.accepts(lower, current, best, before, twin)
            cause = "it takes a trial, and refuses a better one"
            shown = {"current": current, "taken": cost, "refused": lower}
            trial.require(also, "acceptance", acceptance, cause, **shown)
        answers.append(bool(answer))
        current, record = cost if answer else current, best
    return answers


def _check_signs(trial: Trial, acceptance: Acceptance, size: float) -> None:
    """The costs of a problem that maximises are negative, which turns a share of them round."""

    def taken(cost: float) -> int:
        rng, worse = trial.generator(), cost + size / 2
        return sum(
            bool(acceptance.accepts(worse, cost, cost, acceptance.start(cost), rng))
            for _ in range(_DRAWS)
        )

    cause = f"it always takes a rise of {size / 2:g} from {-size:g}, and never from {size:g}"
    trial.require((taken(-size), taken(size)) != (_DRAWS, 0), "acceptance", acceptance, cause)
