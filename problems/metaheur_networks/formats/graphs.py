"""networkx graphs, in and out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any

import networkx as nx

from metaheur import InputError
from metaheur_networks.extras import Extras, Record, Wanted
from metaheur_networks.formats import columns
from metaheur_networks.formats.cities.outline import Listed, Outline, Place
from metaheur_networks.formats.entries import entry_of, number, tables_of
from metaheur_networks.formats.fields import check_size
from metaheur_networks.instance import Instance
from metaheur_networks.plan import Plan
from metaheur_networks.records import network_records, nodes_in_use


def graph_outline(
    graph: Any, where: object, name: str, wanted: Wanted, *, labelled: bool = False
) -> Outline:
    """A node is called by its key as text or, if `labelled`, by its `label`."""
    if not isinstance(graph, nx.Graph):
        raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
    if not graph:
        raise InputError(f"{where}: has no nodes")
    check_size(len(graph), "nodes", where)
    outline = Outline(str(graph.graph.get("name") or name), where, wanted)
    outline.extras.tables = tables_of(graph.graph, wanted, where)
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
                position = number(values.get(x), x, at), number(values.get(y), y, at)
                kinds.add(x)
        if position is None and data.get("pos") is not None:
            position = _pair(data["pos"], at)
            kinds.add("x")
        # The Topology Zoo marks a junction of cables, which has no traffic, as a hyperedge.
        role = str(values.get("role", "transit" if data.get("hyperedge") else "city"))
        cost, population = (_optional(values, key, at) for key in ("cost", "population"))
        outline.add_place(
            names[node],
            Place(role.strip().lower(), position, cost, population),
            at,
            entry_of(data, wanted.nodes, at),
        )
    if len(kinds) > 1:
        raise InputError(f"{where}: some nodes have a longitude and latitude, and others x and y")
    outline.geographic |= "longitude" in kinds
    for one, other, data in graph.edges(data=True):
        at, values = f"{where}, edge {names[one]!r} - {names[other]!r}", _known(data, nodes=False)
        if not kinds and "weight" in data:
            values.setdefault("length", data["weight"])
        link = Listed(*(_optional(values, key, at) for key in Listed._fields))
        outline.add_link(names[one], names[other], link, at, entry_of(data, wanted.links, at))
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
        more = {}
        if isinstance(demand, tuple | list) and len(demand) == 4 and isinstance(demand[3], Mapping):
            *demand, more = list(demand)
        if not isinstance(demand, tuple | list) or len(demand) != 3:
            raise InputError(f"{at}: expected (source, target, volume), not {demand!r:.60}")
        outline.add_demand(
            str(demand[0]),
            str(demand[1]),
            number(demand[2], "volume", at),
            at,
            entry_of(more, outline.wanted.demands, at),
        )


def network_graph(network: Instance, extras: Extras) -> nx.Graph:
    records = network_records(network, extras)
    graph = _graph(network, records.pop("nodes"), records.pop("links"))
    graph.graph["demands"] = [
        (r.pop("source"), r.pop("target"), r.pop("volume"), *([r] if r else ()))
        for r in records.pop("demands")
    ]
    graph.graph.update({name: list(rows) for name, rows in records.items()})
    return graph


def plan_graph(plan: Plan) -> nx.Graph:
    graph = _graph(plan.instance, nodes_in_use(plan), map(dict, plan.links))
    graph.graph.update(routes=list(plan.routes), cost=plan.cost)
    graph.graph.update({name: list(rows) for name, rows in plan.tables.items()})
    return graph


def _graph(network: Instance, nodes: Iterable[Record], links: Iterable[Record]) -> nx.Graph:
    graph = nx.Graph(name=network.name, coordinates="geographic" if network.geographic else "plane")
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
    return number(values[key], key, at) if key in values else None


def _pair(value: Any, at: str) -> tuple[float, float]:
    try:
        x, y = value
    except (TypeError, ValueError):
        raise InputError(f"{at}: pos must be two numbers, not {value!r:.40}") from None
    return number(x, "x", at), number(y, "y", at)
