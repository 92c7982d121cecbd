"""Writing a network or a design in the format that a name asks for."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from metaheur import ConfigError, InputError
from metaheur.files import read_bytes, write_bytes, write_text
from metaheur_tnllp.formats.fields import some
from metaheur_tnllp.formats.geojson import geojson_text
from metaheur_tnllp.formats.native import native_text
from metaheur_tnllp.formats.tables.reading import find_table, table_files
from metaheur_tnllp.formats.tables.workbook import Workbook, workbook_bytes
from metaheur_tnllp.formats.tables.writing import design_tables, network_tables, write_folder

if TYPE_CHECKING:
    from metaheur_tnllp.design import Design
    from metaheur_tnllp.network import Network

_FOLDER = ""


def write_network(network: Network, path: Path) -> None:
    kind = _format(path, "a network", ".json", ".xlsx", ".graphml")
    _check_sheets(path, kind, "nodes", "links", "demands")
    if kind == ".json":
        write_text(path, native_text(network))
    else:
        _write(network, None, path, kind)


def write_design(network: Network, design: Design, path: Path) -> None:
    if (kind := design_format(network, path)) == ".geojson":
        write_text(path, geojson_text(network, design))
    else:
        _write(network, design, path, kind)


def design_format(network: Network, path: Path) -> str:
    """The suffix of the format to write, or an error that says why there is none."""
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
    _check_sheets(path, kind, "summary", "nodes", "links", "routes")
    return kind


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


def _write(network: Network, design: Design | None, path: Path, kind: str) -> None:
    if kind == ".graphml":
        from metaheur_tnllp.formats.graph_files import graphml_bytes

        write_bytes(path, graphml_bytes(network.to_graph(design)))
        return
    tables = network_tables(network) if design is None else design_tables(network, design)
    if kind == ".xlsx":
        write_bytes(path, workbook_bytes(tables, path))
    else:
        write_folder(tables, path)


def _format(path: Path, what: str, *suffixes: str) -> str:
    if path.is_dir() or not (path.suffix or path.exists()):
        return _FOLDER
    if (suffix := Path(path.name.removesuffix(".gz")).suffix.lower()) not in suffixes:
        raise ConfigError(
            f"{path}: {what} is written as {', '.join(suffixes)} or, under a name without a "
            "suffix, as a folder of CSV files"
        )
    return suffix
