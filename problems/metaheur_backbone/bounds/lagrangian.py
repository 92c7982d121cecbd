from __future__ import annotations

from collections.abc import Iterator

import attrs
import numpy as np

from metaheur import Bound, Run, Search, within
from metaheur_backbone.bounds.ascent import MAX_CELLS, Ascent, commodities_of
from metaheur_backbone.encoding import over
from metaheur_backbone.problem import Backbone

_ROUNDING = 1e-9  # Of the objective: far more than the sums can lose.
_ROUND = 50  # Steps between two roundings.
_EARLY = 8, 16, 32  # Steps after which there is one too: a sparse network is settled by then.
_THRESHOLDS = 0.5, 0.3, 0.15
_RIPE = 3  # The first rounding that is worth a search.


@attrs.frozen(kw_only=True)
class Lagrangian(Bound):
    """Let each demand pay tolls for the links and sites that it uses, and route it alone.

    The tolls climb by the volume algorithm towards the linear relaxation of the MIP. Limits hold
    for the mean of a demand's paths. Where the tolls would pass 600 MB, it is the problem's quick
    bound.

    Attributes:
        search: Improves the designs that it makes by rounding the relaxation. With modules, paid
            capacity or `load=max` they are too far from the best for that, and are only offered.
        stall: It ends when the later half of its steps closed less than this share of the gap.
    """

    search: Search | None = None
    stall: float = attrs.field(default=0.03, validator=within(0, 1))

    def steps(self, problem: Backbone, run: Run) -> Iterator[float]:
        commodities = commodities_of(problem)
        yield (bound := problem.bound())
        if not run.objective or len(commodities) * len(problem._tables.shares) > MAX_CELLS:
            return
        ascent = Ascent(problem, commodities, run.objective)
        values: list[float] = []
        tried: set[bytes] = set()
        while ascent.value < run.objective:
            for _ in ascent.step(run.objective):
                yield bound
            yield (bound := max(bound, ascent.value - _ROUNDING * run.objective))
            if ascent.steps in _EARLY:
                self._round(problem, ascent, 0, tried, run)
            if ascent.steps % _ROUND:
                continue
            values.append(ascent.value)
            self._round(problem, ascent, len(values), tried, run)
            gain = values[-1] - values[len(values) // 2]
            if len(values) >= 8 and gain <= self.stall * (run.objective - values[-1]):
                return

    def _round(
        self, problem: Backbone, ascent: Ascent, turn: int, tried: set[bytes], run: Run
    ) -> None:
        """Build the links that the relaxation mostly has; search from those and others in turn."""
        network, tables = problem.network, problem._tables
        shares = ascent.built[: len(network.ends)]
        run.offer(over(network, tables, np.flatnonzero(shares > _THRESHOLDS[0])))
        links = np.flatnonzero(shares > _THRESHOLDS[turn % len(_THRESHOLDS)])
        ripe = turn >= _RIPE and not problem.terms.coupled
        if self.search is not None and ripe and links.tobytes() not in tried:
            tried.add(links.tobytes())
            run.offer(self.search.improve(problem, over(network, tables, links), run))
