"""Workers of a Dask cluster. They share no disk with us: files travel with the tasks."""

from __future__ import annotations

import itertools
import logging
import secrets
import time
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from functools import partial
from typing import Any

from metaheur.errors import ConfigError, MetaheurError, first_line
from metaheur.extras import import_extra
from metaheur.study.execution.mirror import perform
from metaheur.study.execution.task import Reply, Task
from metaheur.study.plan.inputs import Inputs

_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 5

_KILLED = Reply("each worker that tried it died: see the workers' logs\n", failed=True)

_log = logging.getLogger("metaheur")


class ClusterWorkers:
    def __init__(self, address: str) -> None:
        self._dask = import_extra("distributed", extra="cluster", needed_by="a Dask scheduler")
        self._address = address
        self._study = secrets.token_hex(8)
        self._sent: dict[Inputs, Any] = {}
        try:
            self._client = self._dask.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise ConfigError(f"no Dask scheduler answers at {address}: {error}") from error
        threads = self._client.nthreads()
        if not threads:
            _log.warning(f"The scheduler at {address} has no workers yet; waiting for one.")
        elif max(threads.values()) > 1:
            _log.warning(
                "A worker does one run at a time, whatever its threads. "
                "To use all cores: dask worker ADDRESS --nworkers CORES --nthreads 1"
            )

    def perform(self, tasks: Iterable[Task]) -> Iterator[tuple[Task, Reply]]:
        suspects = []
        try:
            for task, reply in self._perform(iter(tasks)):
                if reply is _KILLED:
                    suspects.append(task)
                else:
                    yield task, reply
            # Dask blames all the tasks that a dying worker held. Alone, the innocent ones succeed.
            for task in suspects:
                yield from self._perform(iter([task]))
        except (CancelledError, OSError, self._dask.client.ClosedClientError) as error:
            message = f"lost the scheduler at {self._address}; run again to resume"
            raise MetaheurError(message) from error

    def close(self) -> None:
        self._client.close()

    def _perform(self, waiting: Iterator[Task]) -> Iterator[tuple[Task, Reply]]:
        """Keep a few tasks per worker in flight. Dask gives a lost worker's tasks to the others."""
        busy: dict[Any, Task] = {}
        finished = self._dask.as_completed(loop=self._client.loop)
        room, recount = 0, 0.0
        while True:
            if time.monotonic() >= recount:
                room = 16 + 4 * len(self._client.nthreads())
                recount = time.monotonic() + _RECOUNT_SECONDS
            for task in itertools.islice(waiting, max(0, room - len(busy))):
                files = map(self._send, task.inputs)
                work = partial(perform, self._study, task)
                future = self._client.submit(work, *files, key=f"run-{secrets.token_hex(8)}")
                busy[future] = task
                finished.add(future)
            if not busy:
                return
            future = next(finished)
            yield busy.pop(future), self._reply(future)

    def _send(self, inputs: Inputs) -> Any:
        """As a task, which the scheduler can repeat: scattered data is lost with its worker."""
        if not inputs.digests:
            return {}
        if inputs not in self._sent or self._sent[inputs].status == "error":
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                key = f"files-{secrets.token_hex(8)}"
                self._sent[inputs] = self._client.submit(partial(dict, inputs.read()), key=key)
        return self._sent[inputs]

    def _reply(self, future: Any) -> Reply:
        try:
            reply: Reply = future.result()
        except self._dask.KilledWorker:
            return _KILLED
        except (CancelledError, OSError):
            raise
        except Exception as error:  # A run's own errors come back as replies.
            raise MetaheurError(
                f"the cluster cannot run metaheur's tasks ({first_line(error)}); install the same "
                "version of metaheur for the scheduler and every worker"
            ) from error
        return reply
