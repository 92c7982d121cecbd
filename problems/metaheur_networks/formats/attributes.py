"""The attributes of a graph's nodes and edges, read like a table's headings."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from metaheur_networks.extras import Column, Record
from metaheur_networks.formats import columns
from metaheur_networks.formats.fields import some


class Attributes:
    """Finds the quantities among the attributes of nodes or of edges, and notes the rest."""

    def __init__(self, vocabulary: columns.Vocabulary, wanted: Sequence[Column], of: str) -> None:
        self._vocabulary, self._wanted, self._of = vocabulary, columns.vocabulary_of(wanted), of
        self._chosen: dict[tuple[Any, ...], dict[str, Any]] = {}
        self._guessed: set[str] = set()

    def known(self, data: Mapping[Any, Any]) -> Record:
        keys = tuple(key for key, value in data.items() if not _is_blank(value))
        if keys not in self._chosen:
            ordered, chosen = sorted(keys, key=str), {}
            for what, found in columns.matches(map(str, ordered), self._vocabulary).items():
                chosen[what] = ordered[found[0].column]
                if found[0].looseness or len(found) > 1:
                    self._guessed.add(f"{what} from {chosen[what]!r:.42}")
            self._chosen[keys] = chosen
        return {what: data[key] for what, key in self._chosen[keys].items()}

    def notes(self, *understood: str) -> list[str]:
        unused = {
            str(key)
            for keys, chosen in self._chosen.items()
            for key in set(keys).difference(chosen.values(), understood)
            if not columns.meaning(str(key), self._wanted)
        }
        notes = [f"on {self._of}: {', '.join(sorted(self._guessed))}"] * bool(self._guessed)
        ignored = f"ignored on {self._of}: the attributes {some(sorted(unused), 8)}"
        return notes + [ignored] * bool(unused)


def _is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())
