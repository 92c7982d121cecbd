"""The laws of a construction that can take elements out again."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np

from metaheur.interfaces.construction import Construction, Items
from metaheur.interfaces.part import offers
from metaheur.testing.cases.trial import Trial
from metaheur.testing.cases.values import holds_generator, key
from metaheur.testing.laws.building import build, candidates, extend, finish
from metaheur.testing.laws.filling import RULES, fill
from metaheur.testing.violation import show


def check_removal(trial: Trial, construction: Construction) -> None:
    problem, picks = trial.problem, trial.script.picks
    if offers(construction, "reopen"):
        _check_reopen(trial, construction)

    trial.trail.clear()
    rng = trial.generator()
    partial = construction.start(problem, rng)
    is_random = rng.random() != trial.generator().random() or holds_generator(partial)
    fresh = _scores(trial, construction, partial)
    for choice in trial.script.walk:
        extend(trial, construction, partial, picks, trial.rng, steps=1 + choice % 4)
        remove_some(trial, construction, partial, 1 + choice % 2, trial.rng)
    extend(trial, construction, partial, picks, trial.rng)
    _remove(trial, construction, partial, list(construction.placed(problem, partial)))
    emptied = _scores(trial, construction, partial)
    empty = not len(construction.placed(problem, partial))
    if empty and not is_random and _places_what_it_adds(trial, construction):
        for element in fresh.keys() & emptied.keys():
            same = trial.rounding.same(fresh[element], emptied[element], steps=1000)
            cause = f"with all taken out, the score of {show(element)} is not that of a new start"
            shown = {"expected": fresh[element], "actual": emptied[element]}
            trial.require(same, "remove", construction, cause, **shown)
    extend(trial, construction, partial, picks, trial.rng)
    finish(trial, construction, partial)


def _places_what_it_adds(trial: Trial, construction: Construction) -> bool:
    """Whether a candidate names what it places, and so means the same in every empty partial.

    In iterated greedy it does not: it is a position, for whichever job waits first.
    """
    problem = trial.problem
    elements, _ = candidates(trial, construction, construction.start(problem, trial.generator()))
    for index in range(min(len(elements), 8)):
        partial = construction.start(problem, trial.generator())
        construction.add(problem, partial, elements[index])
        if key(list(construction.placed(problem, partial))) != (key(elements[index]),):
            return False
    return len(elements) > 1


def _check_reopen(trial: Trial, construction: Construction) -> None:
    problem, solution = trial.problem, build(trial, construction)
    view = trial.view(solution)
    partial = construction.reopen(problem, solution)
    left, _ = candidates(trial, construction, partial)
    trial.require(not len(left), "reopen", construction, "it is not complete", elements=left)
    if (again := finish(trial, construction, partial)) is None:
        trial.fail("reopen", construction, "finished again, it is infeasible")
    closed = trial.objective(again)
    sound = trial.sense * (closed - view.objective) <= trial.rounding.slack
    sound = sound or trial.breach(again) < view.violation
    cause = "finished again, it is worse"
    trial.require(sound, "reopen", construction, cause, expected=view.objective, actual=closed)

    for choice in (0, *trial.script.walk[:2]):
        trial.trail[1:] = [("reopened", "the start")]
        partial = construction.reopen(problem, solution)
        if choice % 2:
            remove_some(trial, construction, partial, 1 + choice % 5, trial.rng)
        else:
            _remove(trial, construction, partial, _related(trial, construction, partial))
        cause = "changing the partial changed the solution"
        trial.alike(view, solution, "reopen", construction, cause)
        if offers(construction, "fill") and choice % 3 == 0:
            fill(trial, construction, partial, RULES[trial.script.seed % len(RULES)], choice)
        else:
            extend(trial, construction, partial, trial.script.picks, trial.rng)
            finish(trial, construction, partial)
        trial.alike(view, solution, "reopen", construction, cause)


def _related(trial: Trial, construction: Construction, partial: Any) -> Items:
    placed = Counter(map(key, construction.placed(trial.problem, partial)))
    if not placed:
        return []
    first = list(map(key, construction.related(trial.problem, partial, trial.generator())))
    related = construction.related(trial.problem, partial, trial.generator())
    cause = "some are not placed, or come twice"
    shown = {"placed": list(placed), "related": first}
    trial.require(Counter(first) <= placed, "related", construction, cause, **shown)
    same, cause = first == list(map(key, related)), "related differs for an equal generator"
    trial.require(same, "seeded", construction, cause, first=first, second=related)
    return related


def remove_some(
    trial: Trial, construction: Construction, partial: Any, count: int, rng: np.random.Generator
) -> None:
    placed = construction.placed(trial.problem, partial)
    chosen = rng.permutation(len(placed))[:count].tolist()
    _remove(trial, construction, partial, [placed[index] for index in chosen])


def _remove(trial: Trial, construction: Construction, partial: Any, elements: Items) -> None:
    if not len(elements):
        return
    trial.note("removed", show(elements, 300))
    most = len(construction.placed(trial.problem, partial)) - len(elements)
    construction.remove(trial.problem, partial, elements)
    placed = construction.placed(trial.problem, partial)
    cause = f"at most {most} elements should be left"
    trial.require(len(placed) <= most, "remove", construction, cause, placed=placed)


def _scores(trial: Trial, construction: Construction, partial: Any) -> dict[Any, float]:
    elements, costs = candidates(trial, construction, partial)
    keys = [key(element) for element in elements]
    counts, scores = Counter(keys), (trial.sense * costs).tolist()
    return {one: score for one, score in zip(keys, scores, strict=True) if counts[one] == 1}
