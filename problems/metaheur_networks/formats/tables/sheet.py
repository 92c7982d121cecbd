"""Rows of cells, whatever file they came from."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from metaheur import InputError

MAX_CELLS = 12_000_000
MAX_ROWS = 3_000_000
HEADER_ROWS = 30
"""A header is looked for in so many rows that are not empty."""

_TOTAL = re.compile(
    r"\W*(?:(?:grand |sub[- ]?|overall )?totals?|(?:row |col(?:umn)? )(?:total|sum)s?|sum|[Σ∑])"
    r"(?:\W*|\W*[(\[:=].*|\W+\d+ .*|\W+(?:of|for|all|in|out|to|from|sent|received|incoming|outgoing"
    r"|sites?|nodes?|cities|links?|demands?|traffic|volume|costs?|length|network|[kmgt]b\w*)\b.*)",
    re.IGNORECASE,
)

Cell = str | float
Recogniser = Callable[[str], object]


class Row(NamedTuple):
    number: int
    cells: list[Cell]

    def cell(self, column: int | None) -> Cell:
        return "" if column is None or column >= len(self.cells) else self.cells[column]

    def text(self, column: int | None) -> str:
        cell = self.cell(column)
        return cell if isinstance(cell, str) else f"{cell:.15g}"

    def texts(self) -> list[str]:
        return [self.text(column) for column in range(len(self.cells))]


class Sheet:
    """The rows that are not empty, with trimmed text. A workbook's sheet has no separator."""

    def __init__(self, where: str, rows: Iterable[Sequence[Cell]], separator: str = "") -> None:
        self.where, self.separator = where, separator
        self.rows: list[Row] = []
        self.notes: list[str] = []
        count = 0
        for number, row in enumerate(rows, 1):
            if (count := count + len(row)) > MAX_CELLS:
                raise too_large(where)
            if not row:
                continue
            cells = [trimmed(cell) if isinstance(cell, str) else cell for cell in row]
            if cells.count("") < len(cells):
                self.rows.append(Row(number, cells))
        self._drop_footnotes()

    def _drop_footnotes(self) -> None:
        """Lone sentences at the end, set off from a table of several columns by an empty row."""
        end = len(self.rows)
        while end and _is_sentence(self.rows[end - 1]):
            end -= 1
        if 0 < end < len(self.rows):
            last, note = self.rows[end - 1 : end + 1]
            if note.number > last.number + 1 and len(last.cells) - last.cells.count("") > 1:
                self.notes.append(f"ignored: the notes from {self.at(note)} on")
                del self.rows[end:]

    def at(self, row: Row, column: int | None = None) -> str:
        if column is None:
            return f"{self.where}, row {row.number}"
        return f"{self.where}, cell {self.cell(row, column)}"

    @staticmethod
    def cell(row: Row, column: int) -> str:
        return f"{_letters(column)}{row.number}"

    def split_at_header(self, recognise: Recogniser) -> tuple[Row, list[Row]]:
        """The first row with the most recognised cells, and those below. Titles above it go."""
        if not self.rows:
            raise InputError(f"{self.where}: the table is empty")
        scores = [recognised(row.texts(), recognise) for row in self.rows[:HEADER_ROWS]]
        header, *body = self.rows[scores.index(max(scores)) :]
        return header, [row for row in body if row.cells != header.cells]

    def notes_above(self, header: Row, name: str) -> list[str]:
        """A lone cell above the header is a title. A fuller row may be data, sorted up there."""
        above = self.rows[: self.rows.index(header)]
        full = [str(row.number) for row in above if len(row.cells) - row.cells.count("") > 1]
        return [f"ignored in {name}: row {', '.join(full)}, above the header"] if full else []

    def check_width(self, header: Row, rows: list[Row]) -> None:
        """A cell beyond the header means that a separator in a value has shifted the row."""
        width = len(header.cells)
        for row in rows if self.separator else ():
            if any(row.cells[width:]):
                raise InputError(
                    f"{self.at(row)}: has more cells than the header's {width}; put values "
                    f"that hold {self.separator!r} in double quotes"
                )


def _is_sentence(row: Row) -> bool:
    text, *others = filter(None, row.texts())
    return not others and bool(re.search(r"^\*|:( |$)|(\S+ ){3}", text))


def recognised(cells: Iterable[str], recognise: Recogniser) -> int:
    return len({found for cell in cells if cell and (found := recognise(trimmed(cell)))})


def trimmed(text: str) -> str:
    return text.replace("\n", " ").strip().strip("\u200b\u200e\u200f\ufeff").strip()


def is_total(label: str) -> bool:
    return len(label) < 100 and bool(_TOTAL.fullmatch(label))


def too_large(where: str) -> InputError:
    limit = f"{MAX_ROWS:,} rows or {MAX_CELLS:,} cells"
    return InputError(f"{where}: holds more than the limit of {limit}")


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
