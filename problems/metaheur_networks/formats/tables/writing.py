"""Records as the rows of tables."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from metaheur.files import write_bytes
from metaheur_networks.extras import Extras, Record
from metaheur_networks.formats.tables.delimited import delimited_bytes
from metaheur_networks.formats.tables.sheet import Cell
from metaheur_networks.instance import Instance
from metaheur_networks.plan import Plan
from metaheur_networks.records import network_records, nodes_in_use, plain

Tables = Mapping[str, list[list[Cell]]]


def network_tables(network: Instance, extras: Extras) -> Tables:
    records = network_records(network, extras)
    return {
        "nodes": _node_rows(network, records.pop("nodes")),
        "links": _rows(records.pop("links"), "source target unit_cost fixed_cost"),
        "demands": _rows(records.pop("demands"), "source target volume"),
        **{name: _rows(rows) for name, rows in records.items()},
    }


def plan_tables(plan: Plan) -> Tables:
    routes = ({**route, "links": len(route["path"]) - 1} for route in plan.routes)
    costs = {"total": plan.cost, **plan.costs}
    summary = [(f"cost: {part}", cost) for part, cost in costs.items()]
    lines = [*summary, *plan.summary.items(), *(("network", n) for n in plan.instance.describe())]
    links = [_rounded(link, keep=("unit_cost", "fixed_cost")) for link in plan.links]
    return {
        "nodes": _node_rows(plan.instance, nodes_in_use(plan)),
        "links": _rows(
            links, "source target capacity" + ("" if links else " unit_cost fixed_cost cost")
        ),
        "routes": _rows(routes, "source target volume links path"),
        **{name: _rows(map(_rounded, rows)) for name, rows in plan.tables.items()},
        "summary": _rows(_rounded({"item": item, "value": value}) for item, value in lines),
    }


def write_folder(tables: Tables, folder: Path) -> None:
    contents = {name: delimited_bytes(rows) for name, rows in tables.items()}
    for name, data in contents.items():
        write_bytes(folder / f"{name}.csv", data)


def _rounded(record: Record, keep: tuple[str, ...] = ()) -> Record:
    """Without the last digits of a long sum, as in 449.5999999999999."""
    return record | {
        key: plain(value if value.is_integer() else float(f"{value:.14g}"))
        for key, value in record.items()
        if isinstance(value, float) and key not in keep
    }


def _node_rows(network: Instance, nodes: Iterable[Record]) -> list[list[Cell]]:
    rows = _rows(nodes, "id role x y cost")
    if network.geographic:
        rows[0][2:4] = "longitude", "latitude"
    return rows


def _rows(entries: Iterable[Record], first: str = "") -> list[list[Cell]]:
    """The columns are the `first`, and then the others as they turn up."""
    keys, rows = dict.fromkeys(first.split()), []
    for record in entries:
        if not record.keys() <= keys.keys():
            keys |= dict.fromkeys(record)
        rows.append([_cell(record.get(key)) for key in keys])
    for row in rows:
        row += [""] * (len(keys) - len(row))
    return [list(keys), *rows]


def _cell(value: Any) -> Cell:
    """A list of names is a path."""
    if isinstance(value, list | tuple):
        return (" > " if value and isinstance(value[0], str) else ", ").join(map(str, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else value
