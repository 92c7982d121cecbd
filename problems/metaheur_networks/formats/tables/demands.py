"""The demands table: a list, or a matrix with a row for each source."""

from __future__ import annotations

from metaheur import InputError
from metaheur_networks.formats import columns
from metaheur_networks.formats.cities.outline import Outline
from metaheur_networks.formats.fields import some
from metaheur_networks.formats.tables.matrix import add_matrix
from metaheur_networks.formats.tables.numbers import looks_numeric
from metaheur_networks.formats.tables.pairs import choose_ends, pair_rows
from metaheur_networks.formats.tables.sheet import HEADER_ROWS, Row, Sheet
from metaheur_networks.formats.tables.table import Table


def add_demands(outline: Outline, sheet: Sheet, decimal: str | None) -> None:
    outline.clear_demands()
    outline.notes += sheet.notes
    head = sheet.rows[:HEADER_ROWS]
    if any(_heads_a_list(outline, row, head[i + 1 : i + 2]) for i, row in enumerate(head)):
        _add_list(outline, Table(sheet, columns.DEMANDS, decimal, outline.wanted.demands))
    else:
        add_matrix(outline, sheet, decimal)


def _heads_a_list(outline: Outline, row: Row, below: list[Row]) -> bool:
    """Nodes may be called "Site A" or "source", and then head the columns of a matrix."""
    texts = list(filter(None, row.texts()))
    others = [text for text in texts if not outline.match(text)]
    found = columns.matches(others, columns.DEMANDS)
    names = [text for r in below if not r.text(0) for text in r.texts() if text]
    if "volume" not in found and names and all(map(outline.match, names)):
        return False  # "From" and "To" stand above a matrix's own header.
    if len(texts) - len(others) < 2:
        return len(found) >= 2
    return "volume" in found and {"source", "target"} <= set(map(columns.folded, texts))


def _add_list(outline: Outline, table: Table) -> None:
    choose_ends(outline, table)
    table.prefer("volume", lambda column: not _may_number_the_rows(table, column))
    table.require("source", "target", "volume")
    if _may_number_the_rows(table, table.columns["volume"], surely=True):
        _doubt_the_volumes(outline, table)
    for row, source, target in pair_rows(outline, table, "demands", "volume"):
        outline.add_demand(
            source, target, table.number(row, "volume"), table.at(row), table.entry(row)
        )
    outline.notes += table.notes("demands")


def _may_number_the_rows(table: Table, column: int, *, surely: bool = False) -> bool:
    """A bare "Demand" heads volumes in one table, and 1, 2, 3 or D1, D2, D3 in the next.

    Less than `surely` is enough to prefer another column that could hold the volumes.
    """
    heading = table.header.text(column)
    if columns.names_a_rate(heading):
        return False
    texts = [text for row in table.rows if looks_numeric(text := row.text(column).rstrip("."))]
    if not texts:
        return not surely
    if not all(text.isdecimal() and len(text) < 16 for text in texts):
        return False
    numbers = set(map(int, texts))
    if len(numbers) < len(texts):
        return False
    leads = column < min(table.columns.get(end, 0) for end in ("source", "target"))
    gaps = max(numbers) - min(numbers) + 1 - len(numbers) if len(numbers) > 1 else max(numbers) - 1
    if columns.folded(heading) not in ("demand", "flow"):
        return leads and not gaps and not surely
    return not gaps or (leads and (gaps <= len(numbers) or not surely))


def _doubt_the_volumes(outline: Outline, table: Table) -> None:
    """Refuse if another column could hold them."""
    unused = [
        text
        for column, text in enumerate(table.header.texts())
        if column not in table.columns.values()
        and any(looks_numeric(row.text(column)) for row in table.rows)
    ]
    doubt = f"the column {table.heading('volume')!r} may only number the rows"
    if unused:
        raise InputError(
            f"{table.at(table.header)}: {doubt}, and the volumes be under {some(unused)}; "
            "name the right column volume"
        )
    outline.notes.append(f"in demands: {doubt}, but no other has numbers, so it is the volume")
