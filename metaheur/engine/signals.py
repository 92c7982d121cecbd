"""Ctrl-C and SIGTERM end a run in order, so that its best solution is kept."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, ClassVar

from metaheur.engine.run import Run, workings
from metaheur.numbers import readable

if TYPE_CHECKING:
    from metaheur.result import Result


class Interrupted(KeyboardInterrupt):
    """Ctrl-C or SIGTERM ended a run.

    Attributes:
        result: The best result so far, or None if there was no solution yet.
        signal: The signal's number.
        last: On the class: the `result` of the latest interruption, for when nothing caught it,
            as in a notebook's cell.
    """

    last: ClassVar[Result | None] = None

    def __init__(self, result: Result | None, signal: int) -> None:
        super().__init__(result, signal)
        self.result = result
        self.signal = signal

    def __str__(self) -> str:
        return "the run was interrupted; its best result so far is this exception's .result"

    def _render_traceback_(self) -> list[str]:
        """What IPython shows in place of a traceback."""
        if self.result is None:
            return ["Interrupted: there was no solution yet."]
        best = f"the best result so far, with the objective {readable(self.result.objective)}"
        return [f"Interrupted: {best}, is metaheur.Interrupted.last"]


@contextmanager
def catching_signals(run: Run) -> Iterator[list[int]]:
    """Collect the signals that arrive. The first asks `run` to end, and any other makes it.

    A part that never asks `run.done()` gets a second signal from a timer, once there is a
    solution to keep. Handlers that the host program has set are left alone.
    """
    received: list[int] = []
    over = threading.Event()

    def insist(number: int) -> None:
        while not over.wait(2.0):
            if run.solved:
                signal.raise_signal(number)
                return

    def handle(number: int, _: object) -> None:
        received.append(number)
        workings(run).limits.end("interrupt")
        if len(received) == 1:
            threading.Thread(target=insist, args=(number,), daemon=True).start()
        elif not over.is_set():
            raise KeyboardInterrupt

    replaced = {}
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM):
            if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                replaced[number] = signal.signal(number, handle)
    try:
        yield received
    except KeyboardInterrupt:
        workings(run).limits.end("interrupt")
        received.append(signal.SIGINT)
    finally:
        over.set()
        for number, handler in replaced.items():
            signal.signal(number, handler)
