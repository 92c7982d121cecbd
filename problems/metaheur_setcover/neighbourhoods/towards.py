from __future__ import annotations

from typing import TYPE_CHECKING

import attrs

from metaheur import Neighbourhood
from metaheur_setcover.cover import Cover

if TYPE_CHECKING:
    from metaheur_setcover.problem import SetCover


@attrs.frozen
class Towards(Neighbourhood):
    """Swap in a column of the guide, or drop a redundant one that the guide lacks."""

    guide: frozenset[int]

    def moves(self, problem: SetCover, cover: Cover) -> list[int]:
        differing = sorted(self.guide.symmetric_difference(cover.columns))
        return [column for column in differing if column not in cover or cover.redundant(column)]

    def apply(self, problem: SetCover, cover: Cover, column: int) -> None:
        going = self._going(problem, cover, column)
        if column in self.guide:
            cover.add(problem, column)
        for old in going:
            cover.drop(problem, old)

    def delta(self, problem: SetCover, cover: Cover, column: int) -> float:
        saved = sum(problem.costs[old] for old in self._going(problem, cover, column))
        return (problem.costs[column] if column in self.guide else 0.0) - saved

    def _going(self, problem: SetCover, cover: Cover, column: int) -> list[int]:
        return [column] if column in cover else cover.replaced_by(problem, column, self.guide)
