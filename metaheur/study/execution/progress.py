"""How far a study is: a bar on a terminal, and elsewhere a log line now and then."""

from __future__ import annotations

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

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
    if not sys.stderr.isatty():
        yield tally
        return
    from rich.console import Console
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.table import Table

    def render() -> Table:
        line = Table.grid(padding=(0, 2))
        line.add_row(ProgressBar(tally.total, tally.done, width=30), str(tally))
        return line

    tally.quiet = True
    with Live(get_renderable=render, console=Console(stderr=True), transient=True):
        yield tally
