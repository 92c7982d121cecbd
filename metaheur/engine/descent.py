from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, Literal

import attrs
import numpy as np

from metaheur.engine.audit import PERIOD, audit, refuse_infinite_gain
from metaheur.engine.construct import next_stride
from metaheur.engine.run import Run
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.interfaces.part import as_tuple, offers, one_of
from metaheur.interfaces.problem import Problem, sense
from metaheur.interfaces.search import Search
from metaheur.numbers import tolerance


@attrs.frozen
class Descent(Search):
    """Make improving moves until there is none, on each neighbourhood's fastest tier.

    Attributes:
        neighbourhoods: Cheap ones first, as a rule.
        improvement: Take the `first` improving move found, or the `best` of a neighbourhood.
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

    def improve(self, problem: Problem[Any], solution: Any, run: Run) -> Any:
        count, restart = len(self.neighbourhoods), self.order == "restart"
        size = abs(problem.cached_objective(solution))
        index = exhausted = gains = 0
        audited = math.inf
        while exhausted < count and not run.done():
            neighbourhood = self.neighbourhoods[index]
            most = 1 if restart and index else math.inf
            gain = self._descend(problem, solution, neighbourhood, run, size, most)
            size = max(size, gain)
            if gain and not (gains := gains + 1) % PERIOD:
                audited = audit(problem, solution, audited, *self.neighbourhoods)
            if gain and most == 1:
                index = exhausted = 0
                continue
            exhausted = 1 if gain and (self.repeat or restart) else exhausted + 1
            index = (index + 1) % count
        return solution

    def _descend(
        self,
        problem: Problem[Any],
        solution: Any,
        neighbourhood: Neighbourhood,
        run: Run,
        size: float,
        most: float,
    ) -> float:
        """Make at `most` so many moves from an objective of about `size`; return the gain."""
        first = self.improvement == "first"
        if first and offers(neighbourhood, "sweep"):
            gain = -sense(problem) * neighbourhood.sweep(problem, solution, run)
            return gain if gain > 0 else 0.0
        steps = _steps_by_deltas if offers(neighbourhood, "deltas") else _plain_steps
        return steps(problem, solution, neighbourhood, run, size, most, first)


def _steps_by_deltas(
    problem: Problem[Any],
    solution: Any,
    neighbourhood: Neighbourhood,
    run: Run,
    size: float,
    most: float,
    first: bool,
) -> float:
    gain, made, audited = 0.0, 0, math.inf
    while made < most and not run.done():
        moves, deltas = neighbourhood.deltas(problem, solution)
        costs = sense(problem) * np.asarray(deltas, dtype=np.float64)
        (improving,) = (costs < -tolerance(size + gain)).nonzero()
        if not len(improving):
            break
        index = int(improving[0 if first else costs[improving].argmin()])
        if costs[index] == -math.inf:
            refuse_infinite_gain(problem, solution, neighbourhood)
        neighbourhood.apply(problem, solution, moves[index])
        gain -= float(costs[index])
        if not (made := made + 1) % PERIOD:
            audited = audit(problem, solution, audited, neighbourhood)
    return gain


def _plain_steps(
    problem: Problem[Any],
    solution: Any,
    neighbourhood: Neighbourhood,
    run: Run,
    size: float,
    most: float,
    first: bool,
) -> float:
    delta, maximise = neighbourhood.delta, problem.maximise
    countdown, began = run._strides.get(type(neighbourhood), 1), run.seconds
    gain, made, audited = 0.0, 0, math.inf
    noise = tolerance(size)
    while made < most:
        chosen, least = None, -noise
        for move in neighbourhood.moves(problem, solution):
            cost = -delta(problem, solution, move) if maximise else delta(problem, solution, move)
            countdown -= 1
            if not countdown:
                if run.done():
                    return gain
                countdown, began = next_stride(run, neighbourhood, began)
            if cost < least:
                chosen, least = move, cost
                if first:
                    break
        if chosen is None:
            break
        if least == -math.inf:
            refuse_infinite_gain(problem, solution, neighbourhood)
        neighbourhood.apply(problem, solution, chosen)
        gain -= least
        if gain > size:  # The objective has outgrown the size that rounding was judged by.
            size, noise = 2 * gain, tolerance(2 * gain)
        if not (made := made + 1) % PERIOD:
            audited = audit(problem, solution, audited, neighbourhood)
    return gain
