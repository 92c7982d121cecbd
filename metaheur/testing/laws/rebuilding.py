"""The laws of ruins and repairs."""

from __future__ import annotations

import copy
from collections.abc import Callable
from typing import Any, Unpack

from metaheur.engine.run import Run
from metaheur.errors import ConfigError
from metaheur.interfaces.construction import Construction
from metaheur.interfaces.part import offers, require
from metaheur.interfaces.repair import Repair
from metaheur.interfaces.ruin import Ruin
from metaheur.testing.cases.attempts import Unfit
from metaheur.testing.cases.driver import Options, explore, if_marked
from metaheur.testing.cases.instances import Problems, expect
from metaheur.testing.cases.report import Report
from metaheur.testing.cases.trial import Trial
from metaheur.testing.cases.values import key
from metaheur.testing.laws import probes
from metaheur.testing.laws.building import build, candidates, extend, finish, judge_built
from metaheur.testing.laws.machine import compare_choices
from metaheur.testing.laws.removal import remove_some

_REMOVAL = "reopen", "placed", "remove"
_PATIENCE = 10**9
_MANY = 5  # Placed elements, from which on a count must make a difference.
_TRIES = 30


def check_ruin(
    ruin: Ruin, construction: Construction, problems: Problems, **options: Unpack[Options]
) -> Report:
    """Check that a ruin leaves its solution alone, and gives a partial that can be completed.

    The other arguments and the result are those of `check_neighbourhood`.
    """
    __tracebackhide__ = True
    expect(ruin, Ruin)
    expect(construction, Construction)
    try:
        require(construction, *_REMOVAL, by="a ruin")
    except ConfigError as error:
        raise Unfit(error) from None

    def laws(trial: Trial) -> None:
        problem, solution = trial.problem, build(trial, construction)
        view = trial.view(solution)
        whole = len(construction.placed(problem, construction.reopen(problem, solution)))

        def ruined(count: int, stream: int = 0) -> tuple[Any, list[Any]]:
            trial.trail[1:] = [("count", str(count))]
            partial = ruin.ruin(
                problem, construction, solution, count, trial.run(_PATIENCE, stream)
            )
            trial.alike(view, solution, "read-only", ruin, "ruin changed the solution")
            trial.require(partial is not None, "ruin", ruin, "it returned no partial")
            return partial, [key(one) for one in construction.placed(problem, partial)]

        # A search may ask for more than there is.
        count = 1 + sum(trial.script.walk) % (min(whole, 30) + 2)
        (partial, first), (_, second) = ruined(count), ruined(count)
        cause = "ruin takes out other elements with an equal generator"
        trial.require(first == second, "seeded", ruin, cause, first=first, second=second)
        extend(trial, construction, partial, trial.script.picks, trial.rng)
        judge_built(trial, ruin, construction.finish(problem, partial), "ruin")
        cause = "ruin gives a partial that shares something with the solution"
        trial.alike(view, solution, "read-only", ruin, cause)
        _check_count(trial, ruin, whole, lambda *how: whole - len(ruined(*how)[1]))

    def machine(trial: Trial) -> None:
        arguments = ruin, construction, build(trial, construction), 1 + trial.script.seed % 4
        compare_choices(trial, ruin, probes.ruining, trial.problem, *arguments)

    marked = if_marked(machine, ruin, construction)
    return explore(laws, [ruin, construction], problems, marked, **options)


def _check_count(trial: Trial, ruin: Ruin, whole: int, taken: Callable[[int, int], int]) -> None:
    """A ruin may miss its count by far, as one of whole routes does; but not in these ways."""
    if whole:
        some = any(taken(min(whole, 30), stream) > 0 for stream in range(_TRIES))
        trial.require(some, "ruin", ruin, f"it never takes any of {whole} elements out")
    if whole >= _MANY:
        most = any(taken(min(whole, 30), stream) > 1 for stream in range(_TRIES))
        trial.require(most, "ruin", ruin, f"it never takes more than one of {whole} elements out")
        few = any(taken(1, stream) < whole for stream in range(_TRIES))
        trial.require(few, "ruin", ruin, f"it always takes all {whole} elements out")


def check_repair(
    repair: Repair, construction: Construction, problems: Problems, **options: Unpack[Options]
) -> Report:
    """Check that a repair completes and finishes a partial, and gives up only when its run ends.

    The other arguments and the result are those of `check_neighbourhood`.
    """
    __tracebackhide__ = True
    expect(repair, Repair)
    expect(construction, Construction)

    def laws(trial: Trial) -> None:
        problem, solution = trial.problem, build(trial, construction)

        def repaired(questions: int) -> Any:
            del trial.trail[1:]
            if all(offers(construction, name) for name in _REMOVAL):
                partial = construction.reopen(problem, solution)
                count = 1 + sum(trial.script.walk) % 6
                remove_some(trial, construction, partial, count, trial.generator(3))
            else:
                partial = construction.start(problem, trial.generator())
            (run := trial.run(questions)).offer(solution)
            return _judge_repair(trial, repair, construction, partial, run)

        first = trial.view(repaired(_PATIENCE))
        cause = "repair gives another solution with an equal generator"
        trial.alike(first, repaired(_PATIENCE), "seeded", repair, cause)
        repaired(len(trial.script.walk) % 3)

    def machine(trial: Trial) -> None:
        compare_choices(trial, repair, probes.repairing, trial.problem, repair, construction)

    marked = if_marked(machine, repair, construction)
    return explore(laws, [repair, construction], problems, marked, **options)


def _judge_repair(
    trial: Trial, repair: Repair, construction: Construction, partial: Any, run: Run
) -> Any:
    finished: list[Any] = []

    def require_complete(given: Any) -> None:
        left, _ = candidates(trial, construction, given)
        trial.require(not len(left), "repair", repair, "it left candidates", elements=left)

    def watched_finish(given: Any) -> Any:
        require_complete(given)
        finished.append(construction.finish(trial.problem, given))
        return finished[-1]

    spy, cls = copy.copy(construction), type(construction)
    body = {"__slots__": (), "finish": lambda self, problem, given: watched_finish(given)}
    object.__setattr__(spy, "__class__", type(cls.__name__, (cls,), body))
    result = repair.repair(trial.problem, spy, partial, run)
    if result is None:
        excused = run.done() or any(not trial.valid(one) for one in finished)
        trial.require(excused, "repair", repair, "it returned None, though the run was not done")
        return None
    if result is partial and not finished:
        require_complete(partial)
        closed = finish(trial, construction, partial)
        same = closed is None or type(closed) is type(result)
        trial.require(same, "repair", repair, "it returned the partial, not what finish gives")
    return judge_built(trial, repair, result, "repair")
