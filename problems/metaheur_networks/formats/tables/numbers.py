"""Numbers as spreadsheets show them: decimal commas, grouped thousands, currency signs."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence

from metaheur import InputError
from metaheur_networks.formats.columns import CURRENCY, DISTANCE, RATE
from metaheur_networks.formats.fields import some
from metaheur_networks.formats.tables.degrees import parse_degrees
from metaheur_networks.formats.tables.sheet import Row, Sheet

_NOISE = str.maketrans({"\u2212": "-", "\u2019": "'", **dict.fromkeys("\xa0\u202f\u2009", " ")})
_SHAPES = {
    mark: re.compile(
        rf"[+-]?([1-9]\d{{0,2}}([{other} ']\d{{3}})+|\d+|(?=[{mark}]\d))"
        rf"([{mark}]\d*)?([eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_PLAIN = re.compile(r"\d+(\.(\d\d?|\d{4,}))?")  # Three decimals could be thousands.
_DASHES = ("-", "--", "\u2013", "\u2014", "\u2212")
_UNKNOWN = ("n/a", "n.a.", "na", "none", "tbd", "tbc")
_SIGNS = "€$£¥₹"
_UNIT = re.compile(rf"(?<![a-z])(?:{RATE}|{DISTANCE}|{CURRENCY})(?![a-z/])", re.IGNORECASE)
_AT_AN_END = re.compile(rf"^{_UNIT.pattern}|{_UNIT.pattern}$", re.IGNORECASE)


def looks_numeric(text: str) -> bool:
    """Whether a cell is meant as a number, though it may be a faulty one."""
    return bool(re.match(rf"(?:{CURRENCY})?\W{{0,4}}\d", text, re.IGNORECASE))


def is_unit(text: str) -> bool:
    """Whether a cell could stand in a row of units."""
    return not looks_numeric(text) and len(text) <= 20


class Numbers:
    """Reads the numeric columns of one table.

    `1,234` and `1.234` can each mean two things. The option decides, else the table's other
    numbers; failing those, a point is decimal in a comma-separated file, and the rest is refused.

    `head` has the rows that may state a column's unit. Without any, as in a matrix, all columns
    hold one quantity.
    """

    def __init__(
        self,
        sheet: Sheet,
        head: Sequence[Row],
        rows: list[Row],
        columns: Collection[int],
        decimal: str | None,
        degrees: Collection[int] = (),
    ) -> None:
        self._sheet, self._rows, self._columns, self._degrees = sheet, rows, columns, degrees
        self._stated = {"point": ".", "comma": ",", None: None}[decimal]
        self._shown: set[str] | None = None
        self._head = head
        self._units: dict[int, str] = {}
        self._signs: set[str] = set()
        self._said: dict[str, dict[str, None]] = {}

    def optional(self, row: Row, column: int | None, what: str) -> float | None:
        if column is None or (cell := row.cell(column)) == "":
            return None
        if isinstance(cell, float):
            return cell
        if _PLAIN.fullmatch(cell):
            return float(cell)
        if cell in _DASHES and what == "volume":
            return 0.0
        if cell in _DASHES or cell.lower() in _UNKNOWN:
            self._say(f"the {what} {cell!r} counts as not given", self._sheet.cell(row, column))
            return None
        if _bare(cell) in _DASHES:  # With a currency, it is the accounting format's zero.
            return 0.0
        self._signs.update(sign for sign in _SIGNS if sign in cell)
        if readings := self._readings(cell, column):
            self._check_unit(row, column, cell)
            return self._settle(readings, cell, row, column)
        if column in self._degrees and (angle := parse_degrees(cell, what)) is not None:
            return angle
        raise self._no_number(row, column, what)

    def required(self, row: Row, column: int, what: str) -> float:
        if (value := self.optional(row, column, what)) is not None:
            return value
        if row.cell(column):
            raise self._no_number(row, column, what)
        raise InputError(f"{self._sheet.at(row, column)}: the {what} is missing")

    def notes(self, name: str) -> list[str]:
        notes = [f"in {name}, {what}: {some(which)}" for what, which in self._said.items()]
        if len(self._signs) > 1:
            notes.append(f"in {name}, currencies are not converted: {some(sorted(self._signs))}")
        return notes

    def _say(self, what: str, example: str) -> None:
        if len(examples := self._said.setdefault(what, {})) < 5:
            examples[example] = None

    def _no_number(self, row: Row, column: int, what: str) -> InputError:
        at, text = self._sheet.at(row, column), row.text(column)
        return InputError(f"{at}: the {what} must be a number, not {text[:40]!r}")

    def _settle(self, readings: dict[str, float], cell: str, row: Row, column: int) -> float:
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if self._stated:
            return readings[self._stated]
        if self._shown is None:
            self._shown = set(self._marks_shown())
        if len(self._shown) == 1:
            mark = next(iter(self._shown))
        elif not self._shown and self._sheet.separator == "," and "." in cell:
            mark = "."
        else:
            raise InputError(
                f"{self._sheet.at(row, column)}: {cell!r} is {readings['.']:g} with "
                f"-p decimal=point and {readings[',']:g} with -p decimal=comma; pass one of them"
            )
        if mark not in cell or not self._shown:
            self._say(f"decimal={'point' if mark == '.' else 'comma'} is assumed for", cell)
        return readings[mark]

    def _check_unit(self, row: Row, column: int, cell: str) -> None:
        """Units are not converted, so that of a cell must be that of all its column."""
        if not (unit := _unit(cell)):
            return
        group = column if self._head else -1
        if group not in self._units:
            stated = next(filter(None, (_unit(top.text(column)) for top in self._head)), "")
            cells = (
                r.text(c) for r in self._rows for c in ([column] if self._head else self._columns)
            )
            bare = any(re.search("[1-9]", t) and looks_numeric(t) and not _unit(t) for t in cells)
            usual = re.fullmatch(f"km|{CURRENCY}", unit)  # Those that a bare number would have.
            self._units[group] = stated or (unit if usual or not bare else "")
        if unit != self._units[group]:
            raise InputError(
                f"{self._sheet.at(row, column)}: {cell[:40]!r} has another unit than its heading "
                "or the other cells; units are not converted, so give all in one"
            )

    def _readings(self, text: str, column: int) -> dict[str, float]:
        """The value under each decimal mark that makes sense of `text`."""
        text = _bare(text)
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


def _bare(text: str) -> str:
    """A cell without its unit."""
    if not text.isascii():
        wide = (unicodedata.normalize("NFKC", c) if "\uff01" <= c <= "\uff5e" else c for c in text)
        text = "".join(wide).translate(_NOISE)
    return _AT_AN_END.sub("", text.removeprefix("'"), count=1).strip(_SIGNS + "° ")


def _unit(text: str) -> str:
    """The unit that a cell or a heading names, in one spelling."""
    match = _UNIT.search(text)
    return re.sub("(bit|b/s).*", "bps", match[0].lower()) if match else ""
