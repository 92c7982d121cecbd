from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

import attrs

from metaheur import Bound, Run, Search
from metaheur_tnllp.bounds.prover import Prover, Subproblem
from metaheur_tnllp.bounds.values import shortest_routing
from metaheur_tnllp.kernels.relaxation import relax
from metaheur_tnllp.network import Network

_SLOW_STEP = 1_500_000  # In pairs times links: a step of about half a millisecond.


@attrs.frozen(kw_only=True)
class Lagrangian(Bound):
    """Relax flow conservation, climb by the volume algorithm, and fix links by reduced cost.

    It reaches at least the linear relaxation of `mip-strong`, which often proves the optimum,
    and ends when it stalls. See Holmberg and Hellstrand (1998), and Barahona and Anbil (2000).
    Where its arrays would pass 1 GB, the bound is the cost of the shortest paths alone.

    Attributes:
        search: Improves the designs that it makes by rounding the relaxation.
        first: A quicker bound that goes first where the relaxation climbs slowly: on large
            networks, and where no link has a unit cost.
    """

    search: Search | None = None
    first: Bound | None = None

    def steps(self, problem: Network, run: Run) -> Iterator[float]:
        if not len(problem.pairs) or not run.objective:
            run.offer(problem.design())
            yield 0.0
            return
        best = 0.0
        for bound in chain(self._first(problem, run), self._relaxed(problem, run)):
            yield min(best := max(best, bound), run.objective)

    def _first(self, problem: Network, run: Run) -> Iterator[float]:
        sites = len(problem.ids) - problem.access_count
        step = len(problem.pairs) * (problem.transit_link_count + 6 * sites)
        if self.first is not None and (step > _SLOW_STEP or not problem.unit_cost.any()):
            yield from self.first.steps(problem, run)

    def _relaxed(self, problem: Network, run: Run) -> Iterator[float]:
        if (relaxation := relax(problem, run.objective)) is None:
            yield shortest_routing(problem) * (1 - 1e-11)
        else:
            prover = Prover(problem, relaxation, run, self.search)
            yield from prover.start()
            yield from self._bounds(prover, Subproblem(0.0, relaxation.states.copy()))

    def _bounds(self, prover: Prover, root: Subproblem) -> Iterator[float]:
        yield (yield from prover.tighten(root, eagerness=0.02))
