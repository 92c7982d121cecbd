from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from metaheur import InputError, Json, Neighbourhood, Problem
from metaheur_tnllp import encoding
from metaheur_tnllp.design import Design
from metaheur_tnllp.instance import Instance
from metaheur_tnllp.kernels.distances import cost
from metaheur_tnllp.kernels.routes import tidy, trace
from metaheur_tnllp.kernels.workspace import Workspace, build

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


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
        unit_cost: By link.
        fixed_cost: By link.
        demands: By demand, its source and target. Repeated demands are summed, empty ones dropped.
        volume: By demand.
        pairs: The demands with both directions folded into one, the lower number first.
        pair_volume: By pair.
    """

    def link(self, one: str, other: str) -> int:
        """The number of the link between two nodes."""
        link = self._link_numbers.get((one, other), self._link_numbers.get((other, one)))
        if link is None:
            raise InputError(f"no link from {one!r} to {other!r} is on offer")
        return link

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
        """`starts, links`: pair `i` runs from its higher end over `links[starts[i]:starts[i+1]]`."""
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
        return build(self)

    @cached_property
    def _link_numbers(self) -> dict[tuple[str, str], int]:
        return {(self.ids[a], self.ids[b]): i for i, (a, b) in enumerate(self.ends.tolist())}

    def __getstate__(self) -> dict[str, Any]:
        cached = [k for k in vars(self) if isinstance(getattr(type(self), k, 0), cached_property)]
        return {key: value for key, value in vars(self).items() if key not in cached}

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
        return encoding.encode(self, solution)

    def decode(self, data: Json) -> Design:
        return encoding.decode(self, data)

    def faults(self, data: Json) -> Iterable[str]:
        return encoding.faults(self, data)

    def distance_between(self, one: Design, other: Design) -> float:
        return float(np.count_nonzero(one.installed != other.installed))

    def towards(self, guide: Design) -> Neighbourhood:
        from metaheur_tnllp.neighbourhoods.towards import Towards

        return Towards(self.copy(guide))

    @classmethod
    def small_instances(cls) -> SearchStrategy[Self]:
        from metaheur_tnllp.strategy import networks

        return networks(cls)

    def describe(self) -> Sequence[str]:
        size = (
            f"{self.access_count:,} access nodes, {len(self.ids) - self.access_count:,} sites, "
            f"{len(self.ends):,} links on offer, {len(self.demands):,} demands"
        )
        return [f"{self.name}: {size}" if self.name else size, *self.notes]

    def summarise(self, solution: Design) -> Mapping[str, str]:
        to_access = self.ends[solution.installed, 0] < self.access_count
        costs = self.costs(solution)
        return {
            "design": f"{len(self.sites(solution)):,} transit nodes, {to_access.sum():,} access "
            f"links, {(~to_access).sum():,} transit links",
            "cost": ", ".join(f"{part} {amount:,.12g}" for part, amount in costs.items()),
        }
