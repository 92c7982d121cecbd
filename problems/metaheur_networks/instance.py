"""A network's data: checked, numbered and put into arrays."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaheur import InputError, suggest

MAX_ACCESS = 5_000
MAX_SITES = 5_000
MAX_LINKS = 1_000_000
MAX_DEMANDS = 2_000_000
# Kernels mark "no path" with a huge finite number, which no real cost may come near.
LARGEST, SMALLEST = 1e30, 1e-30
GRAVITY_NOTE = "demands: gravity model"

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class Instance:
    """A checked network in arrays: the base class of the network problems.

    It is made of `access` (ids), `sites` (cost by id), `links` (two ids, unit cost, fixed cost)
    and `demands` (source, target, volume).

    The constructor also takes `name`, `positions` (x and y by id), `geographic` (they are
    longitude and latitude) and `notes` (lines for the summary). The arrays are read-only.

    Attributes:
        ids: The nodes: access nodes, those with most partners first, and then the sites.
        index: Each id's number, by which the arrays refer to it.
        access_count: How many of the nodes are access nodes.
        node_cost: By node; 0 for access nodes.
        positions: By node; NaN where unknown.
        ends: By link, the lower number first. Links are sorted by it, so access links come first.
        transit_link_count: How many of them join two sites.
        unit_cost: By link.
        fixed_cost: By link.
        demands: By demand, its source and target. Repeated demands are summed, empty ones dropped.
        volume: By demand.
        pairs: The demands with both directions folded into one, the lower number first.
        pair_volume: By pair.
    """

    def __init__(
        self,
        *,
        access: Iterable[str],
        sites: Mapping[str, float] | Iterable[tuple[str, float]],
        links: Iterable[tuple[str, str, float, float]],
        demands: Iterable[tuple[str, str, float]],
        name: str = "",
        positions: Mapping[str, tuple[float, float]] | None = None,
        geographic: bool = False,
        notes: Iterable[str] = (),
    ) -> None:
        access, links, demands = list(access), list(links), list(demands)
        sites = list(sites.items() if isinstance(sites, Mapping) else sites)
        _check_size("access nodes", access, MAX_ACCESS)
        _check_size("sites", sites, MAX_SITES)
        _check_size("links", links, MAX_LINKS)
        _check_size("demands", demands, MAX_DEMANDS)
        self.name, self.geographic, self.notes = name, geographic, tuple(notes)
        self.access_count = len(access)
        self.ids = (*access, *(site for site, _ in sites))
        self.index = _numbered(self.ids)
        costs = _amounts([cost for _, cost in sites], lambda i: f"site {sites[i][0]!r}: cost")
        self.node_cost = np.concatenate([np.zeros(len(access)), costs])
        self._set_demands(demands)
        self._set_links(links)
        self._set_positions(positions or {})
        self._check_paths()
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def link_number(self, one: str, other: str) -> int:
        """The number of the link between two nodes."""
        link = self._link_numbers.get((one, other), self._link_numbers.get((other, one)))
        if link is None:
            raise InputError(f"no link from {one!r} to {other!r} is on offer")
        return link

    @property
    def undirected(self) -> bool:
        """Whether a model made the demands, one for each pair, so that either end may send."""
        return any(note.startswith(GRAVITY_NOTE) for note in self.notes)

    def describe(self) -> Sequence[str]:
        """Its name and size, and the notes."""
        size = (
            f"{self.access_count:,} access nodes, {len(self.ids) - self.access_count:,} sites, "
            f"{len(self.ends):,} links on offer, {len(self.demands):,} demands"
        )
        return [f"{self.name}: {size}" if self.name else size, *self.notes]

    @cached_property
    def _link_numbers(self) -> dict[tuple[str, str], int]:
        return {(self.ids[a], self.ids[b]): i for i, (a, b) in enumerate(self.ends.tolist())}

    def __getstate__(self) -> dict[str, Any]:
        cached = [k for k in vars(self) if isinstance(getattr(type(self), k, 0), cached_property)]
        return {key: value for key, value in vars(self).items() if key not in cached}

    def _set_demands(self, rows: Sequence[tuple[str, str, float]]) -> None:
        def place(i: int) -> str:
            return f"demand from {rows[i][0]!r} to {rows[i][1]!r}"

        ends, count = self._ends(rows, place), self.access_count
        volume = _amounts([row[2] for row in rows], lambda i: f"{place(i)}: volume")
        _refuse(ends.max(axis=1) >= count, place, "demands join access nodes, not sites")
        _refuse((ends[:, 0] == ends[:, 1]) & (volume > 0), place, "its ends are the same node")
        _refuse((volume > 0) & (volume < SMALLEST), place, f"its volume is below {SMALLEST:g}")
        ends, volume = ends[volume > 0], volume[volume > 0]

        # A pair is routed from its lower end, so numbering by partners leaves few origins.
        pairs, _ = _summed(np.sort(ends, axis=1), volume, count)
        order = np.argsort(-np.bincount(pairs.ravel(), minlength=count), kind="stable")
        self.ids = (*(self.ids[i] for i in order), *self.ids[count:])
        self.index = _numbered(self.ids)
        self.demands, self.volume = _summed(np.argsort(order)[ends], volume, count)
        self.pairs, self.pair_volume = _summed(np.sort(self.demands, axis=1), self.volume, count)

    def _set_links(self, rows: Sequence[tuple[str, str, float, float]]) -> None:
        def place(i: int) -> str:
            return f"link from {rows[i][0]!r} to {rows[i][1]!r}"

        ends = np.sort(self._ends(rows, place), axis=1)
        unit = _amounts([row[2] for row in rows], lambda i: f"{place(i)}: unit_cost")
        fixed = _amounts([row[3] for row in rows], lambda i: f"{place(i)}: fixed_cost")
        _refuse(ends[:, 0] == ends[:, 1], place, "its ends are the same node")
        _refuse(ends[:, 1] < self.access_count, place, "two access nodes cannot be linked")
        order = np.lexsort((ends[:, 1], ends[:, 0]))
        self.ends, self.unit_cost, self.fixed_cost = ends[order], unit[order], fixed[order]
        self.transit_link_count = int((ends[:, 0] >= self.access_count).sum())
        repeated = (self.ends[1:] == self.ends[:-1]).all(axis=1)
        _refuse(repeated, lambda i: place(int(order[i + 1])), "it is listed twice")

    def _set_positions(self, positions: Mapping[str, tuple[float, float]]) -> None:
        self.positions = np.full((len(self.ids), 2), np.nan)
        for node, point in positions.items():
            if node not in self.index:
                raise InputError(f"position: {self._unknown(node)}")
            if len(point) != 2 or not all(_is_number(x) and abs(x) <= LARGEST for x in point):
                raise InputError(
                    f"node {node!r}: x and y must be finite numbers, not {point!r:.60}"
                )
            self.positions[self.index[node]] = point

    def _ends(self, rows: Sequence[Sequence[Any]], place: Callable[[int], str]) -> Ints:
        index = self.index
        try:
            columns = [[index[row[0]] for row in rows], [index[row[1]] for row in rows]]
        except (KeyError, TypeError):
            for i, row in enumerate(rows):
                for node in row[:2]:
                    if not isinstance(node, str) or node not in index:
                        raise InputError(f"{place(i)}: {self._unknown(node)}") from None
            raise
        return np.array(columns, np.int64).T

    def _unknown(self, node: object) -> str:
        return f"unknown node {node!r}; {suggest(str(node), self.ids)}"

    def _check_paths(self) -> None:
        """Two access nodes are joined if both touch one connected group of sites."""
        count, group = self.access_count, list(range(len(self.ids)))

        def root(node: int) -> int:
            while group[node] != node:
                group[node] = group[group[node]]
                node = group[node]
            return node

        to_access = self.ends[:, 0] < count
        for a, b in self.ends[~to_access].tolist():
            group[root(a)] = root(b)
        groups = [1 << root(node) for node in range(len(group))]
        touched = [0] * count
        for node, site in self.ends[to_access].tolist():
            touched[node] |= groups[site]
        for source, target in self.demands.tolist():
            if not touched[source] & touched[target]:
                raise InputError(
                    f"demand from {self.ids[source]!r} to {self.ids[target]!r}: "
                    "no path over the links on offer can serve it (only sites relay)"
                )


def _check_size(what: str, items: Sequence[object], limit: int) -> None:
    if len(items) > limit:
        raise InputError(f"there are {len(items):,} {what}; the limit is {limit:,}")


def _numbered(ids: Sequence[str]) -> dict[str, int]:
    for node in ids:
        if not isinstance(node, str) or not node:
            raise InputError(f"a node's id must be some text, not {node!r:.60}")
    index = {node: i for i, node in enumerate(ids)}
    if len(index) < len(ids):
        raise InputError(f"duplicate node {Counter(ids).most_common(1)[0][0]!r}")
    return index


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _amounts(values: Sequence[Any], place: Callable[[int], str]) -> Floats:
    for i, value in enumerate(values):
        if not ((type(value) in (int, float) or _is_number(value)) and 0 <= value <= LARGEST):
            shown = value.item() if isinstance(value, np.generic) else value
            raise InputError(
                f"{place(i)} must be a finite number from 0 to {LARGEST:g}, not {shown!r:.60}"
            )
    return np.array(values, np.float64)


def _refuse(wrong: NDArray[np.bool_] | np.bool_, place: Callable[[int], str], cause: str) -> None:
    if wrong.any():
        raise InputError(f"{place(int(wrong.argmax()))}: {cause}")


def _summed(ends: Ints, volume: Floats, count: int) -> tuple[Ints, Floats]:
    keys, group = np.unique(ends[:, 0] * count + ends[:, 1], return_inverse=True)
    if np.bincount(group).max(initial=0) > 2:  # A sum of three depends on their order.
        order = volume.argsort()
        group, volume = group[order], volume[order]
    sums = np.bincount(group, volume, len(keys)).astype(np.float64)
    return np.column_stack(np.divmod(keys, max(count, 1))), sums
