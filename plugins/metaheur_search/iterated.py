from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import attrs

from metaheur import (
    RCL,
    Acceptance,
    Alpha,
    ConfigError,
    Construction,
    Neighbourhood,
    Problem,
    Run,
    Search,
    as_tuple,
    require,
    within,
)
from metaheur.compiled import jit
from metaheur_search.acceptances import RecordToRecord
from metaheur_search.kicking import kick, recreate
from metaheur_search.ranges import check_range
from metaheur_search.walking import BEST, begin, improved


@jit
@attrs.frozen
class IteratedLocalSearch(Search):
    """Kick the solution, improve it, go on from the result unless it is too bad, and again.

    The method of Lourenço, Martin and Stützle (2003), with the record-to-record acceptance of
    Dueck (1993). With `ruin` and no `kicks` it is ruin-and-recreate (Schrimpf and others, 2000).

    Attributes:
        search: Improves the first solution and each kicked one.
        kicks: Each kick is a random move of one of these, drawn at random; list one twice to
            draw it twice as often. An infeasible move is skipped.
        strength: The least and the most kicks in a step.
        ruin: One more kind of kick: this construction takes related elements out and rebuilds.
        rcl: Chooses the elements while `ruin` rebuilds.
        slack: The walk goes on from a result within this fraction of the search's best.
        patience: The search returns after so many steps in a row without a new best.
        acceptance: Decides in place of `slack` whether the walk goes on from a result.
    """

    search: Search | None = None
    kicks: Sequence[Neighbourhood] = attrs.field(default=(), converter=as_tuple)
    strength: tuple[int, int] = attrs.field(
        default=(1, 3), kw_only=True, converter=as_tuple, validator=check_range
    )
    ruin: Construction | None = attrs.field(default=None, kw_only=True)
    rcl: RCL = attrs.field(default=Alpha(0.1), kw_only=True)
    slack: float = attrs.field(default=0.0, kw_only=True, validator=within(0))
    patience: int = attrs.field(default=100, kw_only=True, validator=within(1, whole=True))
    acceptance: Acceptance | None = attrs.field(default=None, kw_only=True)
    _rule: Acceptance = attrs.field(init=False, repr=False, eq=False)

    counts = True

    def __attrs_post_init__(self) -> None:
        object.__setattr__(self, "_rule", self.acceptance or RecordToRecord(self.slack))
        if not self.kicks and self.ruin is None:
            raise ConfigError("iterated local search needs kicks, a ruin, or both")

    def check_needs(self, problem: Problem[Any]) -> None:
        if self.ruin is not None:
            require(self.ruin, "reopen", "placed", "remove", by="ruin-and-recreate")

    def improve(self, problem: Problem[Any], solution: Any, run: Run) -> Any:
        walk = begin(problem, improved(problem, solution, self.search, run), self._rule, run)
        idle = 0
        while idle < self.patience and not run.done():
            trial = self._kicked(problem, problem.copy(walk.current), run)
            trial = improved(problem, trial, self.search, run)
            idle = 0 if walk.consider(problem, trial, self._rule, run) == BEST else idle + 1
        return walk.best

    def _kicked(self, problem: Problem[Any], solution: Any, run: Run) -> Any:
        rng, kicks, ruin = run.rng, self.kicks, self.ruin
        least, most = self.strength
        kinds = len(kicks) + (ruin is not None)
        # Scaling rng.random() is several times quicker than rng.integers().
        for made in range(least + int(rng.random() * (most - least + 1))):
            if made and run.done():
                break
            kind = int(rng.random() * kinds)
            if ruin is not None and kind == len(kicks):
                solution = recreate(problem, solution, ruin, self.rcl, run)
            elif kicks:
                kick(problem, solution, kicks[kind], run)
        return solution
