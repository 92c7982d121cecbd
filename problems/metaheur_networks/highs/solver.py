"""HiGHS in a process of its own.

Inside presolve and the root relaxation it hears no interrupt and can overrun its time limit by
far. A process can be ended at any moment, and what it has reported by then is kept.
"""

from __future__ import annotations

import contextlib
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Iterator
from typing import IO, Any, cast

import numpy as np
from numpy.typing import NDArray

from metaheur import MetaheurError, Run
from metaheur_networks.highs import worker

_POLL_SECONDS = 0.02
_DIED = "its process died, perhaps for lack of memory"


class Solver:
    """One solve. Making it waits until HiGHS is loaded; `close` ends it, finished or not."""

    def __init__(self) -> None:
        command = [sys.executable, "-P", worker.__file__]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._input = cast(IO[bytes], self._process.stdin)
        self._output = cast(IO[bytes], self._process.stdout)
        self._messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._talk: threading.Thread | None = None
        self._output.read(len(worker.READY))

    def reports(
        self,
        arrays: dict[str, Any],
        options: dict[str, Any],
        start: NDArray[Any] | None,
        run: Run,
    ) -> Iterator[tuple[float, NDArray[np.float64] | None]]:
        """Yield HiGHS's bound, and each better solution, until it or `run` ends.

        A solution has the values of the whole variables alone. `start` has those of the first
        columns. `options` are HiGHS's own.
        """
        job = (arrays, options, start)
        self._talk = threading.Thread(target=self._converse, args=(job,), daemon=True)
        self._talk.start()
        while not run.done():
            try:
                message = self._messages.get(timeout=min(_POLL_SECONDS, run.seconds_left))
            except queue.Empty:
                continue
            if not isinstance(message, str):
                yield message
            elif message == worker.SOLVED or run.done():
                return
            else:
                raise MetaheurError(f"HiGHS did not solve the model: {message}")

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        if self._talk:
            self._talk.join()
        self._output.close()
        with contextlib.suppress(OSError):
            self._input.close()

    def _converse(self, job: object) -> None:
        try:
            pickle.dump(job, self._input, pickle.HIGHEST_PROTOCOL)
            self._input.flush()
            while True:
                self._messages.put(pickle.load(self._output))
        except (OSError, EOFError, pickle.UnpicklingError):
            self._messages.put(_DIED)
