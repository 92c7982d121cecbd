"""networkx graphs, in and out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import networkx as nx

from metaheur import InputError
from metaheur_tnllp.formats import columns
from metaheur_tnllp.formats.cities.outline import Listed, Outline, Place
from metaheur_tnllp.formats.fields import check_size
from metaheur_tnllp.formats.records import (
    demand_records,
    design_records,
    link_records,
    node_records,
)

if TYPE_CHECKING:
    from metaheur_tnllp.design import Design
    from metaheur_tnllp.network import Network


def graph_outline(graph: Any, where: object, name: str, *, labelled: bool = False) -> Outline:
    """A node is called by its key as text or, if `labelled`, by its `label`."""
    if not isinstance(graph, nx.Graph):
        raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
    if not graph:
        raise InputError(f"{where}: has no nodes")
    check_size(len(graph), "nodes", where)
    outline = Outline(str(graph.graph.get("name") or name), where)
    names = _labels(graph) if labelled else {node: str(node) for node in graph}
    outline.aliases = {str(node): label for node, label in names.items()}
    stated = graph.graph.get("coordinates")
    outline.geographic = stated == "geographic"
    kinds = set()
    for node, data in graph.nodes(data=True):
        at, values = f"{where}, node {names[node]!r}", _known(data, nodes=True)
        position = None
        for x, y in (("longitude", "latitude"), ("x", "y")):
            if position is None and (x in values or y in values):
                position = _number(values.get(x), x, at), _number(values.get(y), y, at)
                kinds.add(x)
        if position is None and data.get("pos") is not None:
            position = _pair(data["pos"], at)
            kinds.add("x")
        # The Topology Zoo marks a junction of cables, which has no traffic, as a hyperedge.
        role = str(values.get("role", "transit" if data.get("hyperedge") else "city"))
        cost, population = (_optional(values, key, at) for key in ("cost", "population"))
        outline.add_place(names[node], Place(role.strip().lower(), position, cost, population), at)
    if len(kinds) > 1:
        raise InputError(f"{where}: some nodes have a longitude and latitude, and others x and y")
    outline.geographic |= "longitude" in kinds
    for one, other, data in graph.edges(data=True):
        at, values = f"{where}, edge {names[one]!r} - {names[other]!r}", _known(data, nodes=False)
        if not kinds and "weight" in data:
            values.setdefault("length", data["weight"])
        link = Listed(*(_optional(values, key, at) for key in Listed._fields))
        outline.add_link(names[one], names[other], link, at)
    if stated and outline.links is None:  # One of our own, which offers no link.
        outline.links = {}
    if graph.graph.get("demands") is not None:
        set_demands(outline, graph.graph["demands"])
    return outline


def set_demands(outline: Outline, demands: Any) -> None:
    """Take triples, a mapping by pair, a mapping of mappings, or a graph with `volume`."""
    outline.demands = []
    for index, demand in enumerate(_triples(demands, outline.where)):
        at = f"{outline.where}, demands[{index}]"
        if not isinstance(demand, tuple | list) or len(demand) != 3:
            raise InputError(f"{at}: expected (source, target, volume), not {demand!r:.60}")
        outline.add_demand(str(demand[0]), str(demand[1]), _number(demand[2], "volume", at), at)


def to_graph(network: Network, design: Design | None) -> nx.Graph:
    graph = nx.Graph(name=network.name, coordinates="geographic" if network.geographic else "plane")
    if design is None:
        nodes, links = list(node_records(network)), list(link_records(network))
        graph.graph["demands"] = [tuple(record.values()) for record in demand_records(network)]
    else:
        nodes, links, graph.graph["routes"] = design_records(network, design).values()
        graph.graph["cost"] = network.objective(design)
    graph.add_nodes_from((record.pop("id"), record) for record in nodes)
    graph.add_edges_from((record.pop("source"), record.pop("target"), record) for record in links)
    return graph


def _triples(demands: Any, where: object) -> Iterator[Any]:
    if isinstance(demands, nx.Graph):
        yield from demands.edges(data="volume")
    elif isinstance(demands, Mapping):
        for key, value in demands.items():
            if isinstance(value, Mapping):
                yield from ((key, target, volume) for target, volume in value.items())
            else:
                yield (*key, value) if isinstance(key, tuple) else (key, value)
    elif isinstance(demands, Iterable):
        yield from (tuple(d) if isinstance(d, Iterable) else d for d in demands)
    else:
        raise InputError(f"{where}: the demands must be a list or a mapping, not {demands!r:.60}")


def _labels(graph: nx.Graph) -> dict[Hashable, str]:
    """Labels, with the id added to any that repeats."""
    labels = {
        node: str(label).strip() or str(node)
        for node, label in graph.nodes(data="label", default="")
    }
    count = Counter(labels.values())
    return {n: label if count[label] == 1 else f"{label} ({n})" for n, label in labels.items()}


def _known(data: Mapping[Any, Any], *, nodes: bool) -> dict[str, Any]:
    found = ((_meaning(str(key), nodes), value) for key, value in data.items())
    return {key: value for key, value in found if key and value is not None}


@lru_cache(maxsize=1024)
def _meaning(key: str, nodes: bool) -> str | None:
    return columns.meaning(key, columns.NODE_VALUES if nodes else columns.LINK_VALUES)


def _optional(values: dict[str, Any], key: str, at: str) -> float | None:
    return _number(values[key], key, at) if key in values else None


def _number(value: Any, what: str, at: str) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        cause = "is missing" if value is None else f"must be a number, not {value!r:.40}"
        raise InputError(f"{at}: the {what} {cause}") from None


def _pair(value: Any, at: str) -> tuple[float, float]:
    try:
        x, y = value
    except (TypeError, ValueError):
        raise InputError(f"{at}: pos must be two numbers, not {value!r:.40}") from None
    return _number(x, "x", at), _number(y, "y", at)
