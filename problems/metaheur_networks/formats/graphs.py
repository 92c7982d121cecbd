"""networkx graphs, in and out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

import networkx as nx

from metaheur import InputError
from metaheur_networks.extras import Extras, Record, Wanted
from metaheur_networks.formats import columns
from metaheur_networks.formats.attributes import Attributes
from metaheur_networks.formats.cities.outline import Listed, Outline, Place
from metaheur_networks.formats.entries import entry_of, number, tables_of
from metaheur_networks.formats.fields import check_size, some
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
    if labelled:
        _add_label_notes(outline, graph, names)
    stated = graph.graph.get("coordinates")
    outline.geographic = stated == "geographic"
    positioned = _add_nodes(outline, graph, names)
    _add_edges(outline, graph, names, weights=not positioned)
    if stated and outline.links is None:  # One of our own, which offers no link.
        outline.links = {}
    if graph.graph.get("demands") is not None:
        set_demands(outline, graph.graph["demands"])
    return outline


def _add_nodes(outline: Outline, graph: nx.Graph, names: dict[Hashable, str]) -> bool:
    """Return whether any has a position."""
    attributes = Attributes(columns.NODE_VALUES, outline.wanted.nodes, "nodes")
    found = {node: attributes.known(data) for node, data in graph.nodes(data=True)}
    drawn, kinds, junctions = _goes_by_its_drawing(graph, found), set(), []
    for node, data in graph.nodes(data=True):
        at, values, position = f"{outline.where}, node {names[node]!r}", found[node], None
        if drawn and isinstance(box := data.get("graphics"), Mapping):
            centre = box["center"] if isinstance(box.get("center"), Mapping) else box
            values |= {axis: centre[axis] for axis in "xy" if axis in centre}
        for x, y in (("longitude", "latitude"), ("x", "y")):
            if position is None and (x in values or y in values):
                position = number(values.get(x), x, at), number(values.get(y), y, at)
                kinds.add(x)
        if position is None and data.get("pos") is not None:
            position = _pair(data["pos"], at)
            kinds.add("x")
        # The Topology Zoo marks a junction of cables, which has no traffic, as a hyperedge.
        if "role" not in values and _is_set(data.get("hyperedge")):
            values["role"] = "transit"
            junctions.append(names[node])
        role = str(values.get("role", "city")).strip().lower()
        cost, population = (_optional(values, key, at) for key in ("cost", "population"))
        more = entry_of(data, outline.wanted.nodes, at)
        outline.add_place(names[node], Place(role, position, cost, population), at, more)
    if len(kinds) > 1:
        raise InputError(
            f"{outline.where}: some nodes have a longitude and latitude, and others x and y"
        )
    outline.geographic = outline.geographic or "longitude" in kinds
    if drawn and kinds:
        outline.notes.append("positions: those of the drawing, under graphics")
    if junctions:
        outline.notes.append(
            f"junctions, which are sites without traffic: {some(sorted(junctions))}"
        )
    outline.notes += attributes.notes("id", "label", "name", "pos", "hyperedge", "graphics")
    return bool(kinds)


def _goes_by_its_drawing(graph: nx.Graph, nodes: dict[Hashable, Record]) -> bool:
    """Where a GML file draws its nodes counts only if nothing else says how long a link is."""
    placed = any(values.keys() & {"x", "longitude"} for values in nodes.values())
    if placed or any("pos" in data for data in graph.nodes.values()):
        return False
    keys = {str(key) for data in graph.edges.values() for key in data}
    measures = columns.matches(keys, columns.LINK_VALUES).keys() & {"length", "unit_cost"}
    return not measures and "weight" not in keys


def _add_edges(
    outline: Outline, graph: nx.Graph, names: dict[Hashable, str], *, weights: bool
) -> None:
    attributes, weighed = Attributes(columns.LINK_VALUES, outline.wanted.links, "edges"), False
    for one, other, data in graph.edges(data=True):
        at = f"{outline.where}, edge {names[one]!r} - {names[other]!r}"
        values = attributes.known(data)
        if weights and "weight" in data and "length" not in values:
            values["length"], weighed = data["weight"], True
        link = Listed(*(_optional(values, key, at) for key in Listed._fields))
        outline.add_link(
            names[one], names[other], link, at, entry_of(data, outline.wanted.links, at)
        )
    if weighed:
        outline.notes.append("an edge's weight is its length")
    if graph.number_of_edges() and (graph.is_directed() or _is_set(graph.graph.get("directed"))):
        outline.notes.append("ignored: the edges' directions")
    outline.notes += attributes.notes("id", "key", "label", "graphics", *["weight"] * weighed)


def set_demands(outline: Outline, demands: Any) -> None:
    """Take triples, a mapping by pair, a mapping of mappings, or a graph with `volume`."""
    outline.clear_demands()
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
    labels = {node: _label(node, data) for node, data in graph.nodes(data=True)}
    count = Counter(labels.values())
    return {n: label if count[label] == 1 else f"{label} ({n})" for n, label in labels.items()}


def _label(node: Hashable, data: Mapping[str, Any]) -> str:
    return str(data.get("label", "")).strip() or str(node)


def _add_label_notes(outline: Outline, graph: nx.Graph, names: dict[Hashable, str]) -> None:
    """Tell of the labels that changed, and let a table of demands use a node's `name` too."""
    nodes = graph.nodes(data=True)
    if changed := sorted(names[node] for node, data in nodes if names[node] != _label(node, data)):
        outline.notes.append(f"repeated labels get the node's id: {some(changed)}")
    given = {node: str(data["name"]) for node, data in nodes if "name" in data}
    count = Counter(given.values())
    outline.aliases = {
        n: names[node] for node, n in given.items() if count[n] == 1
    } | outline.aliases


def _is_set(flag: object) -> bool:
    return flag.lower() not in ("", "0", "0.0", "false") if isinstance(flag, str) else bool(flag)


def _optional(values: dict[str, Any], key: str, at: str) -> float | None:
    return number(values[key], key, at) if key in values else None


def _pair(value: Any, at: str) -> tuple[float, float]:
    try:
        x, y = value
    except (TypeError, ValueError):
        raise InputError(f"{at}: pos must be two numbers, not {value!r:.40}") from None
    return number(x, "x", at), number(y, "y", at)
