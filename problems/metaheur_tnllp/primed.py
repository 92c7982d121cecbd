from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import attrs

from metaheur import Construction, Grasp, Greedy, Run, Search, as_tuple, construct
from metaheur_tnllp.network import Network

_SMALL = 5_000_000  # In links times the cost of pricing one: a descent takes milliseconds.


@attrs.frozen
class PrimedGrasp(Grasp):
    """GRASP whose first iteration goes on from the best of some quick designs.

    No result is worse than any of those that were finished, and the first always is. A warm start
    competes with them.

    Attributes:
        starts: Each builds one design, greedily.
        opening: Improves the best of them before the bound begins, on a small network only.
        refine: These improve it further, one after the other, while the bound has its share.
    """

    counts = True

    starts: Sequence[Construction] = attrs.field(default=(), kw_only=True, converter=as_tuple)
    opening: Search | None = attrs.field(default=None, kw_only=True)
    refine: Sequence[Search] = attrs.field(default=(), kw_only=True, converter=as_tuple)

    def run(self, problem: Any, run: Run) -> None:
        for construction in self.starts:
            if run.solved and run.done():
                break
            if (design := construct(problem, construction, Greedy(), run, None)) is not None:
                run.offer(design)
        if self.opening is not None and _small(problem):
            _improve_best(self.opening, problem, run)
        if self.bound is not None:
            run.share_time(self.bound, self.bound_share)
        for search in self.refine:
            _improve_best(search, problem, run)
        if run.solved and run.done():
            return
        run.start = run.best
        Grasp.run(attrs.evolve(self, bound=None), problem, run)


def _small(network: Network) -> bool:
    sites = len(network.ids) - network.access_count
    return len(network.ends) * (len(network.pairs) + sites * sites) <= _SMALL


def _improve_best(search: Search, network: Network, run: Run) -> None:
    if run.solved and not run.done():
        design = search.improve(network, network.copy(run.best), run)
        if design != run.best:
            run.offer(design)
