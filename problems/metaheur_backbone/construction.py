from __future__ import annotations

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur import Construction, Items, Rule, Run, within
from metaheur.compiled import jit, kernel, select, stream
from metaheur_backbone.design import Design
from metaheur_backbone.kernels.allocating import allocate
from metaheur_backbone.problem import Backbone

Numbers = NDArray[np.int64]
_WORK = 2_000_000  # Demands times links, between two looks at the clock.


@jit
@attrs.frozen
class DemandAllocation(Construction):
    """Route the demands one by one, each at the least added cost; the larger score better.

    An element is a demand. It brings the opposite demand along, on the same paths.

    Attributes:
        blend: With modules, the share of a path's price that is the long-run rate of its links,
            and not what the demand adds just now. At 0, spare capacity draws long detours.
    """

    blend: float = attrs.field(default=0.5, validator=within(0, 1))

    def start(self, problem: Backbone, rng: np.random.Generator) -> Design:
        tables = problem._tables
        return Design(np.zeros_like(tables.draft), np.zeros((len(tables.links), 3)))

    def candidates(self, problem: Backbone, partial: Design) -> tuple[Numbers, NDArray[Any]]:
        waiting = _leaders(problem._tables.demands, partial.routes, False)
        return waiting, -_volumes(problem._tables.demands, waiting)

    def add(self, problem: Backbone, partial: Design, element: int) -> None:
        self._route(problem, partial, np.full(1, element, np.int64))

    def fill(self, problem: Backbone, partial: Design, rule: Rule, run: Run) -> None:
        numbers, scores = self.candidates(problem, partial)
        random, batch = stream(run.rng), max(1, _WORK // max(1, len(partial.load)))
        if rule.blind:
            numbers = run.rng.permutation(numbers)
        for start in range(0, len(numbers), batch):
            if start and run.solved and run.done():
                return
            if not rule.blind:
                _draw(rule, numbers[start:], scores[start:], batch, random)
            self._route(problem, partial, numbers[start : start + batch])

    def finish(self, problem: Backbone, partial: Design) -> Design:
        """Early demands did not know the later links: route all again over those, if it pays."""
        again = Design(np.zeros_like(partial.routes), np.zeros_like(partial.load))
        everyone = np.argsort(-_volumes(problem._tables.demands, np.arange(len(again.routes))))
        built = np.flatnonzero(partial.load[:, 2])
        allocate(problem._tables, again.routes, again.load, everyone, built, self._blend(problem))
        better = problem.cached_objective(again) < problem.cached_objective(partial)
        return again if better else partial

    def reopen(self, problem: Backbone, solution: Design) -> Design:
        return problem.copy(solution)

    def placed(self, problem: Backbone, partial: Design) -> Numbers:
        return _leaders(problem._tables.demands, partial.routes, True)

    def remove(self, problem: Backbone, partial: Design, elements: Items) -> None:
        numbers, none = np.array(list(elements), np.int64), np.zeros(0, np.int64)
        allocate(problem._tables, partial.routes, partial.load, numbers, none, -1.0)

    def related(self, problem: Backbone, partial: Design, rng: np.random.Generator) -> Numbers:
        """The demands on a random link."""
        built, placed = np.flatnonzero(partial.load[:, 2]), self.placed(problem, partial)
        if not len(built):
            return placed
        return _users(partial.routes, placed, built[rng.integers(len(built))])

    def _blend(self, problem: Backbone) -> float:
        return float(self.blend) if problem._tables.coupled else 1.0

    def _route(self, problem: Backbone, partial: Design, numbers: Numbers) -> None:
        none = np.zeros(0, np.int64)
        allocate(problem._tables, partial.routes, partial.load, numbers, none, self._blend(problem))


@kernel
def _leaders(demands: NDArray[Any], routes: NDArray[np.int32], placed: bool) -> Numbers:
    """The placed demands, or the waiting ones; of two twins, the first."""
    found, count = np.empty(len(demands), np.int64), 0
    for number in range(len(demands)):
        if (routes[number, 0, 0] > 0) == placed and not 0 <= demands[number].twin < number:
            found[count] = number
            count += 1
    return found[:count]


@kernel
def _volumes(demands: NDArray[Any], numbers: Numbers) -> NDArray[np.float64]:
    volumes = np.empty(len(numbers))
    for i in range(len(numbers)):
        demand = demands[numbers[i]]
        volumes[i] = demand.volume + (demands[demand.twin].volume if demand.twin >= 0 else 0.0)
    return volumes


@kernel
def _users(routes: NDArray[np.int32], numbers: Numbers, link: int) -> Numbers:
    found, count = np.empty(len(numbers), np.int64), 0
    for number in numbers:
        uses = False
        for path in range(routes.shape[1]):
            for at in range(1, routes[number, path, 0] + 1):
                uses |= routes[number, path, at] >> 1 == link
        found[count] = number
        count += uses
    return found[:count]


@kernel
def _draw(rule: Rule, numbers: Numbers, scores: NDArray[Any], count: int, random: Any) -> None:
    """Bring the next `count` choices of the rule to the front, and keep the rest in order."""
    for i in range(min(count, len(numbers))):
        at = i + select(rule, scores[i:], random)
        number, score = numbers[at], scores[at]
        for j in range(at, i, -1):
            numbers[j], scores[j] = numbers[j - 1], scores[j - 1]
        numbers[i], scores[i] = number, score
