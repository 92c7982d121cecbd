"""The clock of all runs. It stands still while kernels compile or load, and while workers start."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Clock:
    def __init__(self) -> None:
        self.source = time.perf_counter
        self._lost = self._cpu_lost = 0.0
        self._depth = 0
        self._paused_at = self._cpu_paused_at = 0.0
        self._lock = threading.Lock()

    @property
    def steady(self) -> bool:
        """Whether it is one of the machine's clocks, and so cannot run ahead of an alarm."""
        return self.source is time.perf_counter or self.source is time.process_time

    def now(self) -> float:
        return (self._paused_at if self._depth else self.source()) - self._lost

    def cpu(self) -> float:
        return (self._cpu_paused_at if self._depth else time.process_time()) - self._cpu_lost

    def pause(self) -> None:
        with self._lock:
            if not self._depth:
                self._paused_at, self._cpu_paused_at = self.source(), time.process_time()
            self._depth += 1

    def resume(self) -> None:
        with self._lock:
            if self._depth == 1:
                self._lost += self.source() - self._paused_at
                self._cpu_lost += time.process_time() - self._cpu_paused_at
            self._depth -= 1

    @contextmanager
    def paused(self) -> Iterator[None]:
        self.pause()
        try:
            yield
        finally:
            self.resume()


CLOCK = Clock()
