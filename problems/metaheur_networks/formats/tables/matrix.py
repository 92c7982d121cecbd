"""Demands as a matrix, with a row for each source and a column for each target."""

from __future__ import annotations

import re
from collections.abc import Iterable

from metaheur import InputError
from metaheur_networks.formats.cities.outline import Outline
from metaheur_networks.formats.fields import some
from metaheur_networks.formats.tables.numbers import Numbers, looks_numeric
from metaheur_networks.formats.tables.sheet import HEADER_ROWS, Row, Sheet, is_total

_REMARKS = re.compile(
    r"(all$|remark|note|comment|description|average|mean|max|share)s?\b", re.IGNORECASE
)


def add_matrix(outline: Outline, sheet: Sheet, decimal: str | None) -> None:
    header, rows, labels = _split(outline, sheet)
    header.cells.extend([""] * (labels + 1 - len(header.cells)))
    sheet.check_width(header, rows)
    named = [column for column, text in enumerate(header.texts()) if outline.match(text)]
    ignored: list[str] = []

    def is_data(label: str, cells: Iterable[str], place: str) -> bool:
        """Numbers under an unknown name are data, and the name a slip to be refused."""
        if outline.match(label):
            return True
        filled = list(filter(None, cells))
        if any(map(looks_numeric, filled)) and not (is_total(label) or _REMARKS.match(label)):
            return True
        ignored.extend([label or place] if label or filled else [])
        return False

    rows = [r for r in rows if is_data(r.text(labels), map(r.text, named), f"row {r.number}")]
    targets: dict[str, int] = {}
    for column in range(max(len(row.cells) for row in (header, *rows))):
        at, text = sheet.at(header, column), header.text(column)
        before_names = column < labels < named[0]  # Such as a running number.
        cells = (row.text(column) for row in rows if not before_names)
        if column == labels or not is_data(text, cells, f"column {column + 1}"):
            continue
        if not text:
            raise InputError(f"{at}: the column has values, but no node's name")
        if targets.setdefault(outline.find(text, at), column) != column:
            raise InputError(f"{at}: a second column for {text!r}")

    numbers, sources, local = Numbers(sheet, [], rows, targets.values(), decimal), set(), 0
    for row in rows:
        if not row.text(labels):
            raise InputError(f"{sheet.at(row, labels)}: the row has values, but no node's name")
        source = outline.find(row.text(labels), sheet.at(row, labels))
        if source in sources:
            raise InputError(f"{sheet.at(row, labels)}: a second row for {source!r}")
        sources.add(source)
        for target, column in targets.items():
            if source == target:
                local += bool(re.search("[1-9]", row.text(column)))
            elif volume := numbers.optional(row, column, "volume"):
                outline.add_demand(source, target, volume, sheet.at(row, column))
    outline.notes += sheet.notes_above(header, "demands") + numbers.notes("demands")
    if ignored:
        outline.notes.append(f"ignored in demands: the rows or columns {some(sorted(ignored), 12)}")
    if lopsided := sorted(sources ^ targets.keys()):
        outline.notes.append(f"with only a row or only a column of demands: {some(lopsided)}")
    diagonal = f"; ignored: {local:,} values on the diagonal" if local else ""
    outline.notes.append(f"demands: each cell of the matrix, from its row to its column{diagonal}")


def _split(outline: Outline, sheet: Sheet) -> tuple[Row, list[Row], int]:
    """The header, the rows below it, and the column of their names.

    A matrix starts at the first row that names a node anywhere but in its first cell.
    """
    if not sheet.rows:
        raise InputError(f"{sheet.where}: the table is empty")
    for index, header in enumerate(sheet.rows[:HEADER_ROWS]):
        texts = header.texts()
        if any(map(outline.match, texts[1:])):
            rows = [row for row in sheet.rows[index + 1 :] if row.cells != header.cells]
            first = next(column for column, text in enumerate(texts) if outline.match(text))
            # Names under a corner that is no name tell a matrix from a list without a header.
            corners = [
                column
                for column, text in enumerate([*texts, ""])
                if column < first or not (outline.match(text) or looks_numeric(text))
            ]
            counts = [sum(bool(outline.match(row.text(c))) for row in rows) for c in corners]
            if any(counts):
                return header, rows, corners[counts.index(max(counts))]
            break
    raise InputError(
        f"{sheet.where}: expected a header with the columns source, target and volume, or a "
        "matrix with the nodes' names in its first row and column, around an empty corner"
    )
