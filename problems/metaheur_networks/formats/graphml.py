"""GraphML (Brandes, Eiglsperger, Lerner and Pich).

networkx's reader loses defaults and nested graphs, and makes up the nodes that an edge names.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import networkx as nx

from metaheur import InputError
from metaheur_networks.formats.columns import NODE_VALUES, meaning
from metaheur_networks.formats.fields import check_size, some
from metaheur_networks.formats.markup import parse_xml


def parse_graphml(text: str, where: object) -> tuple[nx.MultiGraph, list[str]]:
    """The graph, with those nested in it made part of it, and notes."""
    root = parse_xml(text, where)
    if len(graphs := root.findall("{*}graph")) != 1:
        raise InputError(f"{where}: expected one <graph> in <graphml>, found {len(graphs)}")
    keys, graph, edges, groups = _Keys(root, where), nx.MultiGraph(), [], []
    graph.graph.update(keys.values(root, "graphml") | keys.values(graphs[0], "graph"))
    directed = graphs[0].get("edgedefault") == "directed"
    for kind, element in _members(graphs[0], where):
        if kind != "node":
            edges.append(element)
            check_size(len(edges), "links", where)
        elif (name := element.get("id")) is None or name in graph:
            cause = "a node has no id" if name is None else f"duplicate node {name!r:.40}"
            raise InputError(f"{where}: {cause}")
        else:
            graph.add_nodes_from([(name, keys.values(element, "node"))])
            check_size(len(graph), "nodes", where)
            if element.find("{*}graph/{*}node") is not None:
                groups.append(name)
    for count, edge in enumerate(edges, 1):
        at, ends = f"{where}, edge number {count}", [edge.get("source"), edge.get("target")]
        if (kind := _kind(edge)) == "hyperedge":
            ends = [point.get("node") for point in edge.iterfind("{*}endpoint")]
        if len(ends) != 2:
            raise InputError(f"{at}: a link has 2 ends, and this hyperedge {len(ends)}")
        for end in ends:
            if end not in graph:
                raise InputError(f"{at}: unknown node {end!r:.40}")
        graph.add_edges_from([(*ends, keys.values(edge, kind))])
        directed |= edge.get("directed") in ("true", "1")
    graph.graph["directed"] = directed
    groups = sorted(name for name in groups if not graph.degree(name))
    graph.remove_nodes_from(groups)
    return graph, [f"ignored: nodes that only group others: {some(groups)}"] * bool(groups)


def _kind(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _members(graph: Element, where: object) -> Iterator[tuple[str, Element]]:
    for element in graph:
        if (kind := _kind(element)) == "locator" or element.find("{*}locator") is not None:
            raise InputError(f"{where}: a <locator> points to another file; put all in one")
        if kind in ("node", "edge", "hyperedge"):
            yield kind, element
            for nested in element.iterfind("{*}graph"):
                yield from _members(nested, where)


class _Keys:
    """The declared attributes. Values stay text until their meaning is known."""

    def __init__(self, root: Element, where: object) -> None:
        self._where = where
        self._keys: dict[tuple[str | None, str], Element] = {}
        self._defaults: dict[str, dict[str, Any]] = {}
        for key in root.iterfind("{*}key"):
            if self._keys.setdefault((key.get("id"), key.get("for", "all")), key) is not key:
                raise InputError(f"{where}: duplicate key {key.get('id')!r:.40}")
        self._by_id = {name: key for (name, _), key in self._keys.items()}

    def values(self, element: Element, kind: str) -> dict[str, Any]:
        given: dict[str, Any] = {}
        drawn: dict[str, Any] = {}
        for data in element.iterfind("{*}data"):
            name = data.get("key")
            if (key := self._keys.get((name, kind), self._by_id.get(name))) is None:
                raise InputError(f"{self._where}: no <key> declares the data {name!r:.40}")
            if len(data):
                drawn |= _drawn(data)
                continue
            value = _value(key, data)
            if value is not None and given.setdefault(_name(key), value) != value:
                owner = f"{kind} {element.get('id') or element.get('source')!r:.40}"
                raise InputError(f"{self._where}, {owner}: has two values of {_name(key)}")
        defaults = self._defaults_for(kind)
        if kind == "node" and defaults:
            merged = (defaults | given).items()
            if any(k.lower() == "role" and str(v).lower() == "access" for k, v in merged):
                # A default cost is that of the nodes that can have one.
                defaults = {k: v for k, v in defaults.items() if meaning(k, NODE_VALUES) != "cost"}
        return drawn | defaults | given

    def _defaults_for(self, kind: str) -> dict[str, Any]:
        if kind not in self._defaults:
            self._defaults[kind] = {
                _name(key): value
                for domain in ("all", kind)
                for (_, stated), key in self._keys.items()
                if stated == domain and (value := _value(key, key.find("{*}default"))) is not None
            }
        return self._defaults[kind]


def _name(key: Element) -> str:
    return key.get("attr.name") or key.get("id", "")


def _value(key: Element, holder: Element | None) -> str | bool | None:
    if holder is None or not (text := (holder.text or "").strip()):
        return None
    return text.lower() in ("true", "1") if key.get("attr.type") == "boolean" else text


def _drawn(data: Element) -> dict[str, str]:
    """yEd keeps a node's label and its place inside the description of its shape."""
    found = {}
    if (box := data.find(".//{*}Geometry")) is not None:
        found = {axis: box.attrib[axis] for axis in "xy" if axis in box.attrib}
    if label := data.findtext(".//{*}NodeLabel", "").strip():
        found["label"] = " ".join(label.split())
    return found
