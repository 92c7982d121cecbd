from __future__ import annotations

import math
from itertools import islice
from typing import cast

import attrs
import numpy as np

from metaheur import (
    Bound,
    Evaluations,
    Progress,
    Run,
    Search,
    Termination,
    within,
)
from metaheur_backbone.design import Design
from metaheur_backbone.encoding import over
from metaheur_backbone.problem import Backbone
from metaheur_backbone.smoothing import smoothed


@attrs.frozen
class _With(Termination):
    """Ends a run within another at a share of that one's budget; hands each new best on to it."""

    _outer: Run
    _until: float
    _handed: set[float] = attrs.Factory(set)

    def done(self, progress: Progress) -> bool:
        if progress.objective not in self._handed:
            self._handed.add(progress.objective)
            self._outer.offer(progress.solution)
        return self._outer.done() or (self._outer.spent or 0) > self._until


@attrs.frozen
class TwoStage(Search):
    """Choose the links as if capacity had a linear price, and then pack the routes into modules.

    Steps in the prices hide which links are good: any change spoils the packing. So the first
    stage works on a line through each link's prices, fitted a little differently each time. It
    takes at most half of the budget that is left. Without modules, paid capacity or `load=max`
    the prices are linear already, and `layout` is all that runs.

    Attributes:
        layout: Improves the design under linear prices.
        packing: Then improves it under the real ones.
        guide: A bound that offers designs. It works under the linear prices, before `layout`.
        guide_steps: The most steps that it takes.
    """

    layout: Search
    packing: Search | None = None
    guide: Bound | None = attrs.field(default=None, kw_only=True)
    guide_steps: int = attrs.field(default=200, kw_only=True, validator=within(1, whole=True))

    counts = True

    def improve(self, problem: Backbone, solution: Design, run: Run) -> Design:
        if not problem.terms.coupled or not len(solution.routes):
            return cast(Design, self.layout.improve(problem, solution, run))
        if run.done():
            return solution
        span, waste = 2 * 2 ** run.rng.uniform(-1, 1), run.rng.uniform(0.4, 1.2)
        design = self._lay_out(smoothed(problem, solution, span, waste), solution, run)
        run.offer(design)
        if self.packing is not None:
            design = self.packing.improve(problem, design, run)
        better = problem.cached_objective(design) <= problem.cached_objective(solution)
        return design if better else solution

    def _lay_out(self, linear: Backbone, solution: Design, run: Run) -> Design:
        if run.evaluations_left < math.inf:
            stop = _With(run, math.inf) | Evaluations(max(1, int(run.evaluations_left / 2)))
        else:
            stop = _With(run, (1 + (run.spent or 0)) / 2)
        inner = Run(linear, stop, seed=int(run.rng.integers(2**31)))
        inner.offer(solution)
        for _ in islice(self.guide.steps(linear, inner), self.guide_steps) if self.guide else ():
            if inner.done():
                break
        links = np.flatnonzero(inner.best.load[:, 2])
        design: Design = self.layout.improve(
            linear, over(linear.network, linear._tables, links), inner
        )
        run.count(inner.evaluations)
        return design
