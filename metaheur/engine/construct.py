from __future__ import annotations

from typing import Any

import numpy as np

from metaheur.compiled.marking import jit
from metaheur.engine.audit import pair
from metaheur.engine.run import Run
from metaheur.interfaces.construction import Construction
from metaheur.interfaces.part import offers
from metaheur.interfaces.problem import Problem
from metaheur.interfaces.rcl import RCL


@jit
def construct(
    problem: Problem[Any], construction: Construction, rcl: RCL, run: Run, partial: Any = None
) -> Any | None:
    """Build a solution on the fastest tier on offer, from nothing or from `partial`.

    Returns None if the run ends first, which it does only once it has a solution.
    """
    rng = run.rng
    drawn = rcl.draw(rng)
    if partial is None:
        partial = construction.start(problem, rng)
    if offers(construction, "fill") and offers(drawn, "rule"):
        construction.fill(problem, partial, drawn.rule(), run)
        return None if run.solved and run.done() else construction.finish(problem, partial)
    while True:
        elements, scores = pair(construction.candidates(problem, partial), construction)
        if not len(elements):
            return construction.finish(problem, partial)
        costs = np.asarray(scores, dtype=np.float64)
        index = drawn.select(-costs if problem.maximise else costs, rng)
        construction.add(problem, partial, elements[index])
        if run.done() and run.solved:
            return None
