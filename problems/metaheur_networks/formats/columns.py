"""The names under which tables and graphs give each quantity."""

from __future__ import annotations

import re
from collections.abc import Iterable

from metaheur_networks.extras import Column

Vocabulary = dict[str, tuple[str, ...]]

_ENDS: Vocabulary = {
    "source": ("source", "from", "origin", "src", "node1", "nodea"),
    "target": ("target", "to", "destination", "dst", "dest", "node2", "nodeb"),
}
NODE_VALUES: Vocabulary = {
    "role": ("role",),
    "longitude": ("longitude", "lon", "long", "lng"),
    "latitude": ("latitude", "lat"),
    "x": ("x",),
    "y": ("y",),
    "cost": ("cost", "nodecost", "sitecost", "fixedcost"),
    "population": ("population",),
}
LINK_VALUES: Vocabulary = {
    "length": ("length", "distance", "lengthkm", "distancekm", "km"),
    "unit_cost": ("unitcost",),
    "fixed_cost": ("fixedcost", "setupcost"),
}
NODES: Vocabulary = {
    "id": ("id", "nodeid", "node"),
    "name": ("name", "city", "label"),
    **NODE_VALUES,
    "type": ("type", "kind"),
}
LINKS: Vocabulary = {**_ENDS, **LINK_VALUES, "cost": ("cost",)}
DEMANDS: Vocabulary = {**_ENDS, "volume": ("volume", "traffic", "value", "demand", "amount")}


def folded(heading: str) -> str:
    """A heading without case, spaces, punctuation and a unit in brackets.

    >>> folded(" Fixed cost (EUR) ")
    'fixedcost'
    """
    return re.sub(r"[(\[].*|[\W_]", "", heading.casefold(), flags=re.DOTALL)


def meaning(heading: str, vocabulary: Vocabulary) -> str | None:
    word = folded(heading)
    return next((key for key, words in vocabulary.items() if word in words), None)


def vocabulary_of(wanted: Iterable[Column]) -> Vocabulary:
    return {column.name: tuple(map(folded, (column.name, *column.also))) for column in wanted}
