"""Repairs for any construction."""

from __future__ import annotations

import math
from typing import Any

import attrs
import numpy as np

from metaheur import RCL, Construction, Greedy, Repair, Run, construct, sense, within
from metaheur.compiled import jit


@jit
@attrs.frozen
class GreedyRepair(Repair):
    """Adds the candidate that an RCL chooses, until none is left.

    Attributes:
        rcl: By default, it chooses the best.
    """

    rcl: RCL = Greedy()

    def repair(self, problem: Any, construction: Construction, partial: Any, run: Run) -> Any:
        return construct(problem, construction, self.rcl, run, partial)


@jit
@attrs.frozen
class RegretRepair(Repair):
    """Adds first the item that would lose most by waiting (Ropke and Pisinger, 2006).

    Candidates that are tuples with the same first entry are ways to add one item, as in
    `(job, position)`. Among items of equal regret, the one with the best candidate goes first, so
    where candidates are plain numbers this is the greedy repair.

    Attributes:
        depth: The regret is the sum of the losses from an item's best way to its next best ones,
            this many in all. An item with fewer ways goes first.
    """

    depth: int = attrs.field(default=2, validator=within(2, 100, whole=True))

    def repair(self, problem: Any, construction: Construction, partial: Any, run: Run) -> Any:
        while not (run.done() and run.solved):
            elements, scores = construction.candidates(problem, partial)
            if not len(elements):
                return construction.finish(problem, partial)
            costs = sense(problem) * np.asarray(scores, dtype=np.float64)
            construction.add(problem, partial, elements[self._choose(elements, costs)])
        return None

    def _choose(self, elements: Any, costs: Any) -> int:
        rows = {hash(_item(elements[0])): 0}
        ways = np.empty((len(costs), self.depth))  # Each item's least costs, in order.
        firsts = np.empty(len(costs), np.int64)
        ways[0], firsts[0] = math.inf, 0
        for index in range(len(costs)):
            item, cost = hash(_item(elements[index])), costs[index]
            if item not in rows:
                ways[len(rows)], firsts[len(rows)] = math.inf, index
                rows[item] = len(rows)
            row = rows[item]
            if cost < ways[row, 0]:
                firsts[row] = index
            for rank in range(self.depth):
                if cost < ways[row, rank]:
                    ways[row, rank], cost = cost, ways[row, rank]
        chosen, most = 0, -1.0
        for row in range(len(rows)):
            regret = 0.0
            for rank in range(1, self.depth):
                regret += ways[row, rank] - ways[row, 0] if ways[row, 0] < math.inf else 0.0
            if regret > most or (regret == most and ways[row, 0] < ways[chosen, 0]):
                chosen, most = row, regret
        return int(firsts[chosen])


def _item(element: Any) -> Any:
    return element[0] if isinstance(element, tuple | np.ndarray) else element
