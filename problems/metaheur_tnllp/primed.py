from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import attrs

from metaheur import Construction, Grasp, Greedy, Problem, Run, Search, as_tuple, construct


@attrs.frozen
class PrimedGrasp(Grasp):
    """GRASP whose first iteration goes on from the best of some quick designs.

    No result is worse than any of those that were finished, and the first always is. A warm start
    competes with them.

    Attributes:
        starts: Each builds one design, greedily.
        refine: These improve the best of them, one after the other.
    """

    starts: Sequence[Construction] = attrs.field(default=(), kw_only=True, converter=as_tuple)
    refine: Sequence[Search] = attrs.field(default=(), kw_only=True, converter=as_tuple)

    def run(self, problem: Problem[Any], run: Run) -> None:
        for construction in self.starts:
            if run.solved and run.done():
                break
            if (design := construct(problem, construction, Greedy(), run)) is not None:
                run.offer(design)
        if self.bound is not None:
            run.share_time(self.bound, self.bound_share)
        for search in self.refine:
            if run.solved and not run.done():
                run.offer(search.improve(problem, problem.copy(run.best), run))
        run.start = run.best
        Grasp.run(attrs.evolve(self, bound=None), problem, run)
