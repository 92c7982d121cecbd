"""An outline from the tables `nodes`, `demands` and `links`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from metaheur import InputError
from metaheur.files import read_bytes
from metaheur_networks.extras import Column, Entry
from metaheur_networks.formats import columns
from metaheur_networks.formats.cities.outline import Listed, Outline
from metaheur_networks.formats.fields import some
from metaheur_networks.formats.options import Options
from metaheur_networks.formats.tables.delimited import parse_delimited
from metaheur_networks.formats.tables.demands import add_demands
from metaheur_networks.formats.tables.finding import find_table, table_files, table_note
from metaheur_networks.formats.tables.nodes import add_nodes
from metaheur_networks.formats.tables.pairs import choose_ends, pair_rows
from metaheur_networks.formats.tables.sheet import Recogniser, Sheet, is_total
from metaheur_networks.formats.tables.table import Table
from metaheur_networks.formats.tables.workbook import Workbook, is_workbook

MAX_TABLE_BYTES = 128 * 2**20
_Opener = Callable[[str, Recogniser], Sheet]


def read_folder(folder: Path, options: Options) -> Outline:
    def opener(name: str, recognise: Recogniser) -> Sheet:
        data = read_bytes(folder / name, limit=MAX_TABLE_BYTES)
        return parse_delimited(data, str(folder / name), recognise, options.encoding)

    given = Path(options.demands).resolve() if isinstance(options.demands, str | Path) else None
    names = [name for name in table_files(folder) if (folder / name).resolve() != given]
    return _read(Outline(folder.resolve().name, folder, options.wanted), names, opener, options)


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
    rows = [row for row in table.rows if not any(map(is_total, row.texts()))]
    notes = [f"ignored in {name}: the totals"] if len(rows) < len(table.rows) else []
    return list(filter(None, map(table.entry, rows))), sheet.notes + notes + table.notes(name)


def _read(outline: Outline, names: list[str], opener: _Opener, options: Options) -> Outline:
    used: dict[str, str | None] = {}

    def find(table: str) -> str | None:
        left = [name for name in names if name not in used.values()]
        used[table] = find_table(table, left, outline.where)
        outline.notes += table_note(table, used[table])
        return used[table]

    further = {table: find(table) for table in options.wanted.tables}
    nodes, links = find("nodes"), find("links")
    if nodes is None:
        others = f", only {some(names)}" if names else ""
        raise InputError(
            f"{outline.where}: has no table named nodes (nodes.csv or a sheet){others}"
        )
    for name, vocabulary, wanted, add in (
        (nodes, columns.NODES, options.wanted.nodes, add_nodes),
        (links, columns.LINKS, options.wanted.links, _add_links),
    ):
        if name is not None:
            sheet = opener(name, partial(columns.meaning, vocabulary=vocabulary))
            outline.notes += sheet.notes
            add(outline, Table(sheet, vocabulary, options.decimal, wanted))
    if options.demands is None and (demands := find("demands")) is not None:
        add_demands(outline, opener(demands, _demand_headings(outline)), options.decimal)
    for table, wanted in options.wanted.tables.items():
        if (name := further[table]) is not None:
            entries, notes = _entries(partial(opener, name), table, wanted, options)
            outline.extras.tables[table] = entries
            outline.notes += notes
    if unused := [name for name in names if name not in used.values()]:
        outline.notes.append(f"ignored: the tables {some(unused, 12)}")
        if lacking := [table for table, name in used.items() if name is None]:
            outline.notes.append(f"no table is named {' or '.join(sorted(lacking))}")
        if outline.demands is None and options.demands is None:
            outline.advice = f"name one of the tables {some(unused)} demands, or "
    return outline


def _demand_headings(outline: Outline) -> Recogniser:
    return lambda text: columns.meaning(text, columns.DEMANDS) or outline.match(text)


def _add_links(outline: Outline, table: Table) -> None:
    choose_ends(outline, table)
    column = table.columns.pop("cost", None)
    table.require("source", "target")
    plain = column is not None and not table.matches["cost"][0].looseness
    if plain and not {"unit_cost", "fixed_cost"} <= table.columns.keys():
        at = table.at(table.header, column)
        raise InputError(f"{at}: say which cost it is: name the column fixed_cost or unit_cost")
    outline.links = {}
    for row, one, other in pair_rows(outline, table, "links", *Listed._fields):
        link = Listed(*(table.optional(row, key) for key in Listed._fields))
        outline.add_link(one, other, link, table.at(row), table.entry(row))
    outline.notes += table.notes("links")
