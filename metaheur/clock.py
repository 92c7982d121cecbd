"""The clock of all runs. It stands still while kernels compile or load, and while workers start."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Clock:
    def __init__(self) -> None:
        self.source = time.perf_counter
        self._lost = 0.0
        self._depth = 0
        self._paused_at = 0.0
        self._lock = threading.Lock()

    def now(self) -> float:
        return (self._paused_at if self._depth else self.source()) - self._lost

    def pause(self) -> None:
        with self._lock:
            if not self._depth:
                self._paused_at = self.source()
            self._depth += 1

    def resume(self) -> None:
        with self._lock:
            if self._depth == 1:
                self._lost += self.source() - self._paused_at
            self._depth -= 1

    @contextmanager
    def paused(self) -> Iterator[None]:
        self.pause()
        try:
            yield
        finally:
            self.resume()


CLOCK = Clock()
