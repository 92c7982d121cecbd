"""What lets `run.done()` be one comparison: a thread that says when to look at the clock again."""

from __future__ import annotations

import os
import queue
import threading
import time
from collections.abc import Callable

PERIOD = 0.002


class Alarm:
    def __init__(self) -> None:
        self._waiting: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self._thread: threading.Thread | None = None

    def set(self, ring: Callable[[], None]) -> None:
        """Call `ring` once, about `PERIOD` from now."""
        self._waiting.put(ring)
        if self._thread is None:
            self._thread = threading.Thread(target=self._serve, name="metaheur", daemon=True)
            self._thread.start()

    def _serve(self) -> None:
        while True:
            rings = [self._waiting.get()]
            time.sleep(PERIOD)
            while not self._waiting.empty():
                rings.append(self._waiting.get())
            while rings:
                rings.pop()()

    def _forked(self) -> None:
        """A child process inherits no thread."""
        self._waiting, self._thread = queue.SimpleQueue(), None


ALARM = Alarm()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=ALARM._forked)
