"""The model: binaries for links and sites, a flow for each demand, and capacity for the loads."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur_backbone.design import Design
from metaheur_backbone.encoding import complete
from metaheur_backbone.problem import Backbone
from metaheur_backbone.routes import load_of
from metaheur_backbone.terms import Floats
from metaheur_networks.highs import Model

Indices = NDArray[np.int64]


class Commodity(NamedTuple):
    """A demand, the opposite one on the same paths or -1, and its columns by layer and arc."""

    demand: int
    twin: int
    arcs: Indices
    columns: Indices


def leaders(problem: Backbone, fold: bool) -> list[tuple[int, int]]:
    """Each commodity's demand and twin. Folding loses nothing unless the routes are coupled."""
    twins = problem._tables.demands["twin"].tolist()
    if problem.terms.coupled and not fold:
        return [(demand, -1) for demand in range(len(twins))]
    return [(demand, twin) for demand, twin in enumerate(twins) if not 0 <= twin < demand]


def count_flows(problem: Backbone, fold: bool) -> int:
    """At most so many flow variables."""
    network, terms = problem.network, problem.terms
    lower = network.ends[terms.allowed, 0]
    degree = np.bincount(lower, minlength=len(network.ids))
    ends = network.demands[[demand for demand, _ in leaders(problem, fold)]]
    flows = degree[ends].sum() + 2 * len(ends) * degree[network.access_count :].sum()
    return int(flows) * (terms.paths if terms.limited else 1)


class Formulation:
    """The columns are the links, the sites, the flows, the modules, and last the continuous ones.

    A commodity is a flow of one unit for each of its paths. Under limits each path has a layer
    of its own, whose length is limited. Flows are whole only where the links do not settle them.
    """

    def __init__(self, problem: Backbone, fold: bool) -> None:
        network, terms = problem.network, problem.terms
        self._problem, self.model = problem, (model := Model())
        self._tail, self._head = network.ends.ravel(), network.ends[:, ::-1].ravel()
        self._whole = terms.coupled or terms.limited
        self._layers = terms.paths if terms.limited else 1
        access, count = network.access_count, len(network.ends)
        model.variables(terms.fixed, terms.allowed, whole=True)
        self._sites = model.variables(terms.site_cost[access:], 1, whole=True)
        link, side = (network.ends >= access).nonzero()
        needs_site = model.at_most(np.zeros(len(link)))
        model.put(needs_site, link, 1)
        model.put(needs_site, self._sites[network.ends[link, side] - access], -1)
        self.commodities = [self._add_flow(*pair) for pair in leaders(problem, fold)]
        self.names = [f"link_{one}_{other}" for one, other in network.ends.tolist()]
        self.names += [f"site_{site}" for site in range(access, len(network.ids))]
        if terms.coupled:
            self._add_capacities(count)

    def _volumes(self, demand: int, twin: int) -> tuple[float, float]:
        volume = self._problem.network.volume
        return volume[demand], volume[twin] if twin >= 0 else 0.0

    def _add_flow(self, demand: int, twin: int) -> Commodity:
        network, terms, model = self._problem.network, self._problem.terms, self.model
        access, (source, target) = network.access_count, network.demands[demand]
        tail, head, indoor = self._tail, self._head, terms.indoor.repeat(2)
        usable = terms.allowed.repeat(2) & ((tail >= access) | (tail == source))
        usable &= (head >= access) | (head == target)
        # A path through an end's own site takes the indoor link, which is never worse.
        first = head[usable & indoor & (tail == source)]
        last = tail[usable & indoor & (head == target)]
        usable &= ~np.isin(head, first) | (tail == source)
        usable &= ~np.isin(tail, last) | (head == target)
        arcs = np.flatnonzero(usable)
        tail, head, link, layers = tail[arcs], head[arcs], arcs >> 1, self._layers
        units = terms.paths // layers
        rate = 0 if terms.coupled else sum(self._volumes(demand, twin))
        costs = np.tile(rate * (terms.scale + terms.toll)[link], layers)
        most = np.tile(np.where(terms.indoor[link], units, 1), layers)
        columns = model.variables(costs, most, whole=self._whole).reshape(layers, -1)

        sites = len(self._sites)
        for layer in columns:
            balance = model.equal(np.append(np.zeros(sites), [units, -units]))
            model.put(balance[np.where(tail >= access, tail - access, sites)], layer, 1)
            model.put(balance[np.where(head >= access, head - access, sites + 1)], layer, -1)
            if 0 < (km := terms.max_km[demand]) < math.inf:
                model.put(model.at_most([1]), layer, terms.km[link] / km)
            elif km == 0:
                model.put(model.at_most([0]), layer, terms.km[link] > 0)
            if terms.max_hops[demand] < math.inf:
                model.put(model.at_most([terms.max_hops[demand]]), layer, ~terms.indoor[link])

        links, place = np.unique(link, return_inverse=True)
        on_link = model.at_most(np.zeros(len(links)))
        model.put(on_link[place], columns, 1)
        model.put(on_link, links, np.where(terms.indoor[links], -terms.paths, -1))
        into_site, inner = model.at_most(np.zeros(sites)), head >= access
        model.put(into_site[head[inner] - access], columns[:, inner], 1)
        room = np.full(sites, 1 if terms.protect == "node" else terms.paths)
        room[np.concatenate([first, last]) - access] = terms.paths
        model.put(into_site, self._sites, -room)
        return Commodity(demand, twin, arcs, columns)

    def _add_capacities(self, count: int) -> None:
        network, terms, model = self._problem.network, self._problem.terms, self.model
        unit = 2.0 ** round(math.log2(network.volume.mean()))
        covered = model.at_most(terms.paid / unit)
        linear = np.array([not tariff for tariff in terms.tariffs]) | (terms.scale == 0)
        for link in np.flatnonzero(~linear & terms.allowed).tolist():
            tariff = terms.tariffs[link]
            assert tariff is not None
            modules = model.variables(terms.scale[link] * np.array(tariff.prices), whole=True)
            model.put(covered[link], modules, -np.array(tariff.sizes) / unit)
            if not terms.paid[link]:  # A link that is worth building has a module.
                model.put(row := model.at_most([0]), link, 1)
                model.put(row, modules, -1)
        model.put(covered[linear], model.variables(terms.scale[linear] * unit), -1)
        load, sides = model.variables(terms.toll * unit), 2 if terms.duplex else 1
        model.put(covered, load, 1)
        carried = model.at_most(np.zeros(count * sides))
        model.put(carried, load.repeat(sides), -1)
        for demand, twin, arcs, columns in self.commodities:
            for back, volume in enumerate(self._volumes(demand, twin)):
                model.put(carried[(arcs ^ back) * sides // 2], columns, volume / unit)

    def start(self, design: Design) -> Floats:
        """The values of the first columns for a design; HiGHS finds the others."""
        network = self._problem.network
        built = design.load[:, 2] > 0
        sites = np.isin(np.arange(network.access_count, len(network.ids)), network.ends[built])
        values = [built, sites]
        for demand, _, arcs, _ in self.commodities if self._whole else ():
            flows = np.array([np.isin(arcs, p[1 : p[0] + 1]) for p in design.routes[demand]])
            values.append(flows.ravel() if self._layers > 1 else flows.sum(axis=0))
        return np.concatenate(values, dtype=np.float64)

    def design(self, values: Floats) -> Design:
        """The design that the whole variables' values stand for."""
        network, tables = self._problem.network, self._problem._tables
        routes = np.zeros_like(tables.draft)
        for one in self.commodities if self._whole else ():
            for number, path in enumerate(self._paths(one, values[one.columns])):
                routes[one.demand, number, : len(path) + 1] = len(path), *path
                if one.twin >= 0:
                    back = [arc ^ 1 for arc in reversed(path)]
                    routes[one.twin, number, : len(path) + 1] = len(path), *back
        design = Design(routes, load_of(network, routes))
        complete(network, tables, design, np.flatnonzero(values[: len(network.ends)]))
        return design

    def _paths(self, one: Commodity, flows: Floats) -> Iterator[list[int]]:
        """Follow each unit of the flow, and leave its loops out."""
        source, target = self._problem.network.demands[one.demand].tolist()
        for flow in flows:
            left = one.arcs.repeat(flow.astype(int)).tolist()
            for _ in range(self._problem.terms.paths // self._layers):
                path: list[int] = []
                nodes = [source]
                while nodes[-1] != target:
                    left.remove(arc := next(a for a in left if self._tail[a] == nodes[-1]))
                    path.append(arc)
                    nodes.append(self._head[arc])
                    seen = nodes.index(nodes[-1])
                    del path[seen:], nodes[seen + 1 :]
                yield path
