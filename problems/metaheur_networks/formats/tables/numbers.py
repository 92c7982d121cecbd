"""Numbers as spreadsheets show them: decimal commas, grouped thousands, currency signs."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterable

from metaheur import InputError
from metaheur_networks.formats.tables.sheet import Row, Sheet

_NOISE = str.maketrans({"\u2212": "-", "\u2019": "'", **dict.fromkeys("\xa0\u202f\u2009", " ")})
_SHAPES = {
    mark: re.compile(
        rf"[+-]?([1-9]\d{{0,2}}([{other} ']\d{{3}})+|\d+|(?=[{mark}]\d))"
        rf"([{mark}]\d*)?([eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_BLANKS = ("", "-", "\u2013", "\u2014")


class Numbers:
    """Reads the numeric columns of one table.

    `1,234` and `1.234` can each mean two things. The option decides, else the table's other
    numbers; failing those, a point is decimal in a comma-separated file, and the rest is refused.
    """

    def __init__(
        self,
        sheet: Sheet,
        rows: list[Row],
        columns: Collection[int],
        decimal: str | None,
        degrees: Collection[int] = (),
    ) -> None:
        self._sheet, self._rows, self._columns, self._degrees = sheet, rows, columns, degrees
        self._stated = {"point": ".", "comma": ",", None: None}[decimal]
        self._shown: set[str] | None = None

    def optional(self, row: Row, column: int | None, what: str) -> float | None:
        if column is None or (cell := row.cell(column)) in _BLANKS:
            return None
        if isinstance(cell, float):
            return cell
        if cell.isdecimal():
            return float(cell)
        readings = self._readings(cell, column)
        at = self._sheet.at(row, column)
        if not readings:
            raise InputError(f"{at}: the {what} must be a number, not {cell[:40]!r}")
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if self._stated:
            return readings[self._stated]
        if self._shown is None:
            self._shown = set(self._marks_shown())
        if len(self._shown) == 1:
            return readings[next(iter(self._shown))]
        if not self._shown and self._sheet.separator == "," and "." in cell:
            return readings["."]
        raise InputError(
            f"{at}: {cell!r} is {readings['.']:g} with -p decimal=point "
            f"and {readings[',']:g} with -p decimal=comma; pass one of them"
        )

    def required(self, row: Row, column: int, what: str) -> float:
        if (value := self.optional(row, column, what)) is None:
            raise InputError(f"{self._sheet.at(row, column)}: the {what} is missing")
        return value

    def _readings(self, text: str, column: int) -> dict[str, float]:
        """The value under each decimal mark that makes sense of `text`."""
        text = text.translate(_NOISE).removeprefix("'").strip("€$£¥° ")
        largest = 360 if column in self._degrees else math.inf
        readings = {
            mark: float(re.sub(rf"[^\d{mark}eE+-]", "", text).replace(mark, "."))
            for mark, shape in _SHAPES.items()
            if shape.fullmatch(text)
        }
        return {mark: v for mark, v in readings.items() if abs(v) <= largest} or readings

    def _marks_shown(self) -> Iterable[str]:
        for row in self._rows:
            for column in self._columns:
                if isinstance(cell := row.cell(column), str) and not cell.isdecimal():
                    readings = self._readings(cell, column)
                    yield from readings if len(readings) == 1 else ()
