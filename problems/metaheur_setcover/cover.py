from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

import attrs

if TYPE_CHECKING:
    from metaheur_setcover.problem import SetCover


@attrs.define(repr=False)
class Cover:
    """Some chosen columns, with the counts that make moves cheap. `SetCover.cover` makes one."""

    _alone: dict[int, int]  # By chosen column: how many rows no other column covers.
    _times: list[int]  # By row: how many chosen columns cover it.
    _owner: list[int]  # By row: the XOR of those columns, which is the column if there is one.

    def __repr__(self) -> str:
        return f"Cover({self.columns})"

    def __contains__(self, column: int) -> bool:
        return column in self._alone

    @property
    def columns(self) -> list[int]:
        """The chosen columns in order, counted from 0."""
        return sorted(self._alone)

    def times(self, row: int) -> int:
        """How many chosen columns cover `row`."""
        return self._times[row]

    def redundant(self, column: int) -> bool:
        """Whether the other chosen columns cover all rows of this chosen one."""
        return not self._alone[column]

    def add(self, problem: SetCover, column: int) -> None:
        """Choose a column that is not chosen yet."""
        alone, times, owner = self._alone, self._times, self._owner
        alone[column] = 0
        for row in problem.rows_of[column]:
            if not times[row]:
                alone[column] += 1
            elif times[row] == 1:
                alone[owner[row]] -= 1
            times[row] += 1
            owner[row] ^= column

    def drop(self, problem: SetCover, column: int) -> None:
        """Give up a chosen column, even if that uncovers rows."""
        alone, times, owner = self._alone, self._times, self._owner
        del alone[column]
        for row in problem.rows_of[column]:
            times[row] -= 1
            owner[row] ^= column
            if times[row] == 1:
                alone[owner[row]] += 1

    def replaced_by(self, problem: SetCover, column: int, keep: Collection[int] = ()) -> list[int]:
        """The columns outside `keep` that adding `column` makes redundant and that can all go.

        Where two of them cannot both go, the dearer one does.
        """
        times, owner, rows_of = self._times, self._owner, problem.rows_of
        shared: dict[int, int] = {}
        for row in rows_of[column]:
            if times[row] == 1:
                shared[owner[row]] = shared.get(owner[row], 0) + 1
        freed = [old for old in shared if shared[old] == self._alone[old] and old not in keep]
        if len(freed) < 2:
            return freed
        change = dict.fromkeys(rows_of[column], 1)
        going = []
        for old in sorted(freed, key=lambda old: (-problem.costs[old], old)):
            if all(times[row] + change.get(row, 0) > 1 for row in rows_of[old]):
                going.append(old)
                change.update({row: change.get(row, 0) - 1 for row in rows_of[old]})
        return going
