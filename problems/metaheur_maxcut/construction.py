from __future__ import annotations

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur import Construction, Items, Rule, Run, within
from metaheur.compiled import jit, stream
from metaheur_maxcut.cut import Cut
from metaheur_maxcut.kernels.placing import Placing, place, place_many, take_out
from metaheur_maxcut.problem import MaxCut

_SCORES_PER_CALL = 4_000_000


@jit
@attrs.frozen
class PlaceNodes(Construction):
    """Place the nodes one by one, each on the side where it cuts more.

    An element is a node. Its score is how much more it cuts on its better side than on the other,
    so the clearest choices come first (SG3 of Kahruman, Kolotoglu, Butenko and Hicks, 2007).

    Attributes:
        cluster: The most nodes that ruin-and-recreate takes out together, around a random one.
    """

    cluster: int = attrs.field(default=30, kw_only=True, validator=within(1, whole=True))

    def start(self, problem: MaxCut, rng: np.random.Generator) -> Placing:
        size = problem.size
        sides = (rng.random(size) < 0.5).astype(np.int8)
        order = np.arange(size, dtype=np.int64)
        return Placing(sides, np.zeros(size), order, order.copy(), np.zeros(size), np.array([size]))

    def candidates(self, problem: MaxCut, partial: Placing) -> tuple[Items, NDArray[np.float64]]:
        nodes = partial.order[: partial.waiting[0]].copy()
        return nodes, np.abs(partial.pull[nodes])

    def add(self, problem: MaxCut, partial: Placing, element: int) -> None:
        place(problem._graph, partial, element)

    def finish(self, problem: MaxCut, partial: Placing) -> Cut:
        return problem._cut(partial.sides)

    def fill(self, problem: MaxCut, partial: Placing, rule: Rule, run: Run) -> None:
        randomness = stream(run.rng)
        while waiting := int(partial.waiting[0]):
            count = waiting if rule.blind else 1 + _SCORES_PER_CALL // waiting
            place_many(problem._graph, partial, rule, count, randomness)
            if count < waiting and run.done():
                rule = Rule()  # Out of time: finish without reading the scores.

    def reopen(self, problem: MaxCut, solution: Cut) -> Placing:
        order = np.arange(problem.size, dtype=np.int64)
        pull = np.where(solution.sides, -solution.gains, solution.gains)
        return Placing(
            solution.sides.copy(), pull, order, order.copy(), np.copysign(pull, -1), np.array([0])
        )

    def placed(self, problem: MaxCut, partial: Placing) -> Items:
        return partial.order[partial.waiting[0] :].copy()

    def remove(self, problem: MaxCut, partial: Placing, elements: Items) -> None:
        take_out(problem._graph, partial, np.asarray(elements, dtype=np.int64))

    def related(self, problem: MaxCut, partial: Placing, rng: np.random.Generator) -> Items:
        """Placed nodes around a random one, breadth first."""
        waiting = int(partial.waiting[0])
        first, neighbour, _ = problem._graph
        size = int(rng.integers(min(2, self.cluster), self.cluster + 1))
        seed = waiting + int(rng.random() * (problem.size - waiting))
        nodes = [int(node) for node in partial.order[seed : seed + 1]]
        for node in nodes:
            for other in rng.permutation(neighbour[first[node] : first[node + 1]]):
                if len(nodes) == size:
                    return nodes
                if partial.position[other] >= waiting and int(other) not in nodes:
                    nodes.append(int(other))
        return nodes
