from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from metaheur import InputError, Json, Neighbourhood, Problem
from metaheur.files import stem
from metaheur_setcover import orlib, pricing
from metaheur_setcover.cover import Cover
from metaheur_setcover.instances import BUILT_IN, random_instance, small_instances
from metaheur_setcover.neighbourhoods.towards import Towards

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


class SetCover(Problem[Cover]):
    """Choose the cheapest columns such that each row is covered by at least one of them.

    Rows and columns count from 0 in Python, and from 1 in files and results.

    Attributes:
        costs: By column: its cost, from 0 to 10^15.
        columns_of: By row: the columns that cover it.
        rows_of: By column: the rows that it covers.
        name: The instance's name in results.

    >>> from metaheur import solve
    >>> solve(SetCover([3, 1, 1], [[0, 1], [0, 2]])).solution
    Cover([1, 2])
    """

    def __init__(
        self, costs: Iterable[float], columns_of: Iterable[Iterable[int]], *, name: str = ""
    ) -> None:
        self.name = name
        try:
            self.costs = tuple(float(cost) for cost in costs)
            given = [list(map(operator.index, columns)) for columns in columns_of]
        except (TypeError, ValueError, OverflowError) as error:
            raise InputError(f"expected costs, then each row's column numbers: {error}") from error
        for column, cost in enumerate(self.costs):
            if not 0 <= cost <= orlib.MAX_COST:
                raise InputError(f"column {column} costs {cost}, not from 0 to {orlib.MAX_COST:g}")
        listed = [sorted(set(columns)) for columns in given]
        rows_of: list[list[int]] = [[] for _ in self.costs]
        for row, columns in enumerate(listed):
            if not columns:
                raise InputError(f"no column covers row {row}")
            if columns[0] < 0 or columns[-1] >= len(rows_of):
                raise InputError(f"row {row} names a column outside 0 to {len(rows_of) - 1}")
            for column in columns:
                rows_of[column].append(row)
        self.columns_of = tuple(np.array(columns, dtype=np.intp) for columns in listed)
        self.rows_of = tuple(map(tuple, rows_of))
        self._costs = np.array(self.costs)
        repeats = sum(map(len, given)) - sum(map(len, listed))
        self._remarks = [f"repeated entries counted once: {repeats:,}"] if repeats else []

    @classmethod
    def read(cls, path: Path, /, *, layout: Literal["rows", "columns"] | None = None) -> Self:
        """An OR-Library file, or a built-in instance: `r30` or `r200`, of so many rows.

        Args:
            path: The file or the name.
            layout: Lists by `rows` (scp files) or `columns` (rail files); by default, what fits.
        """
        if str(path) in BUILT_IN and not Path(path).is_file():
            return cls(*random_instance(*BUILT_IN[str(path)]), name=str(path))
        instance, remark = orlib.read(path, layout)
        problem = cls(*instance, name=stem(path))
        problem._remarks += [remark] if remark else []
        return problem

    def write(self, path: Path) -> None:
        """Write an OR-Library file with lists by rows."""
        orlib.write(path, self.costs, self.columns_of)

    @classmethod
    def small_instances(cls) -> SearchStrategy[Self]:
        return small_instances().map(lambda instance: cls(*instance))

    def cover(self, columns: Iterable[int] = ()) -> Cover:
        """The solution that chooses `columns`, whether or not they cover every row."""
        cover = Cover({}, [0] * len(self.columns_of), [0] * len(self.columns_of))
        for column in dict.fromkeys(columns):
            if not isinstance(column, int | np.integer) or not 0 <= column < len(self.costs):
                raise InputError(f"{column!r} is not a column from 0 to {len(self.costs) - 1}")
            cover.add(self, int(column))
        return cover

    def objective(self, solution: Cover) -> float:
        return math.fsum([self.costs[column] for column in solution._alone])

    def feasible(self, solution: Cover) -> bool:
        covered = {row for column in solution._alone for row in self.rows_of[column]}
        return len(covered) == len(self.columns_of)

    def copy(self, solution: Cover) -> Cover:
        return Cover(solution._alone.copy(), solution._times.copy(), solution._owner.copy())

    def encode(self, solution: Cover) -> Json:
        return {"columns": [column + 1 for column in solution.columns]}

    def decode(self, data: Json) -> Cover:
        columns: Any = data.get("columns") if isinstance(data, dict) else None
        if not isinstance(columns, list):
            raise InputError('a cover must be {"columns": [...]}')
        for column in columns:
            if type(column) is not int or not 1 <= column <= len(self.costs):
                raise InputError(f"{column!r:.40} is not a column from 1 to {len(self.costs)}")
        return self.cover(column - 1 for column in columns)

    def bound(self) -> float:
        """The bound of one pass of dual ascent."""
        return pricing.bound(self, pricing.ascend(self))

    def distance_between(self, one: Cover, other: Cover) -> float:
        return float(len(one._alone.keys() ^ other._alone.keys()))

    def towards(self, guide: Cover) -> Neighbourhood:
        return Towards(frozenset(guide.columns))

    def describe(self) -> Sequence[str]:
        entries = sum(map(len, self.columns_of))
        sizes = f"{len(self.columns_of):,} rows, {len(self.costs):,} columns, {entries:,} entries"
        return [f"{self.name}: {sizes}" if self.name else sizes, *self._remarks]

    def summarise(self, solution: Cover) -> Mapping[str, str]:
        return {"columns": f"{len(solution.columns):,} of {len(self.costs):,}"}

    @cached_property
    def _prices(self) -> NDArray[np.float64]:
        return pricing.lagrangian(self)

    @cached_property
    def _column_sets(self) -> tuple[frozenset[int], ...]:
        numbers = list(range(len(self.costs)))  # Shared, to spare an object an entry.
        return tuple(frozenset(map(numbers.__getitem__, row.tolist())) for row in self.columns_of)
