"""`tnllp/1`, the JSON form of an instance."""

from __future__ import annotations

import json
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from metaheur import InputError, suggest
from metaheur_networks.data import NetworkData
from metaheur_networks.extras import Column, Entry, Extras, Wanted
from metaheur_networks.formats.cities.lengths import looks_geographic
from metaheur_networks.formats.columns import meaning, vocabulary_of
from metaheur_networks.formats.entries import entry_of, tables_of
from metaheur_networks.formats.fields import check_size, demand_notes, some
from metaheur_networks.instance import Instance
from metaheur_networks.records import network_records

FORMAT = "tnllp/1"
_KEYS = {
    "nodes": {"id", "role", "cost", "x", "y"},
    "links": {"source", "target", "unit_cost", "fixed_cost"},
    "demands": {"source", "target", "volume"},
}


def parse_native(data: Any, where: object, name: str, wanted: Wanted) -> NetworkData:
    found = data.get("format") if isinstance(data, dict) else None
    if found != FORMAT:
        what = "it names no format" if found is None else f"its format is {found!r:.40}"
        raise InputError(f'{where}: {what}; this version reads "format": "{FORMAT}"')
    document = _Document(data, where)
    access, sites, positions = [], [], {}
    for node in document.entries("nodes"):
        node_id = document.declare(node)
        if (role := document.value(node, "role")) == "transit":
            sites.append((node_id, document.number(node, "cost") if "cost" in node else 0.0))
        elif role != "access":
            raise document.error(f"the role must be access or transit, not {role!r:.40}")
        elif node.get("cost"):
            raise document.error(f"the access node {node_id!r} has a cost; only sites do")
        else:
            access.append(node_id)
        if node.get("x") is not None or node.get("y") is not None:
            x, y = (document.number(node, axis, signed=True) for axis in "xy")
            positions[node_id] = x, y
    end, number = document.end, document.number
    links = [
        (end(e, "source"), end(e, "target"), number(e, "unit_cost"), number(e, "fixed_cost"))
        for e in document.entries("links")
    ]
    demands = [
        (end(e, "source"), end(e, "target"), number(e, "volume"))
        for e in document.entries("demands")
    ]
    if (kind := data.get("coordinates")) not in (None, "geographic", "plane"):
        raise InputError(f"{where}: coordinates must be geographic or plane, not {kind!r:.40}")
    extras = Extras(
        nodes=document.extras("nodes", wanted.nodes, [str(node["id"]) for node in data["nodes"]]),
        links=document.extras("links", wanted.links, (link[:2] for link in links)),
        demands=document.extras("demands", wanted.demands, (demand[:2] for demand in demands)),
        tables=tables_of(data, wanted, where),
    )
    known = {"format", "name", "coordinates", *_KEYS, *wanted.tables}
    notes = demand_notes(demands, sum(not volume for _, _, volume in demands))
    if ignored := sorted(document.ignored | (data.keys() - known)):
        notes.append(f"ignored: the keys {some(ignored, 12)}")
    return NetworkData(
        name=data["name"] if isinstance(data.get("name"), str) else name,
        access=access,
        sites=sites,
        links=links,
        demands=demands,
        positions=positions,
        geographic=kind == "geographic" if kind else looks_geographic(positions.values()),
        notes=tuple(notes),
        extras=extras,
    )


def native_text(network: Instance, extras: Extras) -> str:
    """The instance as JSON, a line for each node, link and demand."""
    head = {"format": FORMAT, "name": network.name}
    head["coordinates"] = "geographic" if network.geographic else "plane"
    parts = [json.dumps(head)[1:-1]]
    for key, records in network_records(network, extras).items():
        lines = ",".join(f"\n  {json.dumps(record, ensure_ascii=False)}" for record in records)
        parts.append(f'"{key}": [{lines}]')
    return "{" + ",\n ".join(parts) + "}\n"


class _Document:
    """The parsed JSON, read with a note of the entry at hand for the messages."""

    def __init__(self, data: dict[str, Any], where: object) -> None:
        self.ignored: set[str] = set()
        self._data, self._where = data, where
        self._ids: dict[str, str] = {}
        self._composed: dict[str, str] = {}
        self._list, self._index = "", 0

    def error(self, message: str) -> InputError:
        return InputError(f"{self._where}, {self._list}[{self._index}]: {message}")

    def entries(self, key: str) -> Iterator[dict[str, Any]]:
        if not isinstance(entries := self._data.get(key), list):
            raise InputError(f'{self._where}: expected a list under "{key}"')
        check_size(len(entries), key, self._where)
        self._list, known = key, _KEYS[key]
        for index, entry in enumerate(entries):
            self._index = index
            if not isinstance(entry, dict):
                raise self.error(f"expected an object, found {type(entry).__name__}")
            if not known.issuperset(entry):
                self.ignored |= entry.keys() - known
            yield entry

    def extras(self, key: str, wanted: Sequence[Column], names: Iterable[Any]) -> dict[Any, Entry]:
        if not wanted:
            return {}
        self.ignored = {word for word in self.ignored if not meaning(word, vocabulary_of(wanted))}
        return {
            name: entry
            for i, (name, data) in enumerate(zip(names, self._data[key], strict=True))
            if (entry := entry_of(data, wanted, f"{self._where}, {key}[{i}]"))
        }

    def value(self, entry: dict[str, Any], key: str) -> Any:
        if key not in entry:
            raise self.error(f'"{key}" is missing')
        return entry[key]

    def declare(self, node: dict[str, Any]) -> str:
        if (name := self._name(node, "id")) in self._ids:
            raise self.error(f"duplicate node {name!r}")
        self._ids[name] = name
        self._composed[unicodedata.normalize("NFC", name)] = name
        return name

    def end(self, entry: dict[str, Any], key: str) -> str:
        if (name := self._name(entry, key)) not in self._ids:
            if same := self._composed.get(unicodedata.normalize("NFC", name)):
                return same
            raise self.error(f"unknown node {name[:40]!r}; {suggest(name[:40], self._ids)}")
        return self._ids[name]

    def number(self, entry: dict[str, Any], key: str, *, signed: bool = False) -> float:
        value = self.value(entry, key)
        if type(value) not in (int, float) or not abs(value) < 1e308:
            raise self.error(f"{key} must be a finite number, not {value!r:.40}")
        if value < 0 and not signed:
            raise self.error(f"{key} must not be negative, and is {value}")
        return float(value)

    def _name(self, entry: dict[str, Any], key: str) -> str:
        if type(value := self.value(entry, key)) not in (str, int) or value == "":
            raise self.error(f"{key} must be a node's name, not {value!r:.40}")
        return str(value)
