"""Ruins for any construction that has `reopen`, `placed` and `remove`."""

from __future__ import annotations

import math
from typing import Any

import attrs
import numpy as np

from metaheur import Construction, Ruin, Run, sense, within
from metaheur.compiled import jit


@jit
@attrs.frozen
class RandomRuin(Ruin):
    """Takes out elements drawn at random."""

    def ruin(
        self, problem: Any, construction: Construction, solution: Any, count: int, run: Run
    ) -> Any:
        partial = construction.reopen(problem, solution)
        placed = construction.placed(problem, partial)
        drawn = run.rng.permutation(len(placed))[:count]
        construction.remove(problem, partial, [placed[index] for index in drawn])
        return partial


@jit
@attrs.frozen
class ContiguousRuin(Ruin):
    """Takes out elements that follow each other in `placed`: a stretch of a sequence, say."""

    def ruin(
        self, problem: Any, construction: Construction, solution: Any, count: int, run: Run
    ) -> Any:
        partial = construction.reopen(problem, solution)
        placed = construction.placed(problem, partial)
        count = min(count, len(placed))
        first = int(run.rng.integers(len(placed) - count + 1))
        construction.remove(problem, partial, [placed[first + step] for step in range(count)])
        return partial


@jit
@attrs.frozen
class RelatedRuin(Ruin):
    """Takes out groups that the construction calls `related`, until enough are out (Shaw, 1998)."""

    def ruin(
        self, problem: Any, construction: Construction, solution: Any, count: int, run: Run
    ) -> Any:
        partial = construction.reopen(problem, solution)
        while count > 0:
            group = construction.related(problem, partial, run.rng)
            if not len(group):
                break
            going = [group[index] for index in range(min(count, len(group)))]
            construction.remove(problem, partial, going)
            count -= len(going)
        return partial


@jit
@attrs.frozen
class WorstRuin(Ruin):
    """Takes out the elements that cost most where they are (Ropke and Pisinger, 2006).

    An element's cost is its score as a candidate once it alone is out; where it is not among the
    candidates as it was, the best score among them. That takes a trial, so it draws a sample.

    Attributes:
        sample: How many elements are tried for each one that goes.
    """

    sample: float = attrs.field(default=2.0, validator=within(1))

    def ruin(
        self, problem: Any, construction: Construction, solution: Any, count: int, run: Run
    ) -> Any:
        partial = construction.reopen(problem, solution)
        placed = construction.placed(problem, partial)
        drawn = run.rng.permutation(len(placed))[: int(count * self.sample)]
        costs = np.zeros(len(drawn))
        for place in range(len(drawn)):
            if not run.done() or not run.solved:
                costs[place] = _cost(problem, construction, solution, placed[drawn[place]])
        going = [placed[drawn[_take_largest(costs)]] for _ in range(min(count, len(drawn)))]
        construction.remove(problem, partial, going)
        return partial


def _cost(problem: Any, construction: Construction, solution: Any, element: Any) -> float:
    partial = construction.reopen(problem, solution)
    construction.remove(problem, partial, [element])
    elements, scores = construction.candidates(problem, partial)
    costs = sense(problem) * np.asarray(scores, dtype=np.float64)
    for index in range(len(elements)):
        if _same(elements[index], element):
            return float(costs[index])
    return float(costs.min()) if len(elements) else math.inf


def _same(one: Any, other: Any) -> bool:
    if not isinstance(one, tuple | np.ndarray) and not isinstance(other, tuple | np.ndarray):
        return bool(one == other)
    if not isinstance(one, tuple | np.ndarray) or not isinstance(other, tuple | np.ndarray):
        return False
    return len(one) == len(other) and all(one[index] == other[index] for index in range(len(one)))


def _take_largest(costs: Any) -> int:
    largest = -1
    for index in range(len(costs)):
        if not math.isnan(costs[index]) and (largest < 0 or costs[index] > costs[largest]):
            largest = index
    costs[largest] = math.nan
    return largest
