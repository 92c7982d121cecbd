from __future__ import annotations

from typing import Literal, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur import Construction, Items, one_of, within
from metaheur_setcover.cover import Cover
from metaheur_setcover.problem import SetCover


class _Partial(NamedTuple):
    cover: Cover
    fresh: NDArray[np.int64]  # By column: how many uncovered rows it covers.
    worth: NDArray[np.float64]  # By column: the sum of those rows' prices, if scores use them.


@attrs.frozen
class AddColumns(Construction):
    """Add columns that cover new rows, until all rows are covered.

    Early columns can end up redundant; `drop-column` takes them out.

    Attributes:
        score: `ratio` is the cost for each newly covered row (Chvátal, 1979). `lagrangian` first
            deducts those rows' Lagrangian prices from the cost (Caprara, Fischetti and Toth,
            1999); the prices are computed once for an instance.
        ruin: The most columns that `related` names for ruin-and-recreate.

    >>> from metaheur import Grasp, Greedy, solve
    >>> solve(SetCover([4, 1, 1], [[0, 1], [0, 2]]), Grasp(AddColumns(), Greedy())).objective
    2.0
    """

    score: Literal["ratio", "lagrangian"] = attrs.field(
        default="ratio", kw_only=True, validator=one_of("ratio", "lagrangian")
    )
    ruin: int = attrs.field(default=12, kw_only=True, validator=within(1, 10**9, whole=True))

    def start(self, problem: SetCover, rng: np.random.Generator) -> _Partial:
        return self.reopen(problem, problem.cover())

    def candidates(self, problem: SetCover, partial: _Partial) -> tuple[Items, NDArray[np.float64]]:
        (columns,) = (partial.fresh > 0).nonzero()
        fresh, costs = partial.fresh[columns], problem._costs[columns]
        if self.score == "ratio":
            return columns, costs / fresh
        reduced = costs - partial.worth[columns]
        return columns, np.minimum(reduced / fresh, reduced * fresh)

    def add(self, problem: SetCover, partial: _Partial, column: int) -> None:
        self._count(problem, partial, problem.rows_of[column], -1)
        partial.cover.add(problem, int(column))

    def finish(self, problem: SetCover, partial: _Partial) -> Cover:
        return partial.cover

    def reopen(self, problem: SetCover, solution: Cover) -> _Partial:
        size = len(problem.costs)
        partial = _Partial(problem.copy(solution), np.zeros(size, np.int64), np.zeros(size))
        self._count(problem, partial, range(len(problem.columns_of)), 1)
        return partial

    def placed(self, problem: SetCover, partial: _Partial) -> list[int]:
        return partial.cover.columns

    def remove(self, problem: SetCover, partial: _Partial, columns: Items) -> None:
        for column in columns:
            partial.cover.drop(problem, int(column))
            self._count(problem, partial, problem.rows_of[column], 1)

    def related(self, problem: SetCover, partial: _Partial, rng: np.random.Generator) -> list[int]:
        """Up to `ruin` chosen columns, at random."""
        placed = partial.cover.columns
        size = int(rng.integers(min(2, self.ruin), self.ruin + 1))
        return [placed[i] for i in rng.permutation(len(placed))[:size]]

    def _count(
        self, problem: SetCover, partial: _Partial, rows: range | tuple[int, ...], sign: int
    ) -> None:
        """Credit the uncovered ones among `rows` to their columns, or take that back."""
        times = partial.cover._times
        for row in rows:
            if not times[row]:
                columns = problem.columns_of[row]
                partial.fresh[columns] += sign
                if self.score == "lagrangian":
                    partial.worth[columns] += sign * problem._prices[row]
