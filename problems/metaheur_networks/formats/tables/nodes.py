"""The nodes table."""

from __future__ import annotations

import re

from metaheur import InputError
from metaheur_networks.formats import columns
from metaheur_networks.formats.cities.outline import ROLES, Outline, Place
from metaheur_networks.formats.fields import some
from metaheur_networks.formats.tables.numbers import looks_numeric
from metaheur_networks.formats.tables.sheet import Row, is_total
from metaheur_networks.formats.tables.table import Table

_MOST_TOTALS = 20


def add_nodes(outline: Outline, table: Table) -> None:
    found = table.columns
    kinds = {table.text(row, "type").lower() for row in table.rows}
    column, strange = found.pop("type", None), kinds - {"", *ROLES}
    if column is not None and not strange:
        found.setdefault("role", column)
    elif column is not None and "role" not in found and kinds & ROLES.keys():
        outline.notes.append(
            f"in nodes: {table.header.text(column)!r:.42} gives no roles, as it holds "
            f"{some(sorted(strange))} beside city, access or transit"
        )
    outline.geographic = "longitude" in found or "latitude" in found
    axes = ("longitude", "latitude") if outline.geographic else ("x", "y")
    if outline.geographic:
        found.pop("x", None)
        found.pop("y", None)
    naming, *others = _naming(table) or ["id"]
    table.require(naming, *(axes if set(axes) & set(found) else ()))
    totals: list[str] = []
    for row in table.rows:
        if len(totals) < _MOST_TOTALS and (label := _total(outline, table, row, naming, axes)):
            totals.append(label)
            continue
        name, position = table.name(row, naming), None
        if any(table.optional(row, axis) is not None for axis in axes):
            position = table.number(row, axes[0]), table.number(row, axes[1])
        role = table.text(row, "role").lower() or "city"
        place = Place(
            role, position, table.optional(row, "cost"), table.optional(row, "population")
        )
        outline.add_place(name, place, table.at(row), table.entry(row))
        for alias in filter(None, (table.text(row, key) for key in others)):
            outline.aliases[alias] = name if outline.aliases.get(alias, name) == name else ""
    if not outline.places:
        raise InputError(f"{table.sheet.where}: has no nodes below its header")
    if totals:
        outline.notes.append(f"ignored in nodes: the totals {some(sorted(totals))}")
    if others:
        also = some(map(table.heading, others))
        outline.notes.append(f"nodes are named by {table.heading(naming)!r}, and found by {also}")
    outline.notes += table.notes("nodes")


def _naming(table: Table) -> list[str]:
    """The columns that name the nodes: first the surest, unless only a later one is unique."""
    is_pop = "code" in table.columns and columns.folded(table.heading("code")) == "pop"
    if is_pop and any(looks_numeric(table.text(row, "code")) for row in table.rows):
        del table.columns["code"]  # A population, not a point of presence.
    keys = [key for key in columns.NAMES if key in table.columns]

    def repeats(key: str) -> bool:
        names = [name for row in table.rows if (name := table.text(row, key))]
        return len(set(names)) < len(names)

    if "id" not in keys and "code" in keys and repeats(keys[0]) and not repeats("code"):
        return ["code", *keys[:-1]]
    return keys


def _total(
    outline: Outline, table: Table, row: Row, naming: str, axes: tuple[str, str]
) -> str | None:
    """The row's label, if it is one of totals, wherever it stands. A node may be called Total."""
    name = table.text(row, naming)
    if table.text(row, "role").lower() in ROLES:
        return None
    if not name:
        summed = table.sums_up(row, "cost", "population")
        return next(filter(is_total, row.texts()), f"row {row.number}" if summed else None)
    if not is_total(name):
        return None
    if not all(re.search(r"\d", table.text(row, axis)) for axis in axes):
        return name
    if table.sums_up(row, *axes):
        return name
    outline.notes.append(f"taken for a node, since it has coordinates: {name!r:.42}")
    return None
