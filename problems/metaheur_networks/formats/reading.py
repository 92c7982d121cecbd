"""From a name or a file, of whatever format, to a network's data."""

from __future__ import annotations

import re
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from metaheur import InputError
from metaheur.files import parse_json, read_bytes, stem
from metaheur_networks.data import NetworkData
from metaheur_networks.extras import Column, Entry, Wanted
from metaheur_networks.formats.cities.costing import complete
from metaheur_networks.formats.cities.gravity import add_gravity_demands
from metaheur_networks.formats.cities.outline import Outline
from metaheur_networks.formats.decoding import decode
from metaheur_networks.formats.facility import parse_facility
from metaheur_networks.formats.native import parse_native
from metaheur_networks.formats.options import Options
from metaheur_networks.formats.ordering import by_name
from metaheur_networks.formats.sndlib.packaged import load_packaged
from metaheur_networks.formats.sndlib.text import parse_text
from metaheur_networks.formats.sndlib.xml import parse_document
from metaheur_networks.formats.steiner import parse_steiner
from metaheur_networks.formats.tables.reading import (
    parse_workbook,
    read_demands,
    read_entries,
    read_folder,
)
from metaheur_networks.formats.tables.workbook import is_workbook
from metaheur_networks.generator import generate

_MAX_LINES = 16_000_000
_MODEL = ("sites", "link_factor", "node_cost")
_FILE = ("format", "encoding")
_CITIES = (*_MODEL, *_FILE, "links", "demands", "lengths", "coordinates", "decimal")
_SIGNS = {
    "json": r"\A\s*[{\[]",
    "graphml": r"\A\s*(<[\s\S]*)?<(\w+:)?graphml\b",
    "sndlib-xml": r"\A\s*<[\s\S]*<(\w+:)?networkStructure\b|\A\s*(<[?!][^>]*>\s*)*<network\b",
    "sndlib": r"\A\s*\?SNDlib|^[ \t]*NODES\s*\(",
    "stp": r"\A(\s*+#.*+)*+\s*+(33D32945|SECTION\s)",
    "gml": r"\A(?!\s*<)[\s\S]*\bgraph(\s*+#.*+){0,9}+\s*+\[",
    "ufl": r"\A\s*(FILE:|\d+\s+\d+\s)",
}


def read_network(
    path: str | PathLike[str], /, wanted: Wanted | None = None, **options: Any
) -> NetworkData:
    """The network in a file or a folder of tables; `n14` is generated, `sndlib:NAME` loaded.

    The `options` are those of `metaheur_tnllp.Network.read`; None stands for one not given.
    """
    data = _read_fields(Path(path), Options.of(options, wanted))
    data.where = path
    return _sorted(data)


def read_graph(graph: Any, /, wanted: Wanted | None = None, **options: Any) -> NetworkData:
    """The network that a networkx graph describes, with the `options` of `read_network`."""
    from metaheur_networks.formats.graphs import graph_outline

    checked = Options.of(options, wanted)
    outline = graph_outline(graph, "the graph", "", checked.wanted)
    return _sorted(_outline_fields(outline, checked))


def read_table(
    path: str | PathLike[str], name: str, columns: Sequence[Column], /, **options: Any
) -> tuple[list[Entry], list[str]]:
    """The rows of a CSV file, or of a workbook's only sheet or that called `name`; and notes.

    The `options` are `decimal` and `encoding`.
    """
    return read_entries(Path(path), name, columns, Options.of(options, None))


def _sorted(data: NetworkData) -> NetworkData:
    """An instance numbers its nodes as they come, and a seed's result depends on the numbers."""
    data.access.sort(key=by_name)
    data.sites.sort(key=lambda site: by_name(site[0]))
    return data


def _read_fields(path: Path, options: Options) -> NetworkData:
    if not path.exists() and (match := re.fullmatch(r"[nN](\d{1,9})", str(path))):
        options.allow((*_MODEL, "seed"), path, "a generated network")
        return generate(int(match[1]), options)
    if str(path).startswith("sndlib:") and not path.exists():
        return _outline_fields(
            load_packaged(str(path).removeprefix("sndlib:"), options.wanted), options
        )
    if path.is_dir():
        return _outline_fields(read_folder(path, options), options)
    data, name = read_bytes(path), stem(path)
    if is_workbook(data):
        return _outline_fields(parse_workbook(data, path, name, options), options)
    text, notes = decode(data, path, options.encoding)
    del data
    fields = _text_fields(text, path, name, options)
    fields.notes = (*notes, *fields.notes)
    return fields


def _text_fields(text: str, path: Path, name: str, options: Options) -> NetworkData:
    kind = options.format or _detect(text, path)
    if text.count("\n") > _MAX_LINES:
        raise InputError(f"{path}: holds more than the limit of {_MAX_LINES:,} lines")
    if kind in ("json", "stp", "ufl"):
        options.allow(_FILE, path, "a file that gives all sites, links and costs")
    match kind:
        case "json":
            return parse_native(parse_json(text, path), path, name, options.wanted)
        case "stp":
            return parse_steiner(text, path, name)
        case "ufl":
            return parse_facility(text, path, name)
        case "sndlib":
            outline = parse_text(text, path, name, options.wanted)
        case "sndlib-xml":
            outline = parse_document(text, path, name, options.wanted)
        case "graphml" | "gml":
            from metaheur_networks.formats.graph_files import parse_graph

            outline = parse_graph(kind, text, path, name, options.wanted)
        case _:
            raise InputError(
                f"{path}: one table is not a network; name the folder that holds nodes.csv and "
                "demands.csv, or an .xlsx workbook"
            )
    return _outline_fields(outline, options)


def _outline_fields(outline: Outline, options: Options) -> NetworkData:
    """Apply the options to a network of cities."""
    options.allow(_CITIES, outline.where, "a network of cities")
    outline.sort()
    demands: Any = options.demands
    if isinstance(demands, str) and demands == "gravity":
        add_gravity_demands(outline)
    elif isinstance(demands, str | PathLike):
        read_demands(outline, Path(demands), options)
    elif demands is not None:
        from metaheur_networks.formats.graphs import set_demands

        set_demands(outline, demands)
    return complete(outline, options)


def _detect(text: str, path: Path) -> str:
    head = text[: 2**16]
    for kind, sign in _SIGNS.items():
        if re.search(sign, head, re.IGNORECASE | re.MULTILINE):
            return kind
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    if {".csv", ".tsv"} & set(map(str.lower, path.suffixes)):
        return "tables"
    raise InputError(
        f"{path}: its format cannot be told from its start, {head.lstrip()[:30]!r}; "
        f"pass -p format= with one of {', '.join(_SIGNS)}"
    )
