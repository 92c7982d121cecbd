"""Columns and tables that only some problems need: how to ask for them, and what was found."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

Record = dict[str, Any]


@attrs.frozen
class Column:
    """A table's column, a graph's attribute or a JSON key.

    Attributes:
        name: Its key in an `Entry`, and its heading. Case, spaces and units do not matter.
        also: Other headings for it.
        text: Whether it holds text, and not numbers.
    """

    name: str
    also: tuple[str, ...] = ()
    text: bool = False


@attrs.frozen(kw_only=True)
class Wanted:
    """What to read beside the network itself. The notes list all else as ignored.

    Attributes:
        nodes: Further columns of the nodes.
        links: Further columns of the links.
        demands: Further columns of a list of demands.
        tables: The columns of further tables, by the name of the sheet, file or JSON key.
        sndlib: Keep what SNDlib's files say. A link gets `modules`, pairs of capacity and cost,
            and `installed`, `installed_cost`, `routing_cost` and `setup_cost` unless they are 0.
            A demand gets `hop_limit`, if it has one.
    """

    nodes: Sequence[Column] = ()
    links: Sequence[Column] = ()
    demands: Sequence[Column] = ()
    tables: Mapping[str, Sequence[Column]] = attrs.Factory(dict)
    sndlib: bool = False


class Entry(Record):
    """The cells of one row that are not empty, by column. `at` is its place, for a message."""

    def __init__(self, values: Mapping[str, Any], at: object = "") -> None:
        super().__init__(values)
        self.at = at


@attrs.define(kw_only=True)
class Extras:
    """The values of `Wanted` columns and tables. Whatever has none is left out.

    Attributes:
        nodes: By id. A city's entry is also that of its site.
        links: By their two ids, in either order.
        demands: By source and target.
        tables: The rows, by the table's name.
    """

    nodes: dict[str, Entry] = attrs.Factory(dict)
    links: dict[tuple[str, str], Entry] = attrs.Factory(dict)
    demands: dict[tuple[str, str], Entry] = attrs.Factory(dict)
    tables: dict[str, list[Entry]] = attrs.Factory(dict)
