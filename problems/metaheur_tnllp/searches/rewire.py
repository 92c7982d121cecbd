from __future__ import annotations

import math
from collections.abc import Iterator

import attrs
import numpy as np

from metaheur import Run, Search, within
from metaheur_tnllp.design import Design
from metaheur_tnllp.kernels.transit import detours, measure, remove, shortcut, transit
from metaheur_tnllp.kernels.workspace import GAIN
from metaheur_tnllp.network import Network

_NO_LIST = np.zeros(0, np.int32), np.zeros(0)


@attrs.frozen(kw_only=True)
class Rewire(Search):
    """A descent over the transit links of a large sparse network, on incremental shortest paths.

    It drops a chain of links, adds one, or adds one and drops the best of the ring that this
    closes. Each pair keeps the access links that it has. A network is left as it is if it is
    small or dense, or if few nodes send: there the neighbourhoods are quick enough.

    Attributes:
        sites: The least sites, and the least origins of demands, of a network that it works on.
        density: The most transit links on offer for each site.
    """

    counts = True

    sites: int = attrs.field(default=60, validator=within(0, whole=True))
    density: float = attrs.field(default=4.0, validator=within(0))

    def improve(self, network: Network, design: Design, run: Run) -> Design:
        sites, origins = len(network.ids) - network.access_count, network.workspace.head["origins"]
        if min(sites, origins[0]) < self.sites:
            return design
        if not 0 < network.transit_link_count <= self.density * sites:
            return design
        network.tidy(design)
        wiring = _Wiring(network, design)
        for tried in wiring.descend():
            run.count(tried)
            if run.done():
                break
        design.installed[wiring.first :] = wiring.net.installed
        return design


class _Wiring:
    """A design's transit links during the descent. Sites and links are numbered from 0."""

    def __init__(self, network: Network, design: Design) -> None:
        access, routes = network.access_count, network.workspace.pairs
        hubs = np.column_stack([routes["start"], routes["end"]])
        self.net = transit(network, design.installed, hubs, network.pair_volume)
        self.first = len(network.ends) - network.transit_link_count
        self.noise = GAIN * 1e3 * network.cached_objective(design)
        self.ends: list[list[int]] = (network.ends[self.first :] - access).tolist()
        self.fixed: list[float] = network.fixed_cost[self.first :].tolist()
        self.cost: list[float] = network.node_cost[access:].tolist()
        self.homes = set((hubs.ravel() - access).tolist())  # Their access links keep them open.
        self.offered: list[list[int]] = [[] for _ in self.cost]
        for link in np.argsort(self.fixed, kind="stable").tolist():
            for site in self.ends[link]:
                self.offered[site].append(link)

    def descend(self) -> Iterator[int]:
        """Make improving moves until there is none. Yield those tried; it may be left there."""
        for site in range(len(self.cost)):
            measure(self.net, site)
            yield 0
        # The clearest gains go first, since a drop makes those near it dearer.
        links, quiet = np.argsort(self.fixed, kind="stable")[::-1].tolist(), 0
        for fraction in (0.1, 0.3, 0.6):
            for link in links:
                if self.net.installed[link]:
                    self._drop(link, fraction)
                    yield 1
        while True:
            for link in links:
                gained = self._drop(link, 1.0) if self.net.installed[link] else self._add(link)
                quiet = 0 if gained else quiet + 1
                if quiet >= len(links):
                    return
                yield 1

    def _drop(self, link: int, fraction: float) -> bool:
        """Drop a link's chain if the detours cost less than a fraction of what that saves."""
        chain, saving = self._chain(link)
        limit = fraction * saving - self.noise
        if detours(self.net, link, limit, *_NO_LIST)[0] >= limit:
            return False
        for member in chain:
            remove(self.net, member)
        return True

    def _add(self, link: int) -> bool:
        path, ends = self._extended(link)
        ring = self._between(*ends) if path else []
        if not ring:
            return False
        gain = sum(shortcut(self.net, member, True) for member in path)
        gain -= self._chain(link)[1]
        best, dropped = max(gain, self.noise), [] if gain > self.noise else path
        for other in ring:
            chain, saving = self._chain(other)
            limit = gain + saving - best
            loss = detours(self.net, other, limit, *_NO_LIST)[0]
            if loss < limit and link not in chain:
                best, dropped = gain + saving - loss, chain
        for member in dropped:
            remove(self.net, member)
        return dropped is not path

    def _held(self, site: int) -> list[int]:
        return [link for link in self.offered[site] if self.net.installed[link]]

    def _chain(self, link: int) -> tuple[list[int], float]:
        """An installed link and those that would be idle without it; what they and sites cost."""
        chain, saving = [link], self.fixed[link]
        for site in self.ends[link]:
            while site not in self.homes:
                onward = [other for other in self._held(site) if other not in chain]
                if len(onward) != 1 or len(self._held(site)) != 2:
                    break
                chain += onward
                saving += self.cost[site] + self.fixed[onward[0]]
                site = sum(self.ends[onward[0]]) - site
        return chain, saving

    def _extended(self, link: int) -> tuple[list[int], list[int]]:
        """A new link, led on through closed sites by cheap links, and its two open ends."""
        path, ends, passed = [link], [], set(self.ends[link])
        for site in self.ends[link]:
            while site not in self.homes and not self._held(site):
                ways = ((way, sum(self.ends[way]) - site) for way in self.offered[site])
                way, site = next((step for step in ways if step[1] not in passed), (-1, -1))
                if way < 0:
                    return [], []
                path.append(way)
                passed.add(site)
            ends.append(site)
        return path, ends

    def _between(self, start: int, end: int) -> list[int]:
        """The links of a shortest path, if there is one."""
        count, units = len(self.cost), self.net.links["unit"]
        distance = self.net.distance[start * count : (start + 1) * count]
        stack, passed = [(end, list[int]())], {end}
        while stack:
            site, path = stack.pop()
            if site == start:
                return path
            for link in self._held(site):
                other = sum(self.ends[link]) - site
                if other not in passed and math.isclose(
                    distance[other] + units[link], distance[site]
                ):
                    passed.add(other)
                    stack.append((other, [*path, link]))
        return []
