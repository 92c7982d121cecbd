"""OR-Library's two layouts of a set covering file."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from metaheur import InputError
from metaheur.files import Words, read_text, write_text
from metaheur_setcover.instances import Instance

MAX_COST = 1e15
MAX_ROWS = 200_000
MAX_COLUMNS = 2_000_000
MAX_BYTES = 64 * 2**20


def read(path: Path, layout: str | None) -> tuple[Instance, str]:
    """The instance, and a remark if its layout was guessed."""
    text, readers = read_text(path, limit=MAX_BYTES), {"rows": _by_rows, "columns": _by_columns}
    if layout:
        return readers[layout](Words(text, path)), ""
    fitting, errors = {}, []
    for name, reader in readers.items():
        try:
            fitting[name] = reader(Words(text, path))
        except InputError as error:
            errors.append(error)
    if not fitting:
        raise errors[0]
    name, *others = fitting
    remark = f"layout guessed: {name}" + "; the file also fits -p layout=columns" * len(others)
    return fitting[name], remark


def write(path: Path, costs: Sequence[float], columns_of: Sequence[NDArray[np.intp]]) -> None:
    lines = [f"{len(columns_of)} {len(costs)}"]
    lines += textwrap.wrap(
        " ".join(repr(cost).removesuffix(".0") for cost in costs), break_on_hyphens=False
    )
    for columns in columns_of:
        lines += [str(len(columns)), *textwrap.wrap(" ".join(map(str, (columns + 1).tolist())))]
    write_text(path, "\n".join(lines) + "\n")


def _sizes(words: Words) -> tuple[int, int]:
    rows = words.integer("the number of rows", low=0, high=MAX_ROWS)
    return rows, words.integer("the number of columns", low=0, high=MAX_COLUMNS)


def _by_rows(words: Words) -> Instance:
    rows, columns = _sizes(words)
    costs = words.numbers(columns, "a column's cost", low=0, high=MAX_COST).tolist()
    columns_of = []
    for row in range(1, rows + 1):
        count = words.integer(f"the number of columns that cover row {row}", low=1, high=columns)
        listed = words.integers(count, f"a column of row {row}", low=1, high=columns)
        columns_of.append((listed - 1).tolist())
    words.end()
    return costs, columns_of


def _by_columns(words: Words) -> Instance:
    rows, columns = _sizes(words)
    costs = []
    columns_of: list[list[int]] = [[] for _ in range(rows)]
    for column in range(columns):
        name = f"column {column + 1}"
        costs.append(words.number(f"the cost of {name}", low=0, high=MAX_COST))
        count = words.integer(f"the number of rows of {name}", low=0, high=rows)
        for row in words.integers(count, f"a row of {name}", low=1, high=rows).tolist():
            columns_of[row - 1].append(column)
    words.end()
    if [] in columns_of:
        raise words.error(f"the file ends, and no column covers row {columns_of.index([]) + 1}")
    return costs, columns_of
