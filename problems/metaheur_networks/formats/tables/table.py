from __future__ import annotations

from collections.abc import Sequence

from metaheur import InputError
from metaheur_networks.extras import Column, Entry
from metaheur_networks.formats.columns import Vocabulary, folded, meaning, vocabulary_of
from metaheur_networks.formats.fields import some
from metaheur_networks.formats.tables.numbers import Numbers
from metaheur_networks.formats.tables.sheet import Row, Sheet

_TEXTS = ("id", "name", "role", "type", "source", "target")


class Table:
    """A sheet with named columns. `columns` maps what a column means to its number."""

    def __init__(
        self,
        sheet: Sheet,
        vocabulary: Vocabulary,
        decimal: str | None,
        wanted: Sequence[Column] = (),
    ) -> None:
        self._wanted, vocabulary = wanted, vocabulary | vocabulary_of(wanted)
        texts = (*_TEXTS, *(column.name for column in wanted if column.text))
        self.sheet, self.at = sheet, sheet.at
        self.header, self.rows = sheet.split_at_header(lambda text: meaning(text, vocabulary))
        headings = [folded(text) for text in self.header.texts()]
        self.columns: dict[str, int] = {}
        for key, words in vocabulary.items():
            if word := next((word for word in words if word in headings), None):
                if headings.count(word) > 1:
                    raise InputError(f"{sheet.at(self.header)}: two columns give the {key}")
                self.columns[key] = headings.index(word)
        numeric = [column for key, column in self.columns.items() if key not in texts]
        degrees = [self.columns[key] for key in ("longitude", "latitude") if key in self.columns]
        self._numbers = Numbers(sheet, self.rows, numeric, decimal, degrees)

    def require(self, *keys: str) -> None:
        for key in keys:
            if key not in self.columns:
                found = some(filter(None, self.header.texts()))
                raise InputError(f"{self.at(self.header)}: no column {key} in the header {found}")
        self.sheet.check_width(self.header, self.rows)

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

    def entry(self, row: Row) -> Entry | None:
        """The row's wanted columns, if it has any."""
        values = {
            c.name: value
            for c in self._wanted
            if (value := (self.text if c.text else self.optional)(row, c.name)) not in ("", None)
        }
        return Entry(values, self.at(row)) if values else None

    def notes(self, name: str) -> list[str]:
        used = self.columns.values()
        unused = [text for i, text in enumerate(self.header.texts()) if text and i not in used]
        return [f"ignored in {name}: the columns {some(unused)}"] if unused else []
