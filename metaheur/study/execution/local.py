"""Workers on this machine."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait

from loky import BrokenProcessPool, ProcessPoolExecutor

from metaheur.engine.shipping import ONE_THREAD, import_path, serve
from metaheur.study.execution.task import Performer, Reply, Task

_PERFORMER = Performer()


class LocalWorkers:
    """A pool of one process per job: a death breaks a whole pool, and must cost one run only."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._pools: dict[int, ProcessPoolExecutor] = {}

    def perform(self, tasks: Iterable[Task]) -> Iterator[tuple[Task, Reply]]:
        waiting = iter(tasks)
        busy: dict[Future[Reply], tuple[int, Task]] = {}
        for slot, task in zip(range(self._jobs), waiting, strict=False):
            busy[self._submit(slot, task)] = slot, task
        while busy:
            for future in wait(busy, return_when=FIRST_COMPLETED).done:
                slot, task = busy.pop(future)
                try:
                    reply = future.result()
                except BrokenProcessPool as error:
                    self._pools.pop(slot).shutdown(kill_workers=True)
                    cause = "the worker died: it crashed, was killed or ran out of memory"
                    reply = Reply(f"{cause}\n\n{error}\n", failed=True)
                if following := next(waiting, None):
                    busy[self._submit(slot, following)] = slot, following
                yield task, reply

    def close(self) -> None:
        for pool in self._pools.values():
            pool.shutdown(kill_workers=True)

    def _submit(self, slot: int, task: Task) -> Future[Reply]:
        if slot not in self._pools:
            self._pools[slot] = ProcessPoolExecutor(
                1, initializer=serve, initargs=(os.getpid(), import_path()), env=ONE_THREAD
            )
        try:
            future: Future[Reply] = self._pools[slot].submit(_perform, task)
        except BrokenProcessPool:  # It died between two runs.
            self._pools.pop(slot).shutdown(kill_workers=True)
            return self._submit(slot, task)
        return future


def _perform(task: Task) -> Reply:
    return _PERFORMER.perform(task)
