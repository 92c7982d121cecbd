"""Records as the rows of tables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from metaheur.files import write_bytes
from metaheur_tnllp.formats import records
from metaheur_tnllp.formats.fields import plain
from metaheur_tnllp.formats.tables.delimited import delimited_bytes
from metaheur_tnllp.formats.tables.sheet import Cell

if TYPE_CHECKING:
    from metaheur_tnllp.design import Design
    from metaheur_tnllp.network import Network

Tables = Mapping[str, Iterable[list[Cell]]]


def network_tables(network: Network) -> Tables:
    return {
        "nodes": _node_rows(network, records.node_records(network)),
        "links": _rows(records.link_records(network), "source target unit_cost fixed_cost"),
        "demands": _rows(records.demand_records(network), "source target volume"),
    }


def design_tables(network: Network, design: Design) -> Tables:
    nodes, links, routes = records.design_records(network, design).values()
    spelt = ({**r, "links": len(r["path"]) - 1, "path": " > ".join(r["path"])} for r in routes)
    costs = {"total": network.objective(design), **network.costs(design)}
    summary: list[list[Cell]] = [["item", "value"]]
    summary += [[f"cost: {part}", _rounded(cost)] for part, cost in costs.items()]
    summary += [["network", line] for line in network.describe()]
    links = [{**r, **{key: _rounded(r[key]) for key in ("capacity", "cost")}} for r in links]
    return {
        "nodes": _node_rows(network, nodes),
        "links": _rows(links, "source target capacity unit_cost fixed_cost cost"),
        "routes": _rows(spelt, "source target volume links path"),
        "summary": summary,
    }


def _rounded(total: float) -> float:
    """Without the last digits of a long sum, as in 449.5999999999999."""
    return plain(total if float(total).is_integer() else float(f"{total:.14g}"))


def write_folder(tables: Tables, folder: Path) -> None:
    contents = {name: delimited_bytes(rows) for name, rows in tables.items()}
    for name, data in contents.items():
        write_bytes(folder / f"{name}.csv", data)


def _node_rows(network: Network, nodes: Iterable[records.Record]) -> list[list[Cell]]:
    rows = list(_rows(nodes, "id role x y cost"))
    if network.geographic:
        rows[0][2:4] = "longitude", "latitude"
    return rows


def _rows(entries: Iterable[records.Record], columns: str) -> Iterator[list[Cell]]:
    keys = columns.split()
    yield list(keys)
    for record in entries:
        yield [record.get(key, "") for key in keys]
