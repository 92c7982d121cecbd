from __future__ import annotations

from typing import Literal

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur import Construction, Items, Rule, Run, one_of
from metaheur.compiled import stream
from metaheur_tnllp.constructions.allocation import Allocation
from metaheur_tnllp.design import Design
from metaheur_tnllp.kernels.allocating import ANY, SCORE_ONLY, allocate, mark_users, release
from metaheur_tnllp.kernels.cheapest import repair
from metaheur_tnllp.network import Network

_RANKS = ("none", "volume", "distance", "cost")
_NO_STREAM = np.zeros(1, np.uint64)


@attrs.frozen(kw_only=True)
class DemandAllocation(Construction):
    """Route the demands one by one, each on its cheapest path given the links so far.

    The construction of Mysłek (2002). A link costs the demand's volume times its unit cost, plus
    its fixed cost unless it is installed. An element is a demand's number. If a run's time ends
    during its first construction, only the demands that still lack any path get their own.

    Attributes:
        node_costs: Whether entering a site that is not yet installed adds its cost.
        rank: Which demands the RCL sees as best: `none` (all alike), by `volume` (the largest),
            by `distance` (the shortest) or by present `cost` (the cheapest).
        fold: Whether both directions between two nodes go as one. An element is then a pair.
    """

    node_costs: bool = False
    rank: Literal["none", "volume", "distance", "cost"] = attrs.field(
        default="none", validator=one_of(*_RANKS)
    )
    fold: bool = False

    def start(self, problem: Network, rng: np.random.Generator) -> Allocation:
        return Allocation(problem, self.fold)

    def candidates(
        self, problem: Network, partial: Allocation
    ) -> tuple[Items, NDArray[np.float64]]:
        while self.rank != "none" and partial.tallies.item()[1] < partial.waiting:
            self._allocate(problem, partial, SCORE_ONLY, None, _NO_STREAM)
        return partial.queue[: partial.waiting].copy(), partial.scores[: partial.waiting].copy()

    def add(self, problem: Network, partial: Allocation, element: int) -> None:
        (place,) = np.flatnonzero(partial.queue[: partial.waiting] == element)
        self._allocate(problem, partial, int(place), None, _NO_STREAM)

    def fill(self, problem: Network, partial: Allocation, rule: Rule, run: Run) -> None:
        blind = rule.blind or (self.rank == "none" and not rule.size and not rule.bias)
        choice = None if blind else Rule(float(rule.alpha), int(rule.size), float(rule.bias))
        randomness = stream(run.rng)
        self._allocate(problem, partial, ANY, choice, randomness)
        while partial.waiting and not run.done():
            self._allocate(problem, partial, ANY, choice, randomness)
        if partial.waiting and not run.solved:
            repair(problem.workspace, partial.installed, np.arange(len(problem.pairs)), np.zeros(0))
            partial.tallies["waiting"] = 0

    def finish(self, problem: Network, partial: Allocation) -> Design:
        return Design(partial.installed.copy())

    def reopen(self, problem: Network, solution: Design) -> Allocation:
        return Allocation.of(problem, self.fold, solution)

    def placed(self, problem: Network, partial: Allocation) -> Items:
        return np.flatnonzero(partial.demands["length"])

    def remove(self, problem: Network, partial: Allocation, elements: Items) -> None:
        arrays = (partial.installed, partial.users, partial.demands, partial.queue, partial.pool)
        release(*arrays, partial.tallies, np.array(elements, np.int64))

    def related(self, problem: Network, partial: Allocation, rng: np.random.Generator) -> Items:
        """The demands on a random link or, one time in four, through the site at its end."""
        (installed,) = partial.installed.nonzero()
        links, marks = np.zeros_like(partial.installed), np.zeros(len(partial.demands), np.bool_)
        if len(installed):
            link = installed[int(rng.random() * len(installed))]
            links[link] = True
            if rng.random() < 0.25:
                links[installed] = (problem.ends[installed] == problem.ends[link, 1]).any(axis=1)
            mark_users(partial.demands, partial.pool, links, marks)
        return marks.nonzero()[0]

    def _allocate(
        self,
        problem: Network,
        partial: Allocation,
        place: int,
        rule: Rule | None,
        randomness: NDArray[np.uint64],
    ) -> None:
        partial.make_room(len(problem.ids))
        allocate(
            *(problem.workspace, partial.installed, partial.users, partial.demands, partial.queue),
            *(partial.scores, partial.pool, partial.tallies),
            _RANKS.index(self.rank),
            int(self.node_costs),
            place,
            rule,
            randomness,
        )
