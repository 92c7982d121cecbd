from __future__ import annotations

import math
from typing import Unpack

from metaheur.interfaces.construction import Construction
from metaheur.interfaces.part import offers
from metaheur.testing.cases.attempts import Unfit
from metaheur.testing.cases.driver import Options, explore, if_marked
from metaheur.testing.cases.instances import Problems, expect
from metaheur.testing.cases.report import Report
from metaheur.testing.cases.trial import Abandoned, Trial
from metaheur.testing.laws import probes
from metaheur.testing.laws.building import attempt, build, extend, finish
from metaheur.testing.laws.filling import check_fill
from metaheur.testing.laws.machine import compare
from metaheur.testing.laws.removal import check_removal

_HOPELESS = 10  # Cases without one solution, if no others have any to speak of.


def check_construction(
    construction: Construction, problems: Problems, **options: Unpack[Options]
) -> Report:
    """Check that a construction ends whatever is picked, and its optional methods.

    It may come to a dead end, but not every time, and not by overfilling a feasible solution.

    The other arguments and the result are those of `check_neighbourhood`.
    """
    __tracebackhide__ = True
    expect(construction, Construction)

    stuck: list[Trial] = []
    ends: list[int] = []  # How many elements each solution has.

    def laws(trial: Trial) -> None:
        _check_end(trial, construction)
        try:
            solution = build(trial, construction)
        except Abandoned:
            stuck.append(trial)
            raise
        ends.append(trial.added)
        view = trial.view(solution)
        other = construction.start(trial.problem, trial.generator())
        extend(trial, construction, other, "random", trial.generator(2), steps=2)
        cause = "starting another solution changed this one"
        trial.alike(view, solution, "fresh-start", construction, cause)
        cause = "the same picks and an equal generator give another solution"
        trial.alike(view, build(trial, construction), "seeded", construction, cause)
        if offers(construction, "fill"):
            check_fill(trial, construction)
        if offers(construction, "placed") and offers(construction, "remove"):
            check_removal(trial, construction)

    def machine(trial: Trial) -> None:
        compare(trial, construction, probes.building, trial.problem, construction)

    def require_an_end() -> None:
        if len(stuck) >= _HOPELESS and max(ends, default=0) < 2:
            cause = f"it came to a dead end in every try of {len(stuck)} cases"
            smallest = min(stuck, key=lambda trial: trial.size)
            smallest.require(False, "construction-feasible", construction, cause)

    try:
        report = explore(
            laws, [construction], problems, if_marked(machine, construction), **options
        )
    except Unfit:
        require_an_end()
        raise
    require_an_end()
    return report


def _check_end(trial: Trial, construction: Construction) -> None:
    """Tell a dead end from a candidate that does not fit.

    An unfinished partial may pass `feasible` too, but it then has yet to pay for what it lacks.
    So an element is blamed only if it made a feasible solution better, and infeasible.
    """
    problem, picks = trial.problem, trial.script.picks
    partial, count = attempt(trial, construction, 0, picks)
    trail, solution = list(trial.trail), construction.finish(problem, partial)
    if solution is None or trial.valid(solution):
        return
    for steps in range(count - 1, max(-1, count - 4), -1):
        try:
            earlier = finish(trial, construction, attempt(trial, construction, 0, picks, steps)[0])
            if earlier is None:
                continue
            gain = trial.sense * (trial.objective(earlier) - trial.objective(solution))
        except Exception:  # Nothing is promised of an unfinished partial.
            return
        trial.trail[:] = trail
        cause = f"it was feasible after {steps} elements, and went on to add one that does not fit"
        sound = not trial.rounding.slack < gain < math.inf
        trial.require(sound, "construction-feasible", construction, cause, solution=solution)
        return
