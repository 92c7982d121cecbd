"""The wanted columns of input whose values have types: JSON and graphs."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from metaheur import InputError
from metaheur_networks.extras import Column, Entry, Wanted
from metaheur_networks.formats.columns import meaning, vocabulary_of


def entry_of(data: Mapping[Any, Any], wanted: Sequence[Column], at: object) -> Entry:
    entry, vocabulary = Entry({}, at), vocabulary_of(wanted)
    texts = {column.name for column in wanted if column.text}
    for key, value in data.items() if wanted else ():
        if value is not None and value != "" and (name := meaning(str(key), vocabulary)):
            entry[name] = str(value) if name in texts else number(value, name, at)
            if name not in texts and not math.isfinite(entry[name]):
                raise InputError(f"{at}: the {name} must be finite, and is {value}")
    return entry


def tables_of(data: Mapping[str, Any], wanted: Wanted, where: object) -> dict[str, list[Entry]]:
    tables = {}
    for name, columns in wanted.tables.items():
        if (rows := data.get(name)) is not None:
            if not isinstance(rows, list) or not all(isinstance(row, Mapping) for row in rows):
                raise InputError(f'{where}: expected a list of objects under "{name}"')
            tables[name] = [
                entry_of(row, columns, f"{where}, {name}[{i}]") for i, row in enumerate(rows)
            ]
    return tables


def number(value: Any, what: str, at: object) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        cause = "is missing" if value is None else f"must be a number, not {value!r:.40}"
        raise InputError(f"{at}: the {what} {cause}") from None
