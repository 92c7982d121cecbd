"""Writing a network or a design in the format that a name asks for."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from os import PathLike
from pathlib import Path

from metaheur import ConfigError, InputError
from metaheur.files import read_bytes, write_bytes, write_text
from metaheur_networks.extras import Extras
from metaheur_networks.formats.fields import some
from metaheur_networks.formats.geojson import geojson_text
from metaheur_networks.formats.native import native_text
from metaheur_networks.formats.tables.finding import find_table, table_files
from metaheur_networks.formats.tables.workbook import Workbook, workbook_bytes
from metaheur_networks.formats.tables.writing import (
    Tables,
    network_tables,
    plan_tables,
    write_folder,
)
from metaheur_networks.instance import Instance
from metaheur_networks.plan import Plan
from metaheur_networks.views import to_graph

_FOLDER = ""


def write_network(
    network: Instance, path: str | PathLike[str], /, extras: Extras | None = None
) -> None:
    """Write a network as .json, .xlsx, .graphml or, with no suffix, a folder of CSV files."""
    path, extras = Path(path), extras or Extras()
    kind = _format(path, "a network", ".json", ".xlsx", ".graphml")
    _check_sheets(path, kind, "nodes", "links", "demands", *extras.tables)
    if kind == ".json":
        write_text(path, native_text(network, extras))
    elif kind == ".graphml":
        _write_graph(network, extras, path)
    else:
        _write_tables(network_tables(network, extras), path, kind)


def export_plan(plan: Plan, path: str | PathLike[str], /) -> None:
    """Write a design as .xlsx, .graphml, .geojson or, with no suffix, a folder of CSV files."""
    path = Path(path)
    kind = _plan_format(plan.instance, path, plan.tables)
    if kind == ".geojson":
        write_text(path, geojson_text(plan))
    elif kind == ".graphml":
        _write_graph(plan, None, path)
    else:
        _write_tables(plan_tables(plan), path, kind)


def check_export(
    network: Instance, path: str | PathLike[str], /, tables: Iterable[str] = ()
) -> None:
    """Raise now what `export_plan` would, for a plan with these further `tables`."""
    _plan_format(network, Path(path), tables)


def _plan_format(network: Instance, path: Path, tables: Iterable[str]) -> str:
    kind = _format(path, "a design", ".xlsx", ".graphml", ".geojson")
    if kind == ".geojson" and not network.geographic:
        raise ConfigError(
            f"{path}: GeoJSON needs longitudes and latitudes, and this network has none; "
            "export .graphml or tables"
        )
    # A network's tables and a design's share two names.
    names = _tables_in(path, kind)
    if find_table("nodes", names, path) and not find_table("routes", names, path):
        raise ConfigError(f"{path}: holds a network's tables, which would be lost; name another")
    _check_sheets(path, kind, "summary", "nodes", "links", "routes", *tables)
    return kind


def _write_graph(subject: Instance | Plan, extras: Extras | None, path: Path) -> None:
    from metaheur_networks.formats.graph_files import graphml_bytes

    write_bytes(path, graphml_bytes(to_graph(subject, extras)))


def _write_tables(tables: Tables, path: Path, kind: str) -> None:
    if kind == ".xlsx":
        write_bytes(path, workbook_bytes(tables, path))
    else:
        write_folder(tables, path)


def _check_sheets(path: Path, kind: str, *ours: str) -> None:
    if kind == ".xlsx" and (others := [n for n in _tables_in(path, kind) if n not in ours]):
        raise ConfigError(f"{path}: its sheets {some(others)} would be lost; name another")


def _tables_in(path: Path, kind: str) -> list[str]:
    if kind == _FOLDER and path.is_dir():
        return table_files(path)
    if kind == ".xlsx" and path.is_file():
        with suppress(InputError):
            return Workbook(read_bytes(path), path).names
    return []


def _format(path: Path, what: str, *suffixes: str) -> str:
    if path.is_dir() or not (path.suffix or path.exists()):
        return _FOLDER
    if (suffix := Path(path.name.removesuffix(".gz")).suffix.lower()) not in suffixes:
        raise ConfigError(
            f"{path}: {what} is written as {', '.join(suffixes)} or, under a name without a "
            "suffix, as a folder of CSV files"
        )
    return suffix
