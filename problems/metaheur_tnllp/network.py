from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from metaheur import InputError, Json, Neighbourhood, Problem
from metaheur_networks import (
    Instance,
    Plan,
    check_export,
    draw_plan,
    export_plan,
    plain,
    read_graph,
    read_network,
    to_graph,
    write_network,
)
from metaheur_tnllp.design import Design
from metaheur_tnllp.encoding import decode, encode, faults
from metaheur_tnllp.kernels.compiling import link
from metaheur_tnllp.kernels.distances import cost
from metaheur_tnllp.kernels.routes import tidy, trace
from metaheur_tnllp.kernels.workspace import Workspace, build
from metaheur_tnllp.towards import Towards

if TYPE_CHECKING:
    import networkx as nx
    from hypothesis.strategies import SearchStrategy
    from matplotlib.axes import Axes


class Network(Instance, Problem[Design]):
    """Transit node and link localisation (Mysłek, 2002): design a backbone at the least cost.

    Access nodes send demands to each other over links and over sites, which relay. A design pays
    for its links, for the sites that they touch, and for each demand's shortest path.

    >>> network = Network(
    ...     access=["A1", "A2"],
    ...     sites={"T1": 100},
    ...     links=[("A1", "T1", 2, 60), ("A2", "T1", 1, 30)],  # Unit cost, then fixed cost.
    ...     demands=[("A1", "A2", 5)],
    ... )
    >>> network.objective(network.design([("A1", "T1"), ("A2", "T1")]))
    205.0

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
        super().__init__(
            access=access,
            sites=sites,
            links=links,
            demands=demands,
            name=name,
            positions=positions,
            geographic=geographic,
            notes=notes,
        )

    def link(self, one: str, other: str) -> int:
        """The number of the link between two nodes."""
        return self.link_number(one, other)

    def design(self, links: Iterable[tuple[str, str]] = ()) -> Design:
        """The design with these links."""
        installed = np.zeros(len(self.ends), np.bool_)
        installed[[self.link(*ends) for ends in links]] = True
        return Design(installed)

    def sites(self, design: Design) -> NDArray[np.int64]:
        """The numbers of the sites that a design installs."""
        touched = np.bincount(self.ends[design.installed].ravel())
        return np.flatnonzero(touched[self.access_count :]) + self.access_count

    def paths(self, design: Design) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
        """`starts, links`: pair `i` runs from its higher end on `links[starts[i]:starts[i+1]]`."""
        if not self.feasible(design):
            raise InputError("the design leaves a demand without a path")
        starts, size = np.zeros(len(self.pairs) + 1, np.int64), 8 * len(self.pairs)
        while True:
            links = np.empty(size, np.int32)
            size = trace(self.workspace, design.installed, starts, links)
            if size <= len(links):
                return starts, links[:size]

    def capacities(self, design: Design) -> NDArray[np.float64]:
        """The flow on each link, both directions together."""
        starts, links = self.paths(design)
        flows = np.bincount(links, self.pair_volume.repeat(np.diff(starts)), len(self.ends))
        return flows.astype(np.float64)

    def costs(self, design: Design) -> dict[str, float]:
        """The objective split into `nodes`, `links` and `capacity`."""
        return {
            "nodes": float(self.node_cost[self.sites(design)].sum()),
            "links": float(self.fixed_cost[design.installed].sum()),
            "capacity": float((self.capacities(design) * self.unit_cost).sum()),
        }

    @cached_property
    def workspace(self) -> Workspace:
        """The network as compiled code sees it: the first argument of the kernel `cost`."""
        link(cost)  # A cached kernel of the user's that calls it would not.
        return build(self)

    def __repr__(self) -> str:
        if len(self.ends) + len(self.demands) > 60:
            return f"<Network {self.name!r}: {self.describe()[0]}>"
        ids, count = self.ids, self.access_count
        sites = dict(zip(ids[count:], self.node_cost[count:].tolist(), strict=True))
        costs = zip(self.ends, self.unit_cost.tolist(), self.fixed_cost.tolist(), strict=True)
        links = [(ids[a], ids[b], unit, fixed) for (a, b), unit, fixed in costs]
        volumes = zip(self.demands, self.volume.tolist(), strict=True)
        demands = [(ids[a], ids[b], volume) for (a, b), volume in volumes]
        return f"Network(access={list(ids[:count])}, {sites=}, {links=}, {demands=})"

    def objective(self, solution: Design) -> float:
        head = self.workspace.head
        head["epoch"] += 1  # Forget all distances.
        head["priced"] = 0
        return cost(self.workspace, solution.installed)

    def cached_objective(self, solution: Design) -> float:
        return cost(self.workspace, solution.installed)

    def feasible(self, solution: Design) -> bool:
        return cost(self.workspace, solution.installed) < math.inf

    def copy(self, solution: Design) -> Design:
        copy = object.__new__(Design)  # Searches copy at every step; skip the conversion.
        object.__setattr__(copy, "installed", solution.installed.copy())
        return copy

    def tidy(self, solution: Design) -> None:
        """Remove the links that carry nothing."""
        tidy(self.workspace, solution.installed)

    def encode(self, solution: Design) -> Json:
        return encode(self, solution)

    def decode(self, data: Json) -> Design:
        return decode(self, data)

    def faults(self, data: Json) -> Iterable[str]:
        return faults(self, data)

    def distance_between(self, one: Design, other: Design) -> float:
        return float(np.count_nonzero(one.installed != other.installed))

    def towards(self, guide: Design) -> Neighbourhood:
        return Towards(self.copy(guide))

    @classmethod
    def small_instances(cls) -> SearchStrategy[Self]:
        from metaheur_tnllp.strategy import networks

        return networks(cls)

    def summarise(self, solution: Design) -> Mapping[str, str]:
        to_access = self.ends[solution.installed, 0] < self.access_count
        costs = self.costs(solution)
        return {
            "design": f"transit nodes {len(self.sites(solution)):,}, access links "
            f"{to_access.sum():,}, transit links {(~to_access).sum():,}",
            "cost": ", ".join(f"{part} {amount:,.12g}" for part, amount in costs.items()),
        }

    @classmethod
    def read(
        cls,
        path: str | PathLike[str],
        /,
        *,
        format: str | None = None,
        sites: int | str | None = None,
        links: str | None = None,
        link_factor: float | None = None,
        node_cost: float | None = None,
        demands: str | PathLike[str] | None = None,
        lengths: str | None = None,
        coordinates: str | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
        seed: int | None = None,
    ) -> Self:
        """The network in a file or a folder of tables; `n14` is generated, `sndlib:NAME` loaded.

        Args:
            path: The format is told from the content.
            format: Overrides that: json, sndlib, sndlib-xml, graphml, gml, ufl or stp.
            sites: How many of the busiest cities offer a site, or all (the default).
            links: all, or listed (the default, if links are listed and every city has a site).
            link_factor: A link's fixed cost is this times its length, times 3 for an access link
                and 2 for a transit link. By default it is scaled to the traffic.
            node_cost: The cost of a site. By default it is scaled to the traffic.
            demands: A table of demands, or gravity for a model; it replaces the file's own.
            lengths: estimated places nodes without coordinates; hops makes every length 1.
            coordinates: geographic or plane, where the file does not say, or is wrong.
            decimal: point or comma, where a table's numbers can be read in two ways.
            encoding: Of text that is neither Unicode nor Windows-1252, such as cp1250.
            seed: Chooses among the generated networks of a size.
        """
        return read_network(
            path,
            format=format,
            sites=sites,
            links=links,
            link_factor=link_factor,
            node_cost=node_cost,
            demands=demands,
            lengths=lengths,
            coordinates=coordinates,
            decimal=decimal,
            encoding=encoding,
            seed=seed,
        ).build(cls)

    @classmethod
    def from_graph(cls, graph: nx.Graph, /, *, demands: Any = None, **options: Any) -> Self:
        """The network that a networkx graph describes. The `options` are those of `read`.

        A node is a city unless its `role` is access or transit, and may have a `cost` and `pos`,
        `x` and `y`, or `longitude` and `latitude`. An edge may have a `length`, a `unit_cost` and a
        `fixed_cost`. The demands, by default `graph.graph["demands"]`, are (source, target, volume)
        triples, a mapping by pair, a mapping of mappings, a table's path or "gravity".
        """
        return read_graph(graph, demands=demands, **options).build(cls)

    def to_graph(self, design: Design | None = None) -> nx.Graph:
        """The network as `from_graph` takes it; or a design, with `capacity` and `cost` by edge."""
        return to_graph(self if design is None else self._plan(design))

    def write(self, path: str | PathLike[str], /) -> None:
        """Write the network as .json, .xlsx, .graphml or, with no suffix, a folder of CSV files."""
        write_network(self, path)

    def export(self, solution: Design, path: str | PathLike[str], /) -> None:
        """Write a design as .xlsx, .graphml, .geojson or, with no suffix, a folder of CSV files."""
        export_plan(self._plan(solution), path)

    def check_export(self, path: str | PathLike[str], /) -> None:
        check_export(self, path)

    def plot(self, solution: Design, axes: Axes, /) -> None:
        """Draw a design as a map, with a legend and the split of its cost."""
        draw_plan(self._plan(solution, routes=False), axes)

    def _plan(self, design: Design, *, routes: bool = True) -> Plan:
        """The costs of its nodes and links add up to the objective."""
        capacities, links = self.capacities(design), []
        for at in np.flatnonzero(design.installed):
            source, target = (self.ids[end] for end in self.ends[at])
            capacity, unit, fixed = capacities[at], self.unit_cost[at], self.fixed_cost[at]
            amounts = {"capacity": capacity, "unit_cost": unit, "fixed_cost": fixed}
            amounts["cost"] = fixed + unit * capacity
            links.append(
                {"source": source, "target": target, **{k: plain(v) for k, v in amounts.items()}}
            )
        return Plan(
            instance=self,
            sites=[self.ids[site] for site in self.sites(design)],
            links=links,
            routes=self.encode(design)["routes"] if routes else (),
            costs=self.costs(design),
            cost=self.objective(design),
        )
