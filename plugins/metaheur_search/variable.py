from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import attrs

from metaheur import (
    Acceptance,
    ConfigError,
    Neighbourhood,
    Problem,
    Run,
    Search,
    as_tuple,
    within,
)
from metaheur.compiled import jit
from metaheur_search.acceptances import Better
from metaheur_search.kicking import kick
from metaheur_search.ranges import check_range
from metaheur_search.walking import BEST, begin, improved


@jit
@attrs.frozen
class VariableNeighbourhoodSearch(Search):
    """Shake the best solution ever harder until improving the result beats it; then start gently.

    The method of Mladenović and Hansen (1997). A round tries each of `kicks` in order at the
    least strength, then each at the next, and so on. By default a result as good as the best
    replaces it, so that the search crosses plateaus.

    Attributes:
        search: Improves the first solution and each shaken one. With a `Descent` over several
            neighbourhoods this is general VNS; with none, reduced VNS.
        kicks: A shake is random moves of one of these. An infeasible move is skipped.
        strength: The least and the most moves in a shake.
        patience: The search returns after so many whole rounds in a row without a new best.
        acceptance: Whether the next shake is of a result.
    """

    search: Search | None = None
    kicks: Sequence[Neighbourhood] = attrs.field(default=(), converter=as_tuple)
    strength: tuple[int, int] = attrs.field(
        default=(1, 10), kw_only=True, converter=as_tuple, validator=check_range
    )
    patience: int = attrs.field(default=10, kw_only=True, validator=within(1, whole=True))
    acceptance: Acceptance = attrs.field(default=Better(), kw_only=True)

    counts = True

    def __attrs_post_init__(self) -> None:
        if not self.kicks:
            raise ConfigError("variable neighbourhood search needs kicks")

    def improve(self, problem: Problem[Any], solution: Any, run: Run) -> Any:
        walk = begin(problem, improved(problem, solution, self.search, run), self.acceptance, run)
        shakes = (self.strength[1] - self.strength[0] + 1) * len(self.kicks)
        idle = 0
        while idle // shakes < self.patience and not run.done():
            trial = self._shaken(problem, walk.current, idle % shakes, run)
            trial = improved(problem, trial, self.search, run)
            idle = 0 if walk.consider(problem, trial, self.acceptance, run) == BEST else idle + 1
        return walk.best

    def _shaken(self, problem: Problem[Any], solution: Any, shake: int, run: Run) -> Any:
        extra, kind = divmod(shake, len(self.kicks))
        trial = problem.copy(solution)
        for made in range(self.strength[0] + extra):
            if made and run.done():
                break
            kick(problem, trial, self.kicks[kind], run)
        return trial
