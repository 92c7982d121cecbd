"""The Steiner tree problem in SteinLib's STP format, reduced exactly to TNLLP.

Every node is a free site and every edge a link with a fixed cost alone. Each terminal has an
access node tied to its site at no cost, and the first terminal sends one unit to each other.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from metaheur import InputError
from metaheur.files import Words
from metaheur_networks.data import NetworkData
from metaheur_networks.formats.fields import some
from metaheur_networks.instance import MAX_ACCESS, MAX_LINKS, MAX_SITES

_MAX_LINES = MAX_LINKS + 100_000
# Sections that change no tree's cost. Any other that is unknown might, and is refused.
_IGNORED = ("tree decomposition", "solution", "solutions", "finalsolution", "run", "drawing")


def parse_steiner(text: str, where: object, name: str) -> NetworkData:
    if text.count("\n") > _MAX_LINES:
        raise InputError(f"{where}: holds more than STP's limit of {_MAX_LINES:,} lines")
    file = _File(Words(re.sub("#.*", "", text), where))
    terminals, points = file.terminals, file.points
    links = [(f"t{node}", str(node), 0.0, 0.0) for node in terminals]
    links += [(str(one), str(other), 0.0, weight) for (one, other), weight in file.edges.items()]
    access = [f"t{node}" for node in terminals]
    positions = {str(node): point for node, point in points.items()}
    size = f"Steiner tree with {len(file.edges):,} edges and {len(access):,} terminals"
    return NetworkData(
        name=name,
        access=access,
        sites=[(str(node), 0.0) for node in range(1, file.nodes + 1)],
        links=links,
        demands=[(access[0], other, 1.0) for other in access[1:]],
        positions=positions | {f"t{node}": points[node] for node in terminals if node in points},
        notes=(size, *dict.fromkeys(file.notes)),
    )


class _File:
    def __init__(self, words: Words) -> None:
        self._words, self.nodes = words, 0
        self.edges: dict[tuple[int, int], float] = {}
        self.terminals: list[int] = []
        self.points: dict[int, tuple[float, float]] = {}
        self.notes: list[str] = []
        if (words.peek() or "").upper() == "33D32945":
            words.word("the first line")
            words.rest_of_line()
        while words.peek() is not None and self._keyword("SECTION", "EOF") != "EOF":
            self._section(" ".join(words.rest_of_line().split()))
        if not self.terminals:
            raise words.error("the section Terminals is missing")
        words.end()

    def _section(self, title: str) -> None:
        section = title.lower()
        if section in ("comment", "comments", *_IGNORED):
            for _ in self._lines():
                pass
            self.notes += [f"ignored: the section {title}"] * (section in _IGNORED)
        elif section == "presolve":
            self._presolve()
        elif section == "graph" and not self.nodes:
            self._graph()
        elif not self.nodes:
            raise self._words.error(f"expected the section Graph, found {title[:40]!r}")
        elif section == "terminals" and not self.terminals:
            self._terminals()
        elif section == "coordinates":
            self._coordinates()
        elif section in ("graph", "terminals"):
            raise self._words.error(f"a second section {title}")
        else:
            cause = f"the section {title[:40]!r} is no part of a plain Steiner problem"
            raise self._words.error(cause)

    def _lines(self) -> Iterator[str]:
        """The keyword of each line up to END. What the caller leaves of a line is passed."""
        while (keyword := self._words.word("END").upper()) != "END":
            if keyword == "SECTION":
                raise self._words.error("expected END before the next section")
            yield keyword
            self._words.rest_of_line()

    def _keyword(self, *expected: str) -> str:
        wanted = " or ".join(expected)
        word = self._words.word(wanted)
        if word.upper() not in map(str.upper, expected):
            raise self._words.error(f"expected {wanted}, found {word[:40]!r}")
        return word.upper()

    def _follows(self, keyword: str) -> bool:
        found = (self._words.peek() or "").upper() == keyword.upper()
        return found and bool(self._words.word(keyword))

    def _node(self, what: str = "a node") -> int:
        return self._words.integer(what, low=1, high=self.nodes)

    def _graph(self) -> None:
        words, counts = self._words, {}
        edges_first = (words.peek() or "").upper() == "EDGES"
        for what in ("Edges", "Nodes") if edges_first else ("Nodes", "Edges"):
            self._keyword(what)
            low, high = (1, MAX_SITES) if what == "Nodes" else (0, MAX_LINKS)
            counts[what] = words.integer(f"the number of {what.lower()}", low=low, high=high)
        self.nodes = counts["Nodes"]
        for _ in range(counts["Edges"]):
            self._keyword("E")
            one, other = sorted((self._node(), self._node()))
            weight = words.number("a weight", low=0)
            if one != other:  # No tree holds a loop, or the dearer of two parallel edges.
                self.edges[one, other] = min(weight, self.edges.get((one, other), weight))
        self._keyword("END")
        if surplus := counts["Edges"] - len(self.edges):
            self.notes.append(f"ignored: loops, and the dearer of parallel edges ({surplus:,})")

    def _terminals(self) -> None:
        """A root is in every tree, so it is a terminal whether or not a line T names it."""
        roots = list(self._roots())
        listed: list[int] = []
        self._keyword("Terminals")
        count = self._words.integer("the number of terminals", low=1, high=MAX_ACCESS)
        roots += self._roots()
        while len(listed) < count:
            unlisted = set(roots).difference(listed) if len(listed) == count - 1 else ()
            if unlisted and (self._words.peek() or "").upper() == "END":
                break  # The count includes the root.
            self._keyword("T")
            listed.append(self._node("a terminal"))
            roots += self._roots()
        self._keyword("END")
        self.terminals = list(dict.fromkeys(roots + listed))
        if repeats := len(listed) - len(set(listed)):
            self.notes.append(f"ignored: repeated terminals ({repeats:,})")
        if added := sorted(set(roots).difference(listed)):
            self.notes.append(f"the root counts as a terminal: {some(added)}")

    def _roots(self) -> Iterator[int]:
        while self._follows("Root"):
            yield self._node("the root")

    def _presolve(self) -> None:
        self.notes.append("ignored: the section Presolve")
        for keyword in self._lines():
            if keyword == "FIXED" and (fixed := self._words.number("the fixed cost")):
                self.notes[-1] += f"; add its Fixed {fixed:.15g} for the original problem's cost"

    def _coordinates(self) -> None:
        for keyword in self._lines():
            if keyword == "DD":
                node, number = self._node(), self._words.number
                self.points[node] = number("a coordinate"), number("a coordinate")
            else:
                self.notes.append("ignored: coordinates that are not in two dimensions")
