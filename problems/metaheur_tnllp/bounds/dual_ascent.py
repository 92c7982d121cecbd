from __future__ import annotations

import math
from collections.abc import Generator, Iterator

import attrs
import numpy as np

from metaheur import Bound, Run, Search, within
from metaheur_tnllp.bounds.connection import Connection
from metaheur_tnllp.bounds.detours import Detours
from metaheur_tnllp.bounds.values import grain, relayed, rounded_up, shortest_routing
from metaheur_tnllp.design import Design
from metaheur_tnllp.kernels.cheapest import repair
from metaheur_tnllp.network import Network

_ROUNDING = 1e-9  # Of the bound: far more than the sums in float64 can lose.
_ROUND = 10  # Rounds of charging between two ascents, and trees between two searches at most.
_NEAR = 0.1  # Trees are worth growing if routing and the gap are each below this share.


@attrs.frozen(kw_only=True)
class DualAscent(Bound):
    """The shortest paths, plus the least cost of connecting, plus the detours that this causes.

    The cost of connecting is bounded by dual ascent (Wong, 1984). The bound is quick at any size,
    and tight on sparse networks and where unit costs are 0, as in a Steiner tree. On the latter
    it ascends again and again, grows a design from each ascent, and closes links by reduced cost.
    On dense networks it is weak.

    Attributes:
        search: Improves the designs that it grows.
        patience: It ends after so many ascents in a row that narrow the gap from neither side.
    """

    search: Search | None = None
    patience: int = attrs.field(default=300, validator=within(0, whole=True))

    def steps(self, problem: Network, run: Run) -> Iterator[float]:
        best, step = 0.0, grain(problem)
        for value in self._values(problem, run, step) if len(problem.pairs) else [0.0]:
            safe = min(value, run.objective * (1 + 2 * _ROUNDING)) * (1 - _ROUNDING)
            best = max(best, rounded_up(safe, step))
            yield min(float(best), run.objective)

    def _values(self, network: Network, run: Run, step: float) -> Iterator[float]:
        yield (routing := shortest_routing(network))
        connection, rng = Connection(network), np.random.default_rng(0)
        yield (bound := routing + (yield from relayed(connection.cost(network.fixed_cost, rng))))
        if routing > _NEAR * bound:
            yield from _with_detours(connection, routing, bound, run, rng)
            return
        value, idle, cheapest = bound, 0, math.inf
        while idle < self.patience:
            gap, design = run.objective - bound, _grown(network, connection, rng)
            cost = network.fixed_cost[design.installed].sum()
            if self.search is not None and (cost < cheapest or idle % _ROUND == 0):
                design = self.search.improve(network, design, run)
            run.offer(design)
            cheapest = min(cheapest, cost)
            if run.objective - bound > _NEAR * run.objective:
                return
            # From here on the bound holds for the designs that beat the run's best.
            connection.close(run.objective * (1 + _ROUNDING) - step - value)
            value = routing + (yield from relayed(connection.cost(network.fixed_cost, rng)))
            yield (bound := max(bound, value))
            if value == math.inf:
                return
            idle = 0 if run.objective - bound < gap else idle + 1


def _with_detours(
    connection: Connection, routing: float, bound: float, run: Run, rng: np.random.Generator
) -> Generator[float, None, None]:
    fixed, made = connection.network.fixed_cost, 0
    for charges in Detours(connection.network).charges():
        if charges is not None and (made := made + 1) % _ROUND == 1:
            paid, before = np.minimum(charges, fixed), bound
            bound = routing + paid.sum() + (yield from relayed(connection.cost(fixed - paid, rng)))
            if made > _ROUND and bound - before <= 0.02 * (run.objective - bound):
                yield bound
                return
        yield bound


def _grown(network: Network, connection: Connection, rng: np.random.Generator) -> Design:
    design = Design(connection.tree(rng))
    if not network.feasible(design):
        repair(network.workspace, design.installed, np.arange(len(network.pairs)), np.zeros(0))
    return design
