from __future__ import annotations

import math
import time

from metaheur.clock import CLOCK


class Effort:
    """What a run has spent.

    Attributes:
        counted: Whether `evaluations` is complete.
    """

    def __init__(self) -> None:
        self.evaluations = 0
        self.counted = True
        self._cpu_read = -math.inf, 0.0
        self.start_clocks()

    def start_clocks(self) -> None:
        self.began, self.cpu_began = CLOCK.now(), CLOCK.cpu()

    @property
    def cpu_seconds(self) -> float:
        now = time.perf_counter()
        if not 0 <= now - self._cpu_read[0] < 0.0005:  # It is slow to read.
            self._cpu_read = now, CLOCK.cpu()
        return max(0.0, self._cpu_read[1] - self.cpu_began)
