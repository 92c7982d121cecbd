from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from metaheur.engine.limits import Limits

if TYPE_CHECKING:
    from metaheur.engine.run import Run


class Turns:
    """A bound's share of a run.

    Attributes:
        steps: None if there is no bound, while it works, and once it has finished.
        due: When its next turn is, in seconds; infinite if it takes one step an iteration.
    """

    def __init__(
        self, steps: Iterator[float] | None = None, share: float = 0.0, timed: bool = False
    ) -> None:
        self.steps, self.due = steps, 0.0 if timed else math.inf
        self._share, self._seconds = share, 0.0

    @property
    def timed(self) -> bool:
        return self.steps is not None and self.due < math.inf

    def take(self, run: Run, limits: Limits) -> None:
        """Let the bound catch up with its share; one step, if that is the whole process."""
        steps, timed = self.steps, self.timed
        self.steps, self.due = None, math.inf
        while steps and not run.done():
            began = run.seconds
            value = next(steps, None)
            limits.due = True
            if value is None:
                return
            run.prove(value)
            self._seconds += run.seconds - began
            if not timed or self._share == math.inf or self._seconds >= self._share * run.seconds:
                break
        self.steps = steps
        if timed:
            self.due = self._seconds / self._share
