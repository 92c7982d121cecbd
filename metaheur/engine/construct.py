from __future__ import annotations

from typing import Any

import numpy as np

from metaheur.engine.run import Run
from metaheur.errors import ConfigError
from metaheur.interfaces.construction import Construction
from metaheur.interfaces.part import offers
from metaheur.interfaces.problem import Problem
from metaheur.interfaces.rcl import RCL


def construct(
    problem: Problem[Any], construction: Construction, rcl: RCL, run: Run, partial: Any = None
) -> Any | None:
    """Build a solution on the fastest tier on offer, from nothing or from `partial`.

    Returns None if the run ends first, which it does only once it has a solution.
    """
    rng = run.rng
    rcl = rcl.draw(rng)
    if partial is None:
        partial = construction.start(problem, rng)
    if offers(construction, "fill") and offers(rcl, "rule"):
        construction.fill(problem, partial, rcl.rule(), run)
        return None if run.solved and run.done() else construction.finish(problem, partial)

    countdown = run._strides.get(type(construction), 1)
    began = run.seconds
    while True:
        offer = construction.candidates(problem, partial)
        try:
            elements, scores = offer
        except (TypeError, ValueError):
            raise ConfigError(
                f"{type(construction).__name__}.candidates must return (elements, scores), "
                f"not {offer!r:.60}"
            ) from None
        if not len(elements):
            return construction.finish(problem, partial)
        costs = np.asarray(scores, dtype=np.float64)
        if costs.shape != (len(elements),):
            raise ConfigError(
                f"{type(construction).__name__}.candidates gave {len(elements)} elements "
                f"but {costs.size} scores"
            )
        index = rcl.select(-costs if problem.maximise else costs, rng)
        construction.add(problem, partial, elements[index])
        countdown -= 1
        if not countdown:
            if run.done() and run.solved:
                return None
            countdown, began = next_stride(run, construction, began)


def next_stride(run: Run, part: object, began: float) -> tuple[int, float]:
    """How many of a part's plain steps to take before asking `run.done()` again, and the time now.

    Asking at every step would cost as much as a cheap step, and asking at a fixed interval would
    overshoot a time limit with slow ones; so the stride follows their speed. Up to 256,
    counting it down allocates no integers.
    """
    now = run.seconds
    stride = run._strides.get(type(part), 1)
    stride = max(1, min(2 * stride, 256, int(stride * 0.005 / max(now - began, 1e-9))))
    run._strides[type(part)] = stride
    return stride, now
