from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property

from metaheur import InputError
from metaheur_networks.extras import Column, Entry
from metaheur_networks.formats.columns import NAMES, Vocabulary, matches, meaning, vocabulary_of
from metaheur_networks.formats.fields import some
from metaheur_networks.formats.tables.numbers import Numbers, is_unit
from metaheur_networks.formats.tables.sheet import Row, Sheet

_TEXTS = (*NAMES, "role", "type", "source", "target")


class Table:
    """A sheet with named columns. `columns` maps what a column means to its number.

    Where several headings could mean one thing, `prefer` lets their content decide. `require`
    settles the columns, and comes before any number is read.
    """

    def __init__(
        self,
        sheet: Sheet,
        vocabulary: Vocabulary,
        decimal: str | None,
        wanted: Sequence[Column] = (),
    ) -> None:
        own, vocabulary = vocabulary_of(wanted), vocabulary | vocabulary_of(wanted)
        self._wanted, self._decimal = wanted, decimal
        self._texts = (*_TEXTS, *(column.name for column in wanted if column.text))
        self.sheet, self.at = sheet, sheet.at
        self.header, self.rows = sheet.split_at_header(lambda text: meaning(text, vocabulary))
        self.matches = matches(self.header.texts(), vocabulary)
        self._rivalled = {key for key, found in self.matches.items() if len(found) > 1}
        self.columns = {key: found[0].column for key, found in self.matches.items()}
        taken = {column for key, column in self.columns.items() if key in own}
        for key in self.columns.keys() - own.keys():
            self.prefer(key, lambda column: column not in taken)
        self._units: Row | None = None

    def prefer(self, key: str, suits: Callable[[int], object]) -> None:
        """Of the columns that could give `key`, keep those that suit, if any does."""
        found = self.matches.get(key, [])
        if len(found) > 1 and (kept := [match for match in found if suits(match.column)]):
            self.matches[key], self.columns[key] = kept, kept[0].column

    def require(self, *keys: str) -> None:
        for key in self.matches.keys() & self.columns.keys():
            self._refuse_a_tie(key, key in keys)
        for key in keys:
            if key not in self.columns:
                found = some(filter(None, self.header.texts()), 12)
                raise InputError(f"{self.at(self.header)}: no column {key} in the header {found}")
        self.sheet.check_width(self.header, self.rows)
        if self.rows and self._gives_units(self.rows[0]):
            self._units = self.rows.pop(0)

    def heading(self, key: str) -> str:
        return self.header.text(self.columns[key])

    def text(self, row: Row, key: str) -> str:
        return row.text(self.columns.get(key))

    def name(self, row: Row, key: str) -> str:
        if not (text := self.text(row, key)):
            raise InputError(f"{self.at(row, self.columns[key])}: the {key} is missing")
        return text

    def optional(self, row: Row, key: str) -> float | None:
        return self._numbers.optional(row, self.columns.get(key), key)

    def number(self, row: Row, key: str) -> float:
        return self._numbers.required(row, self.columns[key], key)

    def sums_up(self, row: Row, *keys: str) -> bool:
        """Whether the row has some of these numbers, and each is the sum of the other rows'."""
        values = {key: value for key in keys if (value := self.optional(row, key)) is not None}
        if not any(values.values()):  # A formula in a row that is not in use shows 0.
            return bool(values)
        return all(
            math.isclose(
                2 * value, sum(self.optional(r, key) or 0 for r in self.rows), rel_tol=1e-3
            )
            for key, value in values.items()
        )

    def entry(self, row: Row) -> Entry | None:
        """The row's wanted columns, if it has any."""
        values = {
            c.name: value
            for c in self._wanted
            if (value := (self.text if c.text else self.optional)(row, c.name)) not in ("", None)
        }
        return Entry(values, self.at(row)) if values else None

    def notes(self, name: str) -> list[str]:
        """What was guessed or left unread. It comes after the rows have been read."""
        notes = [*self.sheet.notes_above(self.header, name), *self._numbers.notes(name)]
        guessed = [
            f"{key} from {self.heading(key)!r:.42}"
            for key in sorted(
                self.columns.keys() & self.matches.keys(), key=self.columns.__getitem__
            )
            if key in self._rivalled or (self.matches[key][0].looseness and key not in self._texts)
        ]
        if guessed:
            notes.append(f"in {name}: {', '.join(guessed)}")
        if self._units:
            notes.append(f"ignored in {name}: row {self._units.number}, which gives units")
        used, headings = self.columns.values(), self.header.texts()
        unused = [
            text or f"column {column + 1}"
            for column, text in enumerate(headings)
            if column not in used and (text or any(row.cell(column) != "" for row in self.rows))
        ]
        if unused:
            notes.append(f"ignored in {name}: the columns {some(unused, 12)}")
            if lacking := [c.name for c in self._wanted if c.name not in self.columns]:
                notes.append(f"in {name}: no column is named {' or '.join(lacking)}")
        return notes

    @cached_property
    def _numbers(self) -> Numbers:
        numeric = [column for key, column in self.columns.items() if key not in self._texts]
        degrees = [self.columns[key] for key in ("longitude", "latitude") if key in self.columns]
        head = [self.header, *filter(None, [self._units])]
        return Numbers(self.sheet, head, self.rows, numeric, self._decimal, degrees)

    def _refuse_a_tie(self, key: str, required: bool) -> None:
        first, *others = self.matches[key]
        if not others or first[:2] != others[0][:2] or key in ("town", "code"):
            return
        if first.looseness and key in self._texts:  # Such as "From name" and "From ID".
            return
        if first.looseness and not required:
            del self.columns[key]
            return
        both = some(self.header.text(match.column) for match in (first, others[0]))
        raise InputError(
            f"{self.at(self.header)}: two columns give the {key} ({both}); rename one of them"
        )

    def _gives_units(self, row: Row) -> bool:
        names = [self.text(row, key) for key in self.columns if key in self._texts]
        units = [self.text(row, key) for key in self.columns if key not in self._texts]
        nameless = all(text in ("", "-") or text[0] in "([" for text in names)
        return nameless and all(map(is_unit, units)) and any(names + units)
