from __future__ import annotations

from collections.abc import Hashable, Iterable

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur import Neighbourhood
from metaheur_setcover.cover import Cover
from metaheur_setcover.problem import SetCover


@attrs.frozen
class SwapColumn(Neighbourhood):
    """Choose a column, and give up those that it makes redundant: none, one or several.

    A move is the new column.

    >>> problem = SetCover([3, 2, 2], [[0, 1], [0, 2]])
    >>> SwapColumn().delta(problem, problem.cover([1, 2]), 0)
    -1.0
    """

    def moves(self, problem: SetCover, cover: Cover) -> list[int]:
        return [column for column in range(len(problem.costs)) if column not in cover]

    def apply(self, problem: SetCover, cover: Cover, column: int) -> None:
        going = cover.replaced_by(problem, column)
        cover.add(problem, int(column))
        for old in going:
            cover.drop(problem, old)

    def delta(self, problem: SetCover, cover: Cover, column: int) -> float:
        costs = problem.costs
        return costs[column] - sum([costs[old] for old in cover.replaced_by(problem, column)])

    def sample(self, problem: SetCover, cover: Cover, rng: np.random.Generator) -> int | None:
        if len(cover._alone) == len(problem.costs):
            return None
        while (column := int(rng.random() * len(problem.costs))) in cover:
            pass
        return column

    def touches(self, problem: SetCover, cover: Cover, column: int) -> Iterable[Hashable]:
        return (int(column), *cover.replaced_by(problem, column))

    def deltas(
        self, problem: SetCover, cover: Cover
    ) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
        needs: dict[int, list[frozenset[int]]] = {}
        for times, owner, columns in zip(
            cover._times, cover._owner, problem._column_sets, strict=True
        ):
            if times == 1:
                needs.setdefault(owner, []).append(columns)
        size = len(problem.costs)
        new: list[int] = []
        saved: list[float] = []
        for old, rows in needs.items():
            substitutes = frozenset.intersection(*rows)
            new += substitutes
            saved += [problem.costs[old]] * len(substitutes)
        index = np.array(new, dtype=np.intp)
        deltas = problem._costs - np.bincount(index, saved, size)
        # A column that frees several others may not let all of them go.
        for column in (np.bincount(index) > 1).nonzero()[0].tolist():
            deltas[column] = self.delta(problem, cover, column)
        moves = np.delete(np.arange(size), cover.columns)
        return moves, deltas[moves]
