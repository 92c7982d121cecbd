"""Building solutions by the plain methods, under the laws that every build must keep."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from metaheur.engine.descent import Descent
from metaheur.engine.penalty import relax
from metaheur.engine.run import Run
from metaheur.interfaces.construction import Construction, Items
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.interfaces.part import offers
from metaheur.interfaces.rcl import Rule
from metaheur.testing.cases.trial import Abandoned, Trial
from metaheur.testing.violation import show

T = TypeVar("T")

DEAD_ENDS = "builds that came to a dead end"
_AFTER_A_DEAD_END = ("best", *["random"] * 8)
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
) -> int:
    """Add elements until none is left, or for so many `steps`; return how many."""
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
    return count


def finish(trial: Trial, construction: Construction, partial: Any) -> Any | None:
    """The solution, or None at a dead end."""
    return judge_built(trial, construction, construction.finish(trial.problem, partial))


def judge_built(trial: Trial, part: object, solution: Any, after: str = "finish") -> Any | None:
    if not trial.valid(solution):
        trial.notes[DEAD_ENDS] += 1
        return None
    trial.tally["construction-feasible"] += not trial.soft
    trial.cached(solution, part, after)
    return solution


def attempt(
    trial: Trial, construction: Construction, stream: int, picks: str, steps: float = math.inf
) -> tuple[Any, int]:
    """A partial, and how many elements were added: the same for the same arguments."""
    trial.trail.clear()
    partial = construction.start(trial.problem, trial.generator(100 + stream))
    return partial, extend(
        trial, construction, partial, picks, trial.generator(200 + stream), steps
    )


def build(
    trial: Trial, construction: Construction, stream: int = 0, picks: str | None = None
) -> Any:
    """A valid solution; the same one for the same `stream`. The trail starts again from it."""
    for turn, how in enumerate([picks or trial.script.picks, *_AFTER_A_DEAD_END]):
        partial, trial.added = attempt(trial, construction, stream + 1000 * turn, how)
        if (solution := finish(trial, construction, partial)) is not None:
            trial.trail[:] = [("start", show(solution))]
            return solution
    raise Abandoned(f"{type(construction).__name__} came to a dead end each time")


def good_solution(
    trial: Trial, construction: Construction, neighbourhoods: Sequence[Neighbourhood]
) -> Any:
    """The best of several descents: on a small instance most often an optimum.

    It is infeasible if the problem has a `violation`, and no descent got rid of that.
    """
    best = trial.run(100_000)
    small = trial.size <= _LARGE
    for stream, picks in enumerate(["best", *["random"] * 3 * small]):
        solution = build(trial, construction, stream, picks)
        for part in [*neighbourhoods] * (1 + small):
            run = trial.run(200 if small else 20)
            problem, descent = relaxed(trial, Descent([part]), run)
            descent.improve(problem, solution, run)
            cause = "a descent ended infeasible"
            trial.require(trial.valid(solution), "feasible-move", part, cause, result=solution)
            trial.cached(solution, part, "apply")
            if run.solved:
                best.offer(run.best)
        best.offer(solution)
    trial.trail.clear()
    return best.best if best.solved else solution


def relaxed(trial: Trial, part: T, run: Run) -> tuple[Any, T]:
    """The problem and a search or an algorithm as `solve` would run them: under a penalty."""
    problem, changed = relax(trial.problem, cast(Any, part), run)
    return problem, cast(T, changed)


def _pick(picks: str, costs: NDArray[np.float64], rng: np.random.Generator) -> int:
    if picks == "random":
        return int(rng.integers(len(costs)))
    if picks in ("best", "worst"):
        return int(costs.argmin() if picks == "best" else costs.argmax())
    return 0 if picks == "first" else len(costs) - 1
