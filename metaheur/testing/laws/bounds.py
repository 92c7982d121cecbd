from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any, Unpack

from metaheur.interfaces.bound import Bound
from metaheur.interfaces.construction import Construction
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.testing.cases.driver import Options, explore
from metaheur.testing.cases.instances import Problems, expect
from metaheur.testing.cases.report import Report
from metaheur.testing.cases.trial import Trial
from metaheur.testing.laws.building import build, good_solution

_MOST_STEPS = 100


def check_bound(
    bound: Bound,
    construction: Construction,
    problems: Problems,
    *,
    neighbourhoods: Sequence[Neighbourhood] = (),
    **options: Unpack[Options],
) -> Report:
    """Check that none of a bound's first 100 steps passes the best solution to be found.

    The bound is shown a poor solution only, so that it cannot hide behind a good one. With
    `neighbourhoods` the kit finds better ones to hold it to. The other arguments and the result
    are those of `check_neighbourhood`.
    """
    __tracebackhide__ = True
    expect(bound, Bound)
    expect(construction, Construction)

    def laws(trial: Trial) -> None:
        good = good_solution(trial, construction, neighbourhoods)
        run = trial.run(100_000)
        if not (run.offer(build(trial, construction)) or run.offer(good)):
            trial.skip("no feasible solution was found", "bound")
            return
        shown, view = run.best, trial.view(run.best)
        for value in itertools.islice(bound.steps(trial.problem, run), _MOST_STEPS):
            judge_bound(trial, bound, value, good)
            run.prove(value)
            if run.done():
                break
        if run.bound is not None:
            judge_bound(trial, bound, run.bound, good)
            judge_bound(trial, bound, run.bound, run.best)
        trial.alike(view, shown, "read-only", bound, "it changed the run's best solution")

    return explore(laws, [bound, construction], problems, **options)


def judge_bound(trial: Trial, part: object, value: float, solution: Any) -> None:
    if not trial.problem.feasible(solution):
        trial.skip("no feasible solution was found", "bound")
        return
    objective = trial.objective(solution)
    sound = trial.sense * (value - objective) <= trial.rounding.slack
    shown = {"bound": value, "objective": objective, "solution": solution}
    trial.require(sound, "bound", part, "this solution beats it", **shown)
