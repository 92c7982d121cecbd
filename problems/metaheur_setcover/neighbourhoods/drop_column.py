from __future__ import annotations

import attrs

from metaheur import Neighbourhood
from metaheur_setcover.cover import Cover
from metaheur_setcover.problem import SetCover


@attrs.frozen
class DropColumn(Neighbourhood):
    """Give up a column whose rows are all covered by others, the dearest first.

    >>> problem = SetCover([3, 1, 1], [[0, 1], [0, 2]])
    >>> DropColumn().moves(problem, problem.cover([0, 1]))
    [1]
    """

    def moves(self, problem: SetCover, cover: Cover) -> list[int]:
        redundant = [column for column, alone in cover._alone.items() if not alone]
        return sorted(redundant, key=lambda column: (-problem.costs[column], column))

    def apply(self, problem: SetCover, cover: Cover, column: int) -> None:
        cover.drop(problem, column)

    def delta(self, problem: SetCover, cover: Cover, column: int) -> float:
        return -problem.costs[column]
