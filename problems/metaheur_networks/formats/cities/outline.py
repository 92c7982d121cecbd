from __future__ import annotations

import math
import unicodedata
from collections import defaultdict
from functools import cached_property
from typing import Any, NamedTuple

from metaheur import InputError, suggest
from metaheur_networks.extras import Entry, Extras, Wanted
from metaheur_networks.formats.fields import check_size, demand_notes, some
from metaheur_networks.formats.ordering import by_name

ROLES = {"city": "city", "access": "access", "transit": "transit", "site": "transit"}


class Place(NamedTuple):
    role: str = "city"
    position: tuple[float, float] | None = None
    cost: float | None = None
    population: float | None = None


class Listed(NamedTuple):
    """What is known of a link; the cost model supplies the rest."""

    length: float | None = None
    unit_cost: float | None = None
    fixed_cost: float | None = None


class Outline:
    """A network as a file gives it, perhaps without sites, costs or demands.

    A city stands for an access node and, if it is chosen, a site. Each method takes the place in
    the file that its message should name. All places come before the first link or demand.
    """

    def __init__(self, name: str, where: object, wanted: Wanted) -> None:
        self.name, self.where, self.wanted = name, where, wanted
        self.extras = Extras()
        self.places: dict[str, Place] = {}
        self.aliases: dict[str, str] = {}
        self.links: dict[tuple[str, str], Listed] | None = None
        self.demands: list[tuple[str, str, float]] | None = None
        self.geographic: bool | None = None
        self.notes: list[str] = []
        self.advice = ""  # Where missing demands may be.
        self._repeated: set[frozenset[str]] = set()
        self._loops: set[str] = set()
        self._respelt: set[str] = set()
        self._empty_demands = 0

    def add_place(self, name: str, place: Place, at: object, more: Entry | None = None) -> None:
        if name in self.places:
            raise InputError(f"{at}: duplicate node {name!r}")
        if place.role not in ROLES:
            raise InputError(f"{at}: unknown role {place.role!r:.40}; {suggest(place.role, ROLES)}")
        if place.role == "access" and place.cost:
            raise InputError(f"{at}: the access node {name!r} has a cost; only sites do")
        if not all(map(math.isfinite, place.position or ())):
            raise InputError(f"{at}: the coordinates of {name!r} must be finite numbers")
        _check_amounts(at, cost=place.cost, population=place.population)
        self.places[name] = place._replace(role=ROLES[place.role])
        check_size(len(self.places), "nodes", at)
        _keep(self.extras.nodes, name, more)

    def add_link(
        self, one: str, other: str, link: Listed, at: object, more: Entry | None = None
    ) -> None:
        one, other = self.find(one, at), self.find(other, at)
        _check_amounts(at, **link._asdict())
        if self.places[one].role == self.places[other].role == "access":
            raise InputError(
                f"{at}: a link cannot join the access nodes {one!r} and {other!r}; "
                "leave it out, or give one of them the role city"
            )
        if self.links is None:
            self.links = {}
        pair = (other, one) if (other, one) in self.links else (one, other)
        if one != other:
            _keep(self.extras.links, pair, more)
        if one == other:
            self._loops.add(one)
        elif (first := self.links.get(pair)) is None:
            self.links[pair] = link
            check_size(len(self.links), "links", at)
        elif first[1:] != link[1:]:
            raise InputError(f"{at}: the link {one!r} - {other!r} is repeated with other costs")
        else:
            lengths = [length for length in (first.length, link.length) if length is not None]
            self.links[pair] = link._replace(length=min(lengths, default=None))
            self._repeated.add(frozenset(pair))

    def clear_demands(self) -> None:
        """Make way for demands that replace those of the file."""
        if self.demands:
            self.notes.append("ignored: the network's own demands")
        self.demands, self.extras.demands, self._empty_demands = [], {}, 0

    def add_demand(
        self, source: str, target: str, volume: float, at: object, more: Entry | None = None
    ) -> None:
        source, target = self.find(source, at), self.find(target, at)
        _check_amounts(at, volume=volume)
        if self.demands is None:
            self.demands = []
        if not volume:
            self._empty_demands += 1
            return
        if source == target:
            raise InputError(f"{at}: a demand from {source!r} to itself")
        for end in (source, target):
            if self.places[end].role == "transit":
                raise InputError(
                    f"{at}: a demand cannot end at the transit node {end!r}; "
                    "the role city is for a place with both traffic and a site"
                )
        self.demands.append((source, target, volume))
        check_size(len(self.demands), "demands", at)
        _keep(self.extras.demands, (source, target), more)

    def match(self, name: str) -> str | None:
        """The place that `name` means: as spelt, by its alias, or but for case and spaces."""
        if name in self.places:
            return name
        alike = self._by_folded_name.get(_folded(name), ())
        return self.aliases.get(name) or (alike[0] if len(alike) == 1 else None)

    def find(self, name: str, at: object) -> str:
        if (found := self.match(name)) is None:
            raise InputError(f"{at}: unknown node {name[:40]!r}; {suggest(name[:40], self.places)}")
        if found != name and not self.aliases.get(name):
            self._respelt.add(name)
        return found

    def sort(self) -> None:
        """Put places and links in the order of their names, so that the file's has no effect."""
        self.places = {name: self.places[name] for name in sorted(self.places, key=by_name)}
        rank = {name: place for place, name in enumerate(self.places)}
        if self.links:
            links = {(a, b) if rank[a] < rank[b] else (b, a): v for (a, b), v in self.links.items()}
            self.links = {
                p: links[p] for p in sorted(links, key=lambda p: (rank[p[0]], rank[p[1]]))
            }

    def changes(self) -> list[str]:
        """Notes on what was not taken as the file gives it."""
        repeated = sorted(" - ".join(sorted(pair)) for pair in self._repeated)
        notes = [
            f"{what} ({len(names):,}): {some(names)}"
            for what, names in (
                ("repeated links count once, at their least length", repeated),
                ("ignored: links from a node to itself", sorted(self._loops)),
                ("names matched but for case, spaces or Unicode form", sorted(self._respelt)),
            )
            if names
        ]
        return notes + demand_notes(self.demands or [], self._empty_demands)

    def with_role(self, *roles: str) -> list[str]:
        return [name for name, place in self.places.items() if place.role in roles]

    @cached_property
    def _by_folded_name(self) -> dict[str, list[str]]:
        names = defaultdict(list)
        for name in self.places:
            names[_folded(name)].append(name)
        own = set(names)
        for alias, name in self.aliases.items():
            if name and (key := _folded(alias)) not in own and name not in names[key]:
                names[key].append(name)
        return names


def _keep(entries: dict[Any, Entry], key: object, more: Entry | None) -> None:
    """Of a repeated link or demand, the further columns must agree."""
    if more:
        first = entries.setdefault(key, more)
        for column, value in more.items():
            if first.setdefault(column, value) != value:
                raise InputError(f"{more.at}: repeats {first.at} with another {column}")


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _check_amounts(at: object, **amounts: float | None) -> None:
    for what, amount in amounts.items():
        if amount is not None and not 0 <= amount < math.inf:
            rule = "must not be negative" if amount < 0 else "must be finite"
            raise InputError(f"{at}: the {what} {rule}, and is {amount:g}")
