"""The demands table: a list, or a matrix with a row for each source."""

from __future__ import annotations

from metaheur import InputError
from metaheur_networks.formats import columns
from metaheur_networks.formats.cities.outline import Outline
from metaheur_networks.formats.fields import some
from metaheur_networks.formats.tables.numbers import Numbers
from metaheur_networks.formats.tables.sheet import HEADER_ROWS, Row, Sheet, is_total
from metaheur_networks.formats.tables.table import Table


def add_demands(outline: Outline, sheet: Sheet, decimal: str | None) -> None:
    outline.demands = []
    outline.notes += sheet.notes
    if any(_heads_a_list(outline, row) for row in sheet.rows[:HEADER_ROWS]):
        _add_list(outline, Table(sheet, columns.DEMANDS, decimal, outline.wanted.demands))
    else:
        _add_matrix(outline, sheet, decimal)


def is_footer(outline: Outline, row: Row) -> bool:
    """Whether the row sums up those above it."""
    label = next(filter(None, row.texts()))
    return is_total(label) and not outline.match(label)


def _heads_a_list(outline: Outline, row: Row) -> bool:
    """A node may be called "source", so it takes all three headings, or two that name no node."""
    found = {columns.meaning(text, columns.DEMANDS): text for text in row.texts()}
    found.pop(None, None)
    return len(found) == 3 or sum(not outline.match(text) for text in found.values()) == 2


def _add_list(outline: Outline, table: Table) -> None:
    table.require("source", "target", "volume")
    for row in table.rows:
        if not is_footer(outline, row):
            ends = table.name(row, "source"), table.name(row, "target")
            outline.add_demand(*ends, table.number(row, "volume"), table.at(row), table.entry(row))
    outline.notes += table.notes("demands")


def _add_matrix(outline: Outline, sheet: Sheet, decimal: str | None) -> None:
    header, rows = _split(outline, sheet)
    sheet.check_width(header, rows)
    labels = min(next(i for i, cell in enumerate(row.cells) if cell != "") for row in rows)
    targets: dict[str, int] = {}
    for column in range(labels + 1, max(len(row.cells) for row in (header, *rows))):
        at, text = sheet.at(header, column), header.text(column)
        if not text and any(row.text(column) for row in rows):
            raise InputError(f"{at}: the column has values, but no node's name")
        is_node = text and (outline.match(text) or not is_total(text))
        if is_node and targets.setdefault(outline.find(text, at), column) != column:
            raise InputError(f"{at}: a second column for {text!r}")
    numbers, sources, local = Numbers(sheet, rows, targets.values(), decimal), set(), 0
    for row in rows:
        source = outline.find(row.text(labels), sheet.at(row, labels))
        if source in sources:
            raise InputError(f"{sheet.at(row, labels)}: a second row for {source!r}")
        sources.add(source)
        for target, column in targets.items():
            volume = numbers.optional(row, column, "volume")
            if volume and source == target:
                local += 1
            elif volume:
                outline.add_demand(source, target, volume, sheet.at(row, column))
    if lopsided := sorted(sources ^ targets.keys()):
        outline.notes.append(f"with only a row or only a column of demands: {some(lopsided)}")
    diagonal = f"; ignored: {local:,} values on the diagonal" if local else ""
    outline.notes.append(f"demands: each cell of the matrix, from its row to its column{diagonal}")


def _split(outline: Outline, sheet: Sheet) -> tuple[Row, list[Row]]:
    """A matrix starts at the first row that names a node anywhere but in its first cell."""
    if not sheet.rows:
        raise InputError(f"{sheet.where}: the table is empty")
    for index, header in enumerate(sheet.rows[:HEADER_ROWS]):
        if any(outline.match(text) for text in header.texts()[1:]):
            rows = [row for row in sheet.rows[index + 1 :] if not is_footer(outline, row)]
            first = next(i for i, text in enumerate(header.texts()) if outline.match(text))
            # Names left of the first one in the header tell a matrix from a list without header.
            if any(outline.match(text) for row in rows for text in row.texts()[:first]):
                return header, rows
            break
    raise InputError(
        f"{sheet.where}: expected a header with the columns source, target and volume, or a "
        "matrix with the nodes' names in its first row and column, around an empty corner"
    )
