from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any, Unpack

import numpy as np

from metaheur.errors import first_line
from metaheur.interfaces.construction import Construction
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.interfaces.part import offers
from metaheur.interfaces.problem import Problem
from metaheur.testing.cases.driver import Options, explore, if_marked
from metaheur.testing.cases.instances import Problems, expect
from metaheur.testing.cases.report import Report
from metaheur.testing.cases.trial import Trial
from metaheur.testing.cases.values import content, encoded_content, overrides
from metaheur.testing.laws import probes
from metaheur.testing.laws.bounds import judge_bound
from metaheur.testing.laws.building import build, good_solution
from metaheur.testing.laws.machine import compare
from metaheur.testing.laws.moves import step, survey
from metaheur.testing.laws.neighbourhoods import check_everything, wander
from metaheur.testing.violation import show


def check_problem(
    construction: Construction,
    problems: Problems,
    *,
    neighbourhoods: Sequence[Neighbourhood] = (),
    **options: Unpack[Options],
) -> Report:
    """Check a problem's own methods: objective, copy, encode and decode, bound, distance, towards.

    With `neighbourhoods`, it also sees moved solutions and local optima. The other
    arguments and the result are those of `check_neighbourhood`.
    """
    __tracebackhide__ = True
    expect(construction, Construction)

    def laws(trial: Trial) -> None:
        problem = trial.problem
        solution = build(trial, construction)
        if neighbourhoods:
            wander(trial, neighbourhoods, solution)
        _check_solution(trial, solution)
        if neighbourhoods or offers(problem, "bound"):
            good = good_solution(trial, construction, neighbourhoods)
            trial.note("start", show(good))
            _check_solution(trial, good)
            if offers(problem, "bound") and (bound := problem.bound()) is not None:
                judge_bound(trial, problem, bound, good)
        if offers(problem, "distance_between"):
            guide = build(trial, construction, 1, "random")
            solution = build(trial, construction)
            trial.note("guide", show(guide))
            _check_distance(trial, solution, guide)
            if offers(problem, "towards"):
                _check_towards(trial, solution, guide)

    def machine(trial: Trial) -> None:
        compare(trial, trial.problem, probes.valuing, trial.problem, build(trial, construction))

    return explore(laws, [construction], problems, if_marked(machine, construction), **options)


def _check_solution(trial: Trial, solution: Any) -> None:
    problem, view = trial.problem, trial.view(solution)
    trial.alike(view, solution, "objective", problem, "a second call gives another answer")
    copy = problem.copy(solution)
    trial.alike(view, copy, "copy", problem, "the copy differs")
    trial.cached(copy, problem, "copy")
    if isinstance(solution, np.ndarray):
        shared = isinstance(copy, np.ndarray) and np.shares_memory(solution, copy)
    else:
        shared = copy is solution and isinstance(solution, list | set | dict | bytearray)
    trial.require(not shared, "copy", problem, "the copy is the original, or a view of it")

    # Workers get the problem and the solution in separate messages.
    arrived, returned = trial.pickled(problem, problem), trial.pickled(solution, problem)
    value = arrived.objective(returned)
    same, cause = trial.rounding.same(value, view.objective), "the objective changes"
    trial.require(same, "pickles", problem, cause, expected=view.objective, actual=value)

    if not problem.feasible(solution):  # It is never tidied, encoded or shown.
        asked = {"tidy": "tidy", "decode": "round-trip"}
        untried = [law for method, law in asked.items() if offers(problem, method)]
        trial.skip("no feasible solution was found", *untried)
        return
    if offers(problem, "tidy"):  # Only tidied solutions reach a result, and so are encoded.
        problem.tidy(copy)
        trial.alike(view, solution, "copy", problem, "tidying a copy changed the original")
        trial.require(problem.feasible(copy), "tidy", problem, "it is infeasible", result=copy)
        after = trial.cached(copy, problem, "tidy")
        sound = trial.sense * (after - view.objective) <= trial.rounding.slack
        trial.require(sound, "tidy", problem, "it is worse", before=view.objective, after=after)
        solution, view = copy, trial.view(copy)
    if offers(problem, "decode") or overrides(problem, Problem, "encode"):
        _check_round_trip(trial, solution)
    problem.describe()
    problem.summarise(solution)
    trial.alike(view, solution, "read-only", problem, "encode or summarise changed the solution")


def _check_round_trip(trial: Trial, solution: Any) -> None:
    problem, expected = trial.problem, trial.objective(solution)
    encoded = problem.encode(solution)
    try:
        text = json.dumps(encoded)
    except (TypeError, ValueError) as error:
        trial.fail("round-trip", problem, f"not JSON: {first_line(error)}", encoded=encoded)
    faults = list(problem.faults(json.loads(text)))
    trial.require(not faults, "round-trip", problem, "faults objects to it", faults=faults)
    if not offers(problem, "decode"):
        return
    decoded = problem.decode(json.loads(text))
    shown = {"encoded": encoded, "decoded": decoded}
    feasible = problem.feasible(decoded)
    trial.require(feasible, "round-trip", problem, "it comes back infeasible", **shown)
    actual = trial.cached(decoded, problem, "decode")
    same, cause = trial.rounding.same(actual, expected), "it comes back with another objective"
    trial.require(same, "round-trip", problem, cause, **shown, expected=expected, actual=actual)
    if content(problem, solution) is not None:  # Or else the default may have encoded a cache.
        same = encoded_content(problem.encode(decoded)) == encoded_content(encoded)
        trial.require(same, "round-trip", problem, "it comes back as another solution", **shown)


def _check_distance(trial: Trial, solution: Any, guide: Any) -> None:
    problem, view = trial.problem, trial.view(solution)
    none = problem.distance_between(solution, problem.copy(solution))
    trial.require(none == 0, "distance", problem, "to a copy it is not 0", actual=none)
    distance = problem.distance_between(solution, guide)
    equal = trial.rounding.same(view.objective, trial.objective(guide))
    sound = distance > 0 or (distance == 0 and equal)
    trial.require(sound, "distance", problem, "from the start to the guide", actual=distance)
    trial.alike(view, solution, "read-only", problem, "distance_between changed the solution")


def _check_towards(trial: Trial, solution: Any, guide: Any) -> None:
    problem, view = trial.problem, trial.view(guide)
    towards = problem.towards(guide)
    check_everything(trial, towards, solution)
    for choice in (0, *trial.script.walk):
        found = survey(trial, towards, solution, 12)
        if not (feasible := found.feasible):
            break
        before = problem.distance_between(solution, guide)
        step(trial, towards, solution, found.moves[feasible[choice % len(feasible)]])
        after = problem.distance_between(solution, guide)
        cause = f"the last move took the distance from {show(before)} to {show(after)}"
        trial.require(after < before, "towards", towards, cause)
    trial.alike(view, guide, "read-only", towards, "the guide was changed")
