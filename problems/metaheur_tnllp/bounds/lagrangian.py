from __future__ import annotations

from collections.abc import Iterator

import attrs
import numpy as np

from metaheur import Bound, Run, Search
from metaheur_tnllp.bounds.prover import Prover, Subproblem
from metaheur_tnllp.design import Design
from metaheur_tnllp.kernels.relaxation import relax
from metaheur_tnllp.network import Network


@attrs.frozen(kw_only=True)
class Lagrangian(Bound):
    """Relax flow conservation, climb by the volume algorithm, and fix links by reduced cost.

    It reaches at least the linear relaxation of `mip-strong`, which often proves the optimum,
    and ends when it stalls. See Holmberg and Hellstrand (1998), and Barahona and Anbil (2000).
    Where its arrays would pass 1 GB, the bound is the cost of the shortest paths alone.

    Attributes:
        search: Improves the designs that it makes by rounding the relaxation.
    """

    search: Search | None = None

    def steps(self, problem: Network, run: Run) -> Iterator[float]:
        if not len(problem.pairs) or not run.objective:
            run.offer(problem.design())
            yield 0.0
        elif (relaxation := relax(problem, run.objective)) is None:
            yield problem.costs(Design(np.ones(len(problem.ends), np.bool_)))["capacity"]
        else:
            prover = Prover(problem, relaxation, run, self.search)
            yield from prover.start()
            for bound in self._bounds(prover, Subproblem(0.0, relaxation.states.copy())):
                yield min(bound, run.objective)

    def _bounds(self, prover: Prover, root: Subproblem) -> Iterator[float]:
        yield (yield from prover.tighten(root, eagerness=0.02))
