"""Graphs in files: what GraphML and GML share on the way in, and GraphML on the way out."""

from __future__ import annotations

import io
import json
import re

import networkx as nx

from metaheur.files import parse_json
from metaheur_networks.extras import Wanted
from metaheur_networks.formats.cities.outline import Outline
from metaheur_networks.formats.gml import parse_gml
from metaheur_networks.formats.graphml import parse_graphml
from metaheur_networks.formats.graphs import graph_outline

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def parse_graph(kind: str, text: str, where: object, name: str, wanted: Wanted) -> Outline:
    graph, notes = (parse_gml(text, where), []) if kind == "gml" else parse_graphml(text, where)
    for table in ("demands", *wanted.tables):
        if isinstance(value := graph.graph.get(table), str):
            graph.graph[table] = parse_json(value, f"{where}, the graph's {table}")
    outline = graph_outline(graph, where, name, wanted, labelled=True)
    outline.notes += notes
    return outline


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
