"""The law `compiled`: machine code gives the answers that the same source gives as plain Python.

Plain Python always goes first. It checks the bounds of arrays, which machine code does not.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from metaheur.compiled.marking import jit
from metaheur.engine.run import Run, workings
from metaheur.errors import ConfigError
from metaheur.interfaces.problem import Problem
from metaheur.testing.cases.modes import compiling
from metaheur.testing.cases.trial import Trial
from metaheur.testing.cases.values import is_whole
from metaheur.testing.laws.probes import METHODS, VIOLATION, blank

T = TypeVar("T")


@jit
class _Nothing(Problem[Any]):
    """For the run of a part that knows no problem."""

    def objective(self, solution: Any) -> float:
        return 0.0


def compare(trial: Trial, part: object, probe: Callable[..., None], *arguments: Any) -> None:
    """Call one of the `probes` both ways, with `arguments` and then a tape and a run."""
    problem = _Nothing() if trial.problem is None else trial.problem
    plain, fast = blank(), blank()
    probe(*arguments, plain, Run(problem, seed=trial.script.seed))
    run = Run(problem, seed=trial.script.seed)
    in_machine_code(trial, part, run, lambda: probe(*arguments, fast, run))
    if not workings(run).remarks.compiled:
        return
    trial.rounding.see(float(np.abs(plain[:, 1]).max(where=np.isfinite(plain[:, 1]), initial=0)))
    for row in range(1, int(max(plain[0, 0], fast[0, 0])) + 1):
        (code, expected), (other, actual) = plain[row].tolist(), fast[row].tolist()
        same = code == other and trial.rounding.same(expected, actual, steps=100)
        method = METHODS[int(code)]
        owner = problem if code <= VIOLATION and row <= VIOLATION + 1 else part
        cause = f"{method} gives another answer compiled, or what it reads was changed otherwise"
        trial.require(same, "compiled", owner, cause, plain=expected, compiled=actual)


def compare_choices(
    trial: Trial, part: object, probe: Callable[..., None], *arguments: Any
) -> None:
    """`compare`, for a part whose choices rounding may sway."""
    if is_whole(trial.problem):
        compare(trial, part, probe, *arguments)
    else:
        trial.skip("rounding may sway its choices; give instances of whole numbers", "compiled")


def in_machine_code(trial: Trial, part: object, run: Run, call: Callable[[], T]) -> T:
    """What `call` returns with `@jit` switched on. The run's remarks tell whether it was."""
    try:
        with compiling(True):
            result = call()
    except ConfigError as error:
        trial.fail("compiled", part, str(error))
    if not workings(run).remarks.compiled:
        trial.skip(
            workings(run).remarks.plain[0]
            if workings(run).remarks.plain
            else "it is not marked with @jit",
            "compiled",
        )
    return result
