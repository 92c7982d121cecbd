"""GML (Himsolt, "GML: A portable Graph File Format"): nested lists of keys and values.

networkx's parser cuts 1e+06 to 1 and refuses much that other programs write.
"""

from __future__ import annotations

import html
import re
from collections.abc import Callable
from typing import Any

import networkx as nx

from metaheur import InputError
from metaheur_networks.formats.fields import check_size

MAX_BYTES = 16 * 2**20
_MAX_DEPTH = 50
_TOKEN = re.compile(r'(?:\s++|#[^\n]*+)*+("[^"]*+"|[^\s\[\]"#]++|.|\Z)')
_KEY = re.compile(r"[^\W\d][\w.:-]*")
_ENTITY = re.compile(r"&(#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|\w{1,32});")


class _List(dict[str, list[Any]]):
    """The values of each key. Numbers stay text until their meaning is known."""

    offset = 0


def parse_gml(text: str, where: object) -> nx.MultiGraph:
    if len(text) > MAX_BYTES:
        raise InputError(f"{where}: holds more than GML's limit of {MAX_BYTES // 2**20} MiB")

    def error(offset: int, message: str) -> InputError:
        line = text.count("\n", 0, offset) + 1
        return InputError(f"{where}, line {line}: {message}")

    def lists(parent: _List, key: str) -> list[_List]:
        if not all(isinstance(value, _List) for value in parent.get(key, ())):
            raise error(parent.offset, f"each {key} must be a list in square brackets")
        return parent.get(key, [])

    def node_id(item: _List, key: str) -> str:
        if len(values := item.get(key, [])) != 1 or not isinstance(values[0], str):
            raise error(item.offset, f"expected one {key}")
        whole = re.fullmatch(r"\+?(-?\d{1,18})(\.0*)?", values[0])
        return str(int(whole[1])) if whole else str(values[0])

    if len(graphs := lists(_parse(text, error), "graph")) != 1:
        raise InputError(f"{where}: expected one graph [ ... ], found {len(graphs)}")
    nodes, edges = lists(graphs[0], "node"), lists(graphs[0], "edge")
    check_size(len(nodes), "nodes", where)
    check_size(len(edges), "links", where)
    graph = nx.MultiGraph()
    graph.graph.update(_attributes(graphs[0], "node", "edge"))
    for count, node in enumerate(nodes, 1):
        # A node that no edge names needs no id.
        if (name := node_id(node, "id") if "id" in node else f"node {count}") in graph:
            raise error(node.offset, f"duplicate node {name!r:.40}")
        graph.add_nodes_from([(name, _attributes(node, "id"))])
    for edge in edges:
        ends = node_id(edge, "source"), node_id(edge, "target")
        for end in ends:
            if end not in graph:
                raise error(edge.offset, f"the edge names an unknown node, {end!r:.40}")
        graph.add_edges_from([(*ends, _attributes(edge, "source", "target", "key"))])
    return graph


def _parse(text: str, error: Callable[[int, str], InputError]) -> _List:
    open_lists, key = [_List()], None
    for match in _TOKEN.finditer(text):
        token, offset = match[1], match.start(1)
        if token == '"':
            raise error(offset, "a double quote is unmatched")
        if key is None and not token:
            break
        if key is None and token == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif key is None:
            if not _KEY.fullmatch(key := token):
                raise error(offset, f"expected a key, found {token[:40]!r}")
            if key.lower() in ("graph", "node", "edge"):
                key = key.lower()
        elif token in ("]", ""):
            raise error(offset, f"the key {key[:40]!r} has no value")
        else:
            value: Any = _List() if token == "[" else _text(token)
            open_lists[-1].setdefault(key, []).append(value)
            key = None
            if token == "[":
                value.offset = offset
                open_lists.append(value)
                if len(open_lists) > _MAX_DEPTH:
                    raise error(offset, "the GML is nested too deeply")
    if len(open_lists) > 1:
        raise error(open_lists[-1].offset, "the file ends before this list's closing bracket")
    return open_lists[0]


def _text(token: str) -> str:
    if token[0] != '"':
        return token
    line = " ".join(part.strip() for part in token[1:-1].split("\n"))
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), line)


def _attributes(item: _List, *skipped: str) -> dict[str, Any]:
    """A key that repeats gives a list."""
    found = {}
    for key in item.keys() - skipped:
        values = [_attributes(v) if isinstance(v, _List) else v for v in item[key]]
        found[key] = values[0] if len(values) == 1 else values
    return dict(sorted(found.items()))
