"""What lists of links and of demands share: each row names two nodes."""

from __future__ import annotations

from collections.abc import Iterator

from metaheur_networks.formats.cities.outline import Outline
from metaheur_networks.formats.fields import some
from metaheur_networks.formats.tables.sheet import Row, is_total
from metaheur_networks.formats.tables.table import Table


def choose_ends(outline: Outline, table: Table) -> None:
    """Beside "From" and "To", a column "Source" may say where the figures come from."""
    for end in ("source", "target"):
        table.prefer(end, lambda column: any(outline.match(r.text(column)) for r in table.rows))


def pair_rows(
    outline: Outline, table: Table, name: str, *amounts: str
) -> Iterator[tuple[Row, str, str]]:
    """The rows with their two names, but for totals. `amounts` are the columns that those sum."""
    totals = []
    for row in table.rows:
        ends = table.text(row, "source"), table.text(row, "target")
        if outline.match(ends[0]) or outline.match(ends[1]):
            label = None
        elif any(ends):  # A spreadsheet calls a subtotal "Lyon Total".
            label = next((e for e in ends if is_total(e) or is_total(e.rpartition(" ")[2])), None)
        else:
            label = next(filter(is_total, row.texts()), None)
        if label or (not any(ends) and table.sums_up(row, *amounts)):
            totals.append(label or f"row {row.number}")
        else:
            yield row, table.name(row, "source"), table.name(row, "target")
    if totals:
        outline.notes.append(f"ignored in {name}: the totals {some(sorted(totals))}")
