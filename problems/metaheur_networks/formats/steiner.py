"""The Steiner tree problem in SteinLib's STP format, reduced exactly to TNLLP.

Every node is a free site and every edge a link with a fixed cost alone. Each terminal has an
access node tied to its site at no cost, and the first terminal sends one unit to each other.
"""

from __future__ import annotations

from metaheur import InputError
from metaheur.files import Words
from metaheur_networks.data import NetworkData
from metaheur_networks.instance import MAX_ACCESS, MAX_LINKS, MAX_SITES

_MAX_LINES = MAX_LINKS + 100_000


def parse_steiner(text: str, where: object, name: str) -> NetworkData:
    if text.count("\n") > _MAX_LINES:
        raise InputError(f"{where}: holds more than STP's limit of {_MAX_LINES:,} lines")
    words = Words(text, where)
    if (words.peek() or "").upper() == "33D32945":
        words.word("the first line")
        words.rest_of_line()
    nodes, terminals, points = 0, None, {}
    edges: dict[tuple[int, int], float] = {}
    while words.peek() is not None and _keyword(words, "SECTION", "EOF") != "EOF":
        section = words.rest_of_line()
        if section.lower() in ("comment", "comments", "tree decomposition"):
            while words.word("END").upper() != "END":
                words.rest_of_line()
        elif section.lower() == "graph" and not nodes:
            nodes, edges = _graph(words)
        elif not nodes:
            raise words.error(f"expected the section Graph, found {section[:40]!r}")
        elif section.lower() == "terminals" and terminals is None:
            terminals = _terminals(words, nodes)
        elif section.lower() == "coordinates":
            points = _coordinates(words, nodes)
        else:
            raise words.error(f"the section {section[:40]!r} is no part of a plain Steiner problem")
    if terminals is None:
        raise words.error("the section Terminals is missing")
    words.end()
    links = [(f"t{node}", str(node), 0.0, 0.0) for node in terminals]
    links += [(str(one), str(other), 0.0, weight) for (one, other), weight in edges.items()]
    access = [f"t{node}" for node in terminals]
    positions = {str(node): point for node, point in points.items()}
    return NetworkData(
        name=name,
        access=access,
        sites=[(str(node), 0.0) for node in range(1, nodes + 1)],
        links=links,
        demands=[(access[0], other, 1.0) for other in access[1:]],
        positions=positions | {f"t{node}": points[node] for node in terminals if node in points},
        notes=(f"Steiner tree with {len(edges):,} edges and {len(access):,} terminals",),
    )


def _keyword(words: Words, *expected: str) -> str:
    wanted = " or ".join(expected)
    word = words.word(wanted)
    if word.upper() not in map(str.upper, expected):
        raise words.error(f"expected {wanted}, found {word[:40]!r}")
    return word.upper()


def _graph(words: Words) -> tuple[int, dict[tuple[int, int], float]]:
    _keyword(words, "Nodes")
    nodes = words.integer("the number of nodes", low=1, high=MAX_SITES)
    _keyword(words, "Edges")
    edges: dict[tuple[int, int], float] = {}
    for _ in range(words.integer("the number of edges", low=0, high=MAX_LINKS)):
        _keyword(words, "E")
        one, other = sorted(words.integer("a node", low=1, high=nodes) for _ in range(2))
        weight = words.number("a weight", low=0)
        if one != other:  # No tree holds a loop, or the dearer of two parallel edges.
            edges[one, other] = min(weight, edges.get((one, other), weight))
    _keyword(words, "END")
    return nodes, edges


def _terminals(words: Words, nodes: int) -> list[int]:
    _keyword(words, "Terminals")
    terminals = []
    for _ in range(words.integer("the number of terminals", low=1, high=MAX_ACCESS)):
        _keyword(words, "T")
        terminals.append(words.integer("a terminal", low=1, high=nodes))
    _keyword(words, "END")
    return list(dict.fromkeys(terminals))


def _coordinates(words: Words, nodes: int) -> dict[int, tuple[float, float]]:
    points = {}
    while (word := words.word("END").upper()) != "END":
        if word == "DD":  # Points in other dimensions cannot be drawn.
            node = words.integer("a node", low=1, high=nodes)
            points[node] = words.number("a coordinate"), words.number("a coordinate")
        words.rest_of_line()
    return points
