"""How far a study is: a bar on a terminal or in a notebook, or else a log line now and then."""

from __future__ import annotations

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from metaheur.showing import has_bars, progress_bar

_LOG_SECONDS = 30


class Tally:
    """Counts steps. Those done before it began say nothing about the speed."""

    def __init__(self, noun: str, total: int, done: int = 0, *, quiet: bool = False) -> None:
        self.noun, self.total, self.done = noun, total, done
        self.failed = 0
        self.quiet = quiet
        self._before = done
        self._began = self._last = self._logged = time.monotonic()

    def advance(self, *, failed: bool = False) -> None:
        self.done += 1
        self.failed += failed
        self._last = time.monotonic()
        if not self.quiet and self._last >= self._logged + _LOG_SECONDS:
            self._logged = self._last
            logging.getLogger("metaheur").info(str(self))

    def __str__(self) -> str:
        text = f"{self.done:,} of {self.total:,} {self.noun}"
        if self.failed:
            text += f", {self.failed:,} failed"
        if steps := self.done - self._before:
            left = (self._last - self._began) / steps * (self.total - self.done)
            left = max(0.0, left - (time.monotonic() - self._last))
            text += f", {timedelta(seconds=round(left))} left"
        return text


@contextmanager
def shown(tally: Tally) -> Iterator[Tally]:
    tally.quiet |= has_bars()
    with progress_bar(lambda: (tally.done / tally.total, str(tally))):
        yield tally
