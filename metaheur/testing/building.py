"""Building solutions by the plain methods, under the laws that every build must keep."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaheur.engine.descent import Descent
from metaheur.engine.run import Run
from metaheur.interfaces.construction import Construction, Items
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.interfaces.part import offers
from metaheur.interfaces.rcl import Rule
from metaheur.testing.trial import Trial
from metaheur.testing.violation import show

_SHOWN = 40
_LARGE = 5000  # Beyond this size of instance, a fast tier finishes what the plain one has begun.


def candidates(
    trial: Trial, construction: Construction, partial: Any
) -> tuple[Items, NDArray[np.float64]]:
    """The elements on offer, with their scores as costs."""
    elements, scores = construction.candidates(trial.problem, partial)
    indexed = hasattr(elements, "__len__") and hasattr(elements, "__getitem__")
    if not indexed and (not hasattr(elements, "__len__") or len(elements)):
        trial.fail("scores", construction, "the elements must be a sequence", elements=elements)
    if not len(elements):
        return elements, np.empty(0)
    costs = trial.sense * np.asarray(scores, dtype=np.float64)
    sound = costs.shape == (len(elements),) and not np.isnan(costs).any()
    cause = f"{len(elements)} elements have these scores"
    trial.require(sound, "scores", construction, cause, scores=scores)
    return elements, costs


def extend(
    trial: Trial,
    construction: Construction,
    partial: Any,
    picks: str,
    rng: np.random.Generator,
    steps: float = math.inf,
) -> None:
    """Add elements until none is left, or for so many `steps`."""
    added: list[str] = []
    count = 0
    trial.note("added", "nothing")
    while count < steps:
        elements, costs = candidates(trial, construction, partial)
        if not len(elements):
            break
        if count == _SHOWN and trial.size > _LARGE and offers(construction, "fill"):
            run = Run(trial.problem, seed=int(rng.integers(2**32)))
            construction.fill(trial.problem, partial, Rule(size=int(picks == "best")), run)
            break
        if count >= 10_000 and count >= 10 * trial.size:
            cause = f"there are still candidates after {count:,} steps"
            trial.fail("construction-ends", construction, cause, elements=elements)
        element = elements[_pick(picks, costs, rng)]
        count += 1
        if count <= _SHOWN:
            added.append(show(element, 60) if count < _SHOWN else "...")
            trial.trail[-1] = ("added", ", ".join(added))
        construction.add(trial.problem, partial, element)
    trial.tally["construction-ends"] += 1


def finish(trial: Trial, construction: Construction, partial: Any) -> Any:
    solution = construction.finish(trial.problem, partial)
    feasible = solution is not None and trial.problem.feasible(solution)
    cause = "the finished solution is not feasible"
    trial.require(feasible, "construction-feasible", construction, cause, solution=solution)
    trial.cached(solution, construction, "finish")
    return solution


def build(
    trial: Trial, construction: Construction, stream: int = 0, picks: str | None = None
) -> Any:
    """A feasible solution; the same one for the same `stream`. The trail starts again from it."""
    trial.trail.clear()
    partial = construction.start(trial.problem, trial.generator(100 + stream))
    extend(trial, construction, partial, picks or trial.script.picks, trial.generator(200 + stream))
    solution = finish(trial, construction, partial)
    trial.trail[:] = [("start", show(solution))]
    return solution


def good_solution(
    trial: Trial, construction: Construction, neighbourhoods: Sequence[Neighbourhood]
) -> Any:
    """The best of several descents: on a small instance most often an optimum."""
    run = trial.run(100_000)
    small = trial.size <= _LARGE
    for stream, picks in enumerate(["best", *["random"] * 3 * small]):
        solution = build(trial, construction, stream, picks)
        for part in [*neighbourhoods] * (1 + small):
            Descent([part]).improve(trial.problem, solution, trial.run(200 if small else 20))
            feasible, cause = trial.problem.feasible(solution), "a descent ended infeasible"
            trial.require(feasible, "feasible-move", part, cause, result=solution)
            trial.cached(solution, part, "a descent")
        run.offer(solution)
    trial.trail.clear()
    return run.best if run.solved else solution


def _pick(picks: str, costs: NDArray[np.float64], rng: np.random.Generator) -> int:
    if picks == "random":
        return int(rng.integers(len(costs)))
    if picks in ("best", "worst"):
        return int(costs.argmin() if picks == "best" else costs.argmax())
    return 0 if picks == "first" else len(costs) - 1
