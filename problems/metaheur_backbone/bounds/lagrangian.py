from __future__ import annotations

from collections.abc import Iterator

import attrs
import numpy as np

from metaheur import Bound, Run, Search, within
from metaheur_backbone.bounds.ascent import MAX_CELLS, Ascent, commodities_of
from metaheur_backbone.design import Design
from metaheur_backbone.encoding import complete
from metaheur_backbone.problem import Backbone

_ROUNDING = 1e-9  # Of the objective: far more than the sums can lose.
_ROUND = 50  # Steps between two roundings.


@attrs.frozen(kw_only=True)
class Lagrangian(Bound):
    """Let each demand pay tolls for the links and sites that it uses, and route it alone.

    The tolls climb by the volume algorithm towards the linear relaxation of the MIP. Limits on
    paths are left out. Where the tolls would pass 600 MB, it is the problem's quick bound.

    Attributes:
        search: Improves the designs that it makes by rounding the relaxation.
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
            if ascent.steps % _ROUND:
                continue
            values.append(ascent.value)
            shares = ascent.built[: len(problem.network.ends)]
            links = np.flatnonzero(shares > (0.5, 0.3, 0.15)[len(values) % 3])
            if links.tobytes() not in tried:
                tried.add(links.tobytes())
                self._round(problem, links, run)
            gain = values[-1] - values[len(values) // 2]
            if len(values) >= 8 and gain <= self.stall * (run.objective - values[-1]):
                return

    def _round(self, problem: Backbone, links: np.ndarray, run: Run) -> None:
        tables = problem._tables
        design = Design(np.zeros_like(tables.draft), np.zeros((len(tables.links), 3)))
        complete(problem.network, tables, design, links)
        run.offer(design if self.search is None else self.search.improve(problem, design, run))
