"""The laws of the parts that are made of other parts: searches and whole algorithms."""

from __future__ import annotations

import pickle
import random
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Unpack

import numpy as np

from metaheur.engine.audit import no_solution
from metaheur.engine.descent import Descent
from metaheur.engine.run import Run, workings
from metaheur.interfaces.algorithm import Algorithm
from metaheur.interfaces.construction import Construction
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.interfaces.part import walk
from metaheur.interfaces.search import Search
from metaheur.terminations.iterations import Iterations
from metaheur.terminations.seconds import Seconds
from metaheur.testing.cases.driver import Options, explore, if_marked
from metaheur.testing.cases.instances import Problems, expect
from metaheur.testing.cases.report import Report
from metaheur.testing.cases.trial import Patience, Trial
from metaheur.testing.cases.values import is_whole
from metaheur.testing.laws.bounds import judge_bound
from metaheur.testing.laws.building import build, good_solution, relaxed
from metaheur.testing.laws.machine import in_machine_code
from metaheur.testing.violation import show

_QUESTIONS, _QUESTIONS_TO_DESCEND, _QUESTIONS_TO_END = 60, 1000, 6000


def check_search(
    search: Search, construction: Construction, problems: Problems, **options: Unpack[Options]
) -> Report:
    """Check that a search returns a sound solution, no worse, also when its run ends early.

    The other arguments and the result are those of `check_neighbourhood`.
    """
    __tracebackhide__ = True
    expect(search, Search)
    expect(construction, Construction)

    def laws(trial: Trial) -> None:
        run = _short_run(trial, _QUESTIONS if trial.script.seed % 3 else len(trial.script.walk))
        problem, running = relaxed(trial, search, run)
        for stream in range(2):  # A search that remembers has nothing to go on the first time.
            solution = build(trial, construction, stream, "random" if stream else None)
            solution = _improve(trial, search, solution, run, problem, running)
        # Any walk gains on a built solution. One that loses its best shows at a local optimum.
        near = {type(part): part for part in walk(search) if isinstance(part, Neighbourhood)}
        if near and not trial.soft:
            descent = Descent(list(near.values())[:2])
            with suppress(NotImplementedError):  # The search may only sample its neighbourhood.
                solution = descent.improve(problem, solution, trial.run(_QUESTIONS_TO_DESCEND))
            if trial.valid(solution):
                trial.trail[:] = [("start", show(solution))]
                _improve(trial, search, solution, _short_run(trial, _QUESTIONS), problem, running)

    def machine(trial: Trial) -> None:
        def improve(run: Run) -> float:
            solution = build(trial, construction)
            problem, running = relaxed(trial, search, run)
            return trial.objective(_improve(trial, search, solution, run, problem, running))

        _compare(trial, search, improve)

    marked = if_marked(machine, search, construction)
    return explore(_seeded(laws, search), [search, construction], problems, marked, **options)


def check_algorithm(
    algorithm: Algorithm, construction: Construction, problems: Problems, **options: Unpack[Options]
) -> Report:
    """Check the solution and the bound of short runs; `construction` builds rivals to the bound.

    The other arguments and the result are those of `check_neighbourhood`.
    """
    __tracebackhide__ = True
    expect(algorithm, Algorithm)
    expect(construction, Construction)

    def laws(trial: Trial) -> None:
        run = _short_run(trial, _QUESTIONS)
        problem, running = relaxed(trial, algorithm, run)
        running.run(problem, run)
        _check_best(trial, algorithm, run)
        if run.bound is not None:
            judge_bound(trial, algorithm, run.bound, good_solution(trial, construction, ()))

    def machine(trial: Trial) -> None:
        def solve(run: Run) -> float:
            problem, running = relaxed(trial, algorithm, run)
            running.run(problem, run)
            return run.objective

        _compare(trial, algorithm, solve)

    marked = if_marked(machine, construction)
    return explore(_seeded(laws, algorithm), [algorithm, construction], problems, marked, **options)


def _improve(
    trial: Trial, search: Search, solution: Any, run: Run, problem: Any, running: Search
) -> Any:
    """`problem` and `running` are the trial's problem and `search`, under any penalty."""
    before = trial.objective(solution)
    run.offer(solution)
    result = running.improve(problem, solution, run)
    trial.require(not (fault := no_solution(result, solution)), "no-worse", search, fault)
    judge_search(trial, search, before, result)
    _check_best(trial, search, run)
    return result


def _seeded(laws: Callable[[Trial], None], part: object) -> Callable[[Trial], None]:
    """A part may use a global generator that it seeds from the run's: that ends alike each time."""

    def shared() -> bytes:
        return pickle.dumps((np.random.get_state(), random.getstate()))

    def case(trial: Trial) -> None:
        before = shared()
        laws(trial)
        if (after := shared()) != before:
            laws(trial)
        cause = "it, or a part that it uses, draws from np.random or random; use run.rng"
        trial.require(shared() == after, "seeded", part, cause)

    return case


def _compare(trial: Trial, part: object, work: Callable[[Run], float]) -> None:
    """Runs both ways must be sound; and the same, if neither rounding nor a limit tells."""
    plain = _short_run(trial, _QUESTIONS if trial.large else _QUESTIONS_TO_END)
    expected = work(plain)
    whole = not isinstance(workings(plain).limits.reason, Patience)
    limit = Iterations(2) | Seconds(10 if whole else 0.02)
    run = Run(trial.problem, limit, seed=trial.script.seed)
    actual = in_machine_code(trial, part, run, lambda: work(run))
    _check_best(trial, part, run)
    if not workings(run).remarks.compiled:
        return
    if not whole or isinstance(workings(run).limits.reason, Seconds):
        trial.skip("its runs were sound, and too long to compare", "compiled")
    elif not is_whole(trial.problem):
        trial.skip("its runs were sound, but rounding may sway their choices", "compiled")
    else:
        same, cause = trial.rounding.same(expected, actual), "the same seed ends elsewhere"
        trial.require(same, "compiled", part, cause, plain=expected, compiled=actual)


def judge_search(trial: Trial, search: Search, before: float, result: Any) -> None:
    cause = "it returned no feasible solution"
    trial.require(trial.valid(result), "no-worse", search, cause, result=result)
    after = trial.cached(result, search, "improve")
    # Under a penalty whose weight moves, a search may trade the objective for the violation.
    sound = trial.soft or trial.sense * (after - before) <= trial.rounding.slack
    trial.require(sound, "no-worse", search, "it is worse", before=before, after=after)


def _short_run(trial: Trial, questions: int) -> Run:
    return Run(trial.problem, Iterations(2) | Patience(questions), seed=trial.script.seed)


def _check_best(trial: Trial, part: object, run: Run) -> None:
    if run.solved:
        actual = trial.view(run.best).objective
        same, cause = trial.rounding.same(actual, run.objective), "it changed run.best"
        trial.require(same, "read-only", part, cause, expected=run.objective, actual=actual)
        if run.bound is not None:
            judge_bound(trial, part, run.bound, run.best)
