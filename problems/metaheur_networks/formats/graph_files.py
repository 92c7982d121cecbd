"""GraphML and GML, through networkx."""

from __future__ import annotations

import io
import json
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import Element

import networkx as nx

from metaheur import InputError
from metaheur_networks.extras import Wanted
from metaheur_networks.formats.cities.outline import Outline
from metaheur_networks.formats.fields import check_size
from metaheur_networks.formats.graphs import graph_outline
from metaheur_networks.formats.markup import parse_xml

MAX_GML_BYTES = 16 * 2**20
_NAMESPACE = "{http://graphml.graphdrawing.org/xmlns}"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def parse_graphml(text: str, where: object, name: str, wanted: Wanted) -> Outline:
    root = parse_xml(text, where)
    if len(graphs := root.findall("{*}graph")) != 1:
        raise InputError(f"{where}: expected one <graph> in <graphml>, found {len(graphs)}")
    for element in root.iter():
        if not element.tag.startswith("{"):
            element.tag = sys.intern(_NAMESPACE + element.tag)
    _check_ids(root, where)
    with _guarded(where, "GraphML"):
        reader = nx.readwrite.graphml.GraphMLReader(force_multigraph=True)
        graph = reader.make_graph(graphs[0], *reader.find_graphml_keys(root))
    # networkx leaves the keys' defaults for its caller to apply.
    for key, items in (("node_default", graph.nodes), ("edge_default", graph.edges)):
        if isinstance(defaults := graph.graph.get(key), dict):
            for data in items.values():
                data.update(defaults | data)
    return _outline(graph, where, name, wanted)


def parse_gml(text: str, where: object, name: str, wanted: Wanted) -> Outline:
    if len(text) > MAX_GML_BYTES:
        raise InputError(f"{where}: holds more than GML's limit of {MAX_GML_BYTES // 2**20} MiB")
    # Files with parallel edges seldom declare them, and networkx insists.
    text = re.sub(r"\bgraph\s*\[", r"\g<0> multigraph 1 ", text, count=1)
    with _guarded(where, "GML"):
        graph = nx.parse_gml([line.strip() for line in text.split("\n")], label=None)
    return _outline(graph, where, name, wanted)


def graphml_bytes(graph: nx.Graph) -> bytes:
    """GraphML has no lists, so demands and routes become JSON text. It changes `graph`."""
    for data in (graph.graph, *graph.nodes.values(), *graph.edges.values()):
        for key, value in list(data.items()):
            if isinstance(value, list | tuple):
                data[key] = json.dumps(value)
            elif value is None:
                del data[key]
    # One type for each key: other programs refuse a name that is declared twice.
    for data in (*graph.nodes.values(), *graph.edges.values()):
        data.update({key: float(value) for key, value in data.items() if type(value) is int})
    buffer = io.BytesIO()
    nx.write_graphml_xml(graph, buffer, named_key_ids=False)
    return _NOT_XML.sub("\ufffd", buffer.getvalue().decode()).encode()


def _outline(graph: nx.Graph, where: object, name: str, wanted: Wanted) -> Outline:
    for table in ("demands", *wanted.tables):
        if isinstance(text := graph.graph.get(table), str):
            with _guarded(f"{where}, the graph's {table}", "JSON"):
                graph.graph[table] = json.loads(text)
    return graph_outline(graph, where, name, wanted, labelled=True)


def _check_ids(root: Element, where: object) -> None:
    """networkx would merge nodes with the same id, and make up those that an edge names."""
    ids: set[str | None] = set()
    for node in root.iter(f"{_NAMESPACE}node"):
        if (node_id := node.get("id")) is None or node_id in ids:
            cause = "a node has no id" if node_id is None else f"duplicate node {node_id!r:.40}"
            raise InputError(f"{where}: {cause}")
        ids.add(node_id)
        check_size(len(ids), "nodes", where)
    for count, edge in enumerate(root.iter(f"{_NAMESPACE}edge"), 1):
        check_size(count, "links", where)
        for end in (edge.get("source"), edge.get("target")):
            if end not in ids:
                raise InputError(f"{where}, edge number {count}: unknown node {end!r:.40}")


@contextmanager
def _guarded(where: object, language: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except RecursionError as error:
        raise InputError(f"{where}: the {language} is nested too deeply") from error
    except Exception as error:  # On a damaged file, networkx fails with whatever comes.
        raise InputError(f"{where}: not valid {language}: {error!s:.200}") from error
