from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur import (
    RCL,
    Acceptance,
    ConfigError,
    Construction,
    Problem,
    Repair,
    Ruin,
    Run,
    Search,
    as_tuple,
    require,
    within,
)
from metaheur.compiled import jit
from metaheur_search.acceptances import Metropolis
from metaheur_search.ranges import check_range
from metaheur_search.repairs import GreedyRepair, RegretRepair
from metaheur_search.ruins import ContiguousRuin, RandomRuin, RelatedRuin, WorstRuin
from metaheur_search.walking import BEST, BETTER, REJECTED, begin, improved

_LEAST_WEIGHT = 0.02  # Of the greatest, so that no operator is ever given up.


def _as_repairs(given: Iterable[Repair | RCL]) -> tuple[Repair, ...]:
    return tuple(GreedyRepair(each) if isinstance(each, RCL) else each for each in given)


@jit
@attrs.frozen
class AdaptiveLargeNeighbourhoodSearch(Search):
    """Ruin a solution and repair it, with operators drawn by how well they have done.

    The method of Ropke and Pisinger (2006). The result's `operators` tell how often each was used,
    and how often it led to a better solution than the current one.

    Attributes:
        construction: It needs `reopen`, `placed` and `remove`.
        ruins: Each step draws one.
        repairs: Each step draws one. An RCL stands for the greedy repair with that RCL.
        search: Improves the first solution and each repaired one.
        acceptance: Whether the walk goes on from a step's result.
        size: The least and the most elements that a ruin is asked to take out. By default from 2
            to a fifth of those placed, but at least 4 and at most 30.
        rewards: What a step earns for a new best, a better solution, and an accepted other one.
        segment: The steps between two updates of the weights.
        reaction: The share of a weight that an update replaces by the operator's mean reward.
        patience: The search returns after so many steps in a row without a new best.
    """

    construction: Construction
    ruins: Sequence[Ruin] = attrs.field(
        default=(RandomRuin(), WorstRuin(), RelatedRuin(), ContiguousRuin()), converter=as_tuple
    )
    repairs: Sequence[Repair | RCL] = attrs.field(
        default=(GreedyRepair(), RegretRepair()), converter=_as_repairs
    )
    search: Search | None = attrs.field(default=None, kw_only=True)
    acceptance: Acceptance = attrs.field(default=Metropolis(), kw_only=True)
    size: tuple[int, int] | None = attrs.field(
        default=None,
        kw_only=True,
        converter=attrs.converters.optional(as_tuple),
        validator=attrs.validators.optional(check_range),
    )
    rewards: tuple[float, float, float] = attrs.field(
        default=(33.0, 13.0, 4.0),
        kw_only=True,
        converter=as_tuple,
        validator=attrs.validators.deep_iterable(within(0)),
    )
    segment: int = attrs.field(default=100, kw_only=True, validator=within(1, 10**9, whole=True))
    reaction: float = attrs.field(default=0.1, kw_only=True, validator=within(0, 1))
    patience: int = attrs.field(default=5000, kw_only=True, validator=within(1, 2**62, whole=True))

    counts = True

    def __attrs_post_init__(self) -> None:
        if not self.ruins or not self.repairs:
            raise ConfigError("adaptive large neighbourhood search needs a ruin and a repair")
        if len(self.rewards) != 3:
            raise ConfigError(f"rewards must be three numbers, not {list(self.rewards)!r:.60}")

    def check_needs(self, problem: Problem[Any]) -> None:
        require(self.construction, "reopen", "placed", "remove", by="alns")

    def improve(self, problem: Problem[Any], solution: Any, run: Run) -> Any:
        construction, rng = self.construction, run.rng
        walk = begin(problem, improved(problem, solution, self.search, run), self.acceptance, run)
        least, most = self._size(problem, walk.current)
        ruins, repairs = _wheel(len(self.ruins)), _wheel(len(self.repairs))
        step = idle = 0
        while idle < self.patience and not run.done():
            ruin: Ruin = self.ruins[ruins.draw(rng)]
            repair: Any = self.repairs[repairs.draw(rng)]
            count = int(rng.integers(least, most + 1))
            partial = ruin.ruin(problem, construction, walk.current, count, run)
            trial = repair.repair(problem, construction, partial, run)
            outcome, before = REJECTED, walk.cost
            if trial is not None and problem.feasible(trial):
                polished = improved(problem, trial, self.search, run)
                outcome = walk.consider(problem, polished, self.acceptance, run)
            else:
                run.count()
            reward = float(self.rewards[BEST - outcome]) if walk.cost != before and outcome else 0.0
            ruins.earn(reward)
            repairs.earn(reward)
            run.tally(ruin, outcome >= BETTER)
            run.tally(repair, outcome >= BETTER)
            step, idle = step + 1, 0 if outcome == BEST else idle + 1
            if not step % self.segment:
                ruins.update(self.reaction)
                repairs.update(self.reaction)
        return walk.best

    def _size(self, problem: Problem[Any], solution: Any) -> tuple[int, int]:
        if self.size is not None:
            return self.size
        construction = self.construction
        placed = len(construction.placed(problem, construction.reopen(problem, solution)))
        return 2, max(4, min(30, placed // 5))


@attrs.define
class _Wheel:
    """A roulette wheel, and what each operator has earned since its weights were last updated."""

    weights: NDArray[np.float64]
    earned: NDArray[np.float64]
    uses: NDArray[np.float64]
    last: int = 0

    def draw(self, rng: np.random.Generator) -> int:
        total = 0.0
        for weight in self.weights:
            total += weight
        left, self.last = rng.random() * total, 0
        while self.last < len(self.weights) - 1 and left >= self.weights[self.last]:
            left -= self.weights[self.last]
            self.last += 1
        return self.last

    def earn(self, reward: float) -> None:
        self.earned[self.last] += reward
        self.uses[self.last] += 1

    def update(self, reaction: float) -> None:
        weights, greatest = self.weights, 0.0
        for index in range(len(weights)):
            if self.uses[index]:
                weights[index] += reaction * (
                    self.earned[index] / self.uses[index] - weights[index]
                )
            self.earned[index] = self.uses[index] = 0.0
            greatest = max(greatest, weights[index])
        for index in range(len(weights)):
            weights[index] = max(weights[index], _LEAST_WEIGHT * greatest, 1e-9)


def _wheel(count: int) -> _Wheel:
    return _Wheel(np.ones(count), np.zeros(count), np.zeros(count))
