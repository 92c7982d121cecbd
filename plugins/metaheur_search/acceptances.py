"""Rules for going on from a trial solution. Their sizes are fractions of the cost."""

from __future__ import annotations

import math

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur import Acceptance, tolerance, within
from metaheur.compiled import jit

Memory = NDArray[np.float64]
Rng = np.random.Generator


@jit
@attrs.frozen
class Better(Acceptance):
    """Accept a trial that is no worse than the current solution."""

    def accepts(self, trial: float, current: float, best: float, memory: Memory, rng: Rng) -> bool:
        return trial <= current + tolerance(current)


@jit
@attrs.frozen
class RecordToRecord(Acceptance):
    """Accept a trial that is near enough to the best solution (Dueck, 1993).

    Attributes:
        slack: How near, as a fraction of the best cost.
    """

    slack: float = attrs.field(default=0.01, validator=within(0))

    def accepts(self, trial: float, current: float, best: float, memory: Memory, rng: Rng) -> bool:
        return trial <= best or trial <= best + self.slack * abs(best) + tolerance(best)


@jit
@attrs.frozen
class Metropolis(Acceptance):
    """Accept a worse trial with the probability `exp(-rise / T)` (Metropolis and others, 1953).

    Attributes:
        temperature: The first T, as a fraction of the best cost.
        cooling: The factor by which T falls at each step.
    """

    temperature: float = attrs.field(default=0.002, validator=within(0))
    cooling: float = attrs.field(default=1.0, validator=within(0, 1, above=True))

    def start(self, cost: float) -> Memory:
        return _filled(1, self.temperature)

    def accepts(self, trial: float, current: float, best: float, memory: Memory, rng: Rng) -> bool:
        temperature = float(memory[0]) * abs(best)
        memory[0] *= self.cooling
        if trial <= current:
            return True
        return temperature > 0 and rng.random() < math.exp((current - trial) / temperature)


@jit
@attrs.frozen
class Threshold(Acceptance):
    """Accept a trial that is not much worse than the current solution (Dueck and Scheuer, 1990).

    Attributes:
        threshold: How much worse at first, as a fraction of the best cost.
        cooling: The factor by which the threshold falls at each step.
    """

    threshold: float = attrs.field(default=0.005, validator=within(0))
    cooling: float = attrs.field(default=0.999, validator=within(0, 1, above=True))

    def start(self, cost: float) -> Memory:
        return _filled(1, self.threshold)

    def accepts(self, trial: float, current: float, best: float, memory: Memory, rng: Rng) -> bool:
        allowed = float(memory[0]) * abs(best)
        memory[0] *= self.cooling
        return trial <= current or trial <= current + allowed


@jit
@attrs.frozen
class LateAcceptance(Acceptance):
    """Accept a trial no worse than the solution now, or some steps ago (Burke and Bykov, 2017).

    Attributes:
        length: How many steps ago.
    """

    length: int = attrs.field(default=50, validator=within(1, 10**7, whole=True))

    def start(self, cost: float) -> Memory:
        memory = _filled(self.length + 1, cost)
        memory[-1] = 0  # The place of the oldest cost.
        return memory

    def accepts(self, trial: float, current: float, best: float, memory: Memory, rng: Rng) -> bool:
        place = int(memory[-1])
        accepted = bool(trial <= max(current, memory[place]))
        memory[place] = trial if accepted else current
        memory[-1] = (place + 1) % self.length
        return accepted


def _filled(count: int, value: float) -> Memory:
    memory = np.empty(count)
    memory[:] = value
    return memory
