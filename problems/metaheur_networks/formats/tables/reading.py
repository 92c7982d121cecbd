"""An outline from the tables `nodes`, `demands` and `links`."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from metaheur import InputError
from metaheur.files import read_bytes
from metaheur_networks.extras import Column, Entry
from metaheur_networks.formats import columns
from metaheur_networks.formats.cities.outline import ROLES, Listed, Outline, Place
from metaheur_networks.formats.fields import some
from metaheur_networks.formats.options import Options
from metaheur_networks.formats.tables.delimited import parse_delimited
from metaheur_networks.formats.tables.demands import add_demands, is_footer
from metaheur_networks.formats.tables.sheet import Recogniser, Sheet, is_total
from metaheur_networks.formats.tables.table import Table
from metaheur_networks.formats.tables.workbook import Workbook, is_workbook

MAX_TABLE_BYTES = 128 * 2**20
_SUFFIX = r"\.(csv|tsv|txt)(\.gz)?"
_ALSO_CALLED = {"nodes": "cities", "demands": "traffic"}
_Opener = Callable[[str, Recogniser], Sheet]


def read_folder(folder: Path, options: Options) -> Outline:
    def opener(name: str, recognise: Recogniser) -> Sheet:
        data = read_bytes(folder / name, limit=MAX_TABLE_BYTES)
        return parse_delimited(data, str(folder / name), recognise, options.encoding)

    return _read(
        Outline(folder.resolve().name, folder, options.wanted), table_files(folder), opener, options
    )


def parse_workbook(data: bytes, where: object, name: str, options: Options) -> Outline:
    book = Workbook(data, where)
    return _read(
        Outline(name, where, options.wanted),
        book.names,
        lambda title, _: book.sheet(title),
        options,
    )


def read_demands(outline: Outline, path: Path, options: Options) -> None:
    """Replace the outline's demands by those of a CSV file or a workbook."""
    sheet = _open(path, "demands", _demand_headings(outline), options)
    add_demands(outline, sheet, options.decimal)


def read_entries(
    path: Path, name: str, wanted: Sequence[Column], options: Options
) -> tuple[list[Entry], list[str]]:
    return _entries(lambda recognise: _open(path, name, recognise, options), name, wanted, options)


def _open(path: Path, name: str, recognise: Recogniser, options: Options) -> Sheet:
    data = read_bytes(path, limit=MAX_TABLE_BYTES)
    if not is_workbook(data):
        return parse_delimited(data, str(path), recognise, options.encoding)
    book = Workbook(data, path)
    title = book.names[0] if len(book.names) == 1 else find_table(name, book.names, path)
    if title is None:
        raise InputError(f"{path}: has no sheet named {name}, only {some(book.names)}")
    return book.sheet(title)


def _entries(
    opener: Callable[[Recogniser], Sheet], name: str, wanted: Sequence[Column], options: Options
) -> tuple[list[Entry], list[str]]:
    sheet = opener(partial(columns.meaning, vocabulary=columns.vocabulary_of(wanted)))
    table = Table(sheet, {}, options.decimal, wanted)
    table.require(*(() if table.columns else (wanted[0].name,)))
    return list(filter(None, map(table.entry, table.rows))), sheet.notes + table.notes(name)


def table_files(folder: Path) -> list[str]:
    try:
        names = sorted(file.name for file in folder.iterdir())
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from error
    return [name for name in names if re.fullmatch(f"[^.~].*{_SUFFIX}", name, re.IGNORECASE)]


def find_table(table: str, names: list[str], where: object) -> str | None:
    def called(word: str) -> list[str]:
        return [n for n in names if re.fullmatch(rf"\s*{word}\s*({_SUFFIX})*", n, re.IGNORECASE)]

    found = called(f"{table}?") or called(_ALSO_CALLED.get(table, table))
    if len(found) > 1:
        raise InputError(f"{where}: has more than one table of {table}: {some(found)}")
    return found[0] if found else None


def _read(outline: Outline, names: list[str], opener: _Opener, options: Options) -> Outline:
    used = nodes, links, demands = [
        find_table(table, names, outline.where) for table in ("nodes", "links", "demands")
    ]
    if nodes is None:
        others = f", only {some(names)}" if names else ""
        raise InputError(
            f"{outline.where}: has no table named nodes (nodes.csv or a sheet){others}"
        )
    for name, vocabulary, wanted, add in (
        (nodes, columns.NODES, options.wanted.nodes, _add_nodes),
        (links, columns.LINKS, options.wanted.links, _add_links),
    ):
        if name is not None:
            sheet = opener(name, partial(columns.meaning, vocabulary=vocabulary))
            outline.notes += sheet.notes
            add(outline, Table(sheet, vocabulary, options.decimal, wanted))
    if demands is not None and options.demands is None:
        add_demands(outline, opener(demands, _demand_headings(outline)), options.decimal)
    for table, wanted in options.wanted.tables.items():
        if (name := find_table(table, names, outline.where)) is not None:
            entries, notes = _entries(partial(opener, name), table, wanted, options)
            outline.extras.tables[table] = entries
            outline.notes += notes
            used.append(name)
    if unused := [name for name in names if name not in used]:
        outline.notes.append(f"ignored: the tables {some(unused)}")
    return outline


def _demand_headings(outline: Outline) -> Recogniser:
    return lambda text: columns.meaning(text, columns.DEMANDS) or outline.match(text)


def _add_nodes(outline: Outline, table: Table) -> None:
    found = table.columns
    if "id" not in found and "name" in found:
        found["id"] = found.pop("name")
    kinds = {table.text(row, "type").lower() for row in table.rows}
    if (column := found.pop("type", None)) is not None and kinds <= {"", *ROLES}:
        found.setdefault("role", column)
    outline.geographic = "longitude" in found or "latitude" in found
    axes = ("longitude", "latitude") if outline.geographic else ("x", "y")
    if outline.geographic:
        found.pop("x", None)
        found.pop("y", None)
    table.require("id", *(axes if set(axes) & set(found) else ()))
    for row in table.rows:
        name, position = table.name(row, "id"), None
        if any(table.optional(row, axis) is not None for axis in axes):
            position = table.number(row, axes[0]), table.number(row, axes[1])
        if is_total(name) and row is table.rows[-1] and not table.text(row, "role"):
            outline.notes.append(f"ignored in nodes: the last row, {name!r}")
            continue
        role = table.text(row, "role").lower() or "city"
        place = Place(
            role, position, table.optional(row, "cost"), table.optional(row, "population")
        )
        outline.add_place(name, place, table.at(row), table.entry(row))
        if alias := table.text(row, "name"):
            outline.aliases[alias] = "" if alias in outline.aliases else name
    if not outline.places:
        raise InputError(f"{table.sheet.where}: has no nodes below its header")
    outline.notes += table.notes("nodes")


def _add_links(outline: Outline, table: Table) -> None:
    table.require("source", "target")
    column = table.columns.pop("cost", None)
    if column is not None and not {"unit_cost", "fixed_cost"} <= table.columns.keys():
        at = table.at(table.header, column)
        raise InputError(f"{at}: say which cost it is: name the column fixed_cost or unit_cost")
    outline.links = {}
    for row in table.rows:
        if not is_footer(outline, row):
            link = Listed(*(table.optional(row, key) for key in Listed._fields))
            ends = table.name(row, "source"), table.name(row, "target")
            outline.add_link(*ends, link, table.at(row), table.entry(row))
    outline.notes += table.notes("links")
