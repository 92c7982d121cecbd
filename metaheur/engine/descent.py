from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import islice
from typing import Any, Literal

import attrs
import numpy as np

from metaheur.compiled.marking import jit
from metaheur.engine.audit import PERIOD, audit, refuse_infinite_gain
from metaheur.engine.limits import NEVER
from metaheur.engine.run import Run
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.interfaces.part import as_tuple, offers, one_of
from metaheur.interfaces.problem import Problem, sense
from metaheur.interfaces.search import Search
from metaheur.numbers import tolerance


@jit
@attrs.frozen
class Descent(Search):
    """Make improving moves until there is none, on each neighbourhood's fastest tier.

    Attributes:
        neighbourhoods: Cheap ones first, as a rule.
        improvement: Take the `first` improving move found, or the `best` of a neighbourhood.
            A scan for the first goes on from the place of the last gain.
        order: In `sequence`, each neighbourhood is exhausted before the next. With `restart`,
            each gain leads back to the first: variable neighbourhood descent. A compiled sweep
            counts as one gain.
        repeat: Whether a sequence is gone through again until none of it gains.
    """

    neighbourhoods: Sequence[Neighbourhood] = attrs.field(converter=as_tuple)
    improvement: Literal["first", "best"] = attrs.field(
        default="first", kw_only=True, validator=one_of("first", "best")
    )
    order: Literal["sequence", "restart"] = attrs.field(
        default="sequence", kw_only=True, validator=one_of("sequence", "restart")
    )
    repeat: bool = attrs.field(default=True, kw_only=True)

    counts = True

    def improve(self, problem: Problem[Any], solution: Any, run: Run) -> Any:
        count = len(self.neighbourhoods)
        first, restart = self.improvement == "first", self.order == "restart"
        size = abs(float(problem.cached_objective(solution)))
        run.count()
        index = exhausted = gains = 0
        audited = math.inf
        while exhausted < count and not run.done():
            neighbourhood = self.neighbourhoods[index]
            most = 1 if restart and index else NEVER
            gain = _descend(problem, solution, neighbourhood, size, most, first, run)
            size = _size(problem, solution, size, gain, run)
            if gain and not (gains := gains + 1) % PERIOD:
                audited = audit(problem, solution, neighbourhood, run, audited, gain / PERIOD)
                if math.isnan(audited):
                    break
            if gain and most == 1:
                index = exhausted = 0
                continue
            exhausted = 1 if gain and (self.repeat or restart) else exhausted + 1
            index = (index + 1) % count
        return solution


def _size(problem: Problem[Any], solution: Any, size: float, gain: float, run: Run) -> float:
    """What rounding is judged by. After a huge gain it is read afresh, or it would hide others."""
    if gain < size / 2 or not gain:
        return size + gain
    run.count()
    return abs(float(problem.cached_objective(solution)))


def _descend(
    problem: Problem[Any],
    solution: Any,
    neighbourhood: Neighbourhood,
    size: float,
    most: int,
    first: bool,
    run: Run,
) -> float:
    """Make at `most` so many moves from an objective of about `size`; return the gain."""
    if offers(neighbourhood, "sweep") and first and run.evaluations_left == math.inf:
        before = run.evaluations
        gain = -sense(problem) * float(neighbourhood.sweep(problem, solution, run))
        if run.evaluations == before:
            run.count(None)
        return gain if gain > 0 else 0.0
    return _steps(problem, solution, neighbourhood, size, most, first, run)


@jit
def _steps(
    problem: Problem[Any],
    solution: Any,
    neighbourhood: Neighbourhood,
    size: float,
    most: int,
    first: bool,
    run: Run,
) -> float:
    gain, audited = 0.0, math.inf
    made, begin, end = 0, 0, NEVER
    while made < most and not run.done():
        below = -tolerance(size)
        move, cost, place = _scan(problem, solution, neighbourhood, below, first, begin, end, run)
        if move is None:
            if not begin or offers(neighbourhood, "deltas"):
                break
            begin, end = 0, begin
            continue
        if cost == -math.inf:
            refuse_infinite_gain(problem, solution, neighbourhood)
        neighbourhood.apply(problem, solution, move)
        gain, size = gain - cost, _size(problem, solution, size, -cost, run)
        begin, end = place + 1 if first else 0, NEVER
        if not (made := made + 1) % PERIOD:
            audited = audit(problem, solution, neighbourhood, run, audited, -cost)
            if math.isnan(audited):
                return 0.0
    return gain


def _scan(
    problem: Problem[Any],
    solution: Any,
    neighbourhood: Neighbourhood,
    below: float,
    first: bool,
    begin: int,
    end: int,
    run: Run,
) -> tuple[Any, float, int]:
    """The first or the best move that costs less than `below`, its cost, and its place.

    Only the places from `begin` to `end` are priced, unless the `deltas` tier prices all at once.
    """
    if offers(neighbourhood, "deltas"):
        moves, deltas = neighbourhood.deltas(problem, solution)
        costs = sense(problem) * np.asarray(deltas, dtype=np.float64)
        run.count(len(costs))
        (places,) = (costs < below).nonzero()
        if not len(places):
            return None, below, -1
        place = places[(places >= begin).argmax() if first else costs[places].argmin()]
        return moves[place], float(costs[place]), int(place)
    delta, maximise = neighbourhood.delta, problem.maximise
    chosen, least, priced = None, below, 0
    for move in islice(neighbourhood.moves(problem, solution), begin, end):
        cost = -delta(problem, solution, move) if maximise else delta(problem, solution, move)
        priced += 1
        if cost < least:
            chosen, least = move, float(cost)
            if first:
                break
        if run.done():
            break
    run.count(priced)
    return chosen, least, begin + priced - 1
