"""Independent iterations on several processes, with the same outcome as on one."""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from typing import Any, TypeVar

from loky import BrokenProcessPool, ProcessPoolExecutor
from loky.backend import get_context

from metaheur.clock import CLOCK
from metaheur.engine.counting import WATCH
from metaheur.engine.meters import Meters
from metaheur.engine.run import Run, workings
from metaheur.engine.shipping import ONE_THREAD, import_path
from metaheur.engine.worker import POLL_SECONDS, Iteration, Links, enter, pack, work
from metaheur.errors import MetaheurError
from metaheur.interfaces.algorithm import Algorithm
from metaheur.interfaces.termination import Termination
from metaheur.terminations.iterations import Iterations

T = TypeVar("T")
Task = Callable[[Run], Any]

_BATCH_SECONDS = 0.03


class Workers:
    """The processes of one run. They start when first needed, off the run's clock."""

    def __init__(self, run: Run, algorithm: Algorithm, jobs: int) -> None:
        self._run, self._inner = run, workings(run)
        self._algorithm = algorithm
        self._jobs = jobs
        self._pool: ProcessPoolExecutor | None = None
        self._links: Links
        self._cpu_added = 0.0
        self._alone = False
        self._batch = 1

    def map(self, task: Task, end: float) -> Iterator[Any]:
        """The outcomes of the iterations from the run's present one up to `end`, in order."""
        run = self._run
        end = min(
            [
                end,
                *(
                    stop.count
                    for stop in self._inner.limits.members
                    if isinstance(stop, Iterations)
                ),
            ]
        )
        if self._alone:
            yield from self._inner.map(run, task, end)
            return
        packed = pack(task, self._inner.problem)
        pool = self._pool or self._start(packed)
        pending: deque[Future[list[Iteration]]] = deque()
        following = run.iteration
        while True:
            self._add_cpu()
            while following < end and self._inner.goes_on(run) and self._has_room(pending):
                size = int(min(self._batch, max(1, (end - following) / (2 * self._jobs))))
                batch = range(following, following + size)
                progress = run.progress._replace(solution=None)
                pending.append(pool.submit(work, packed, WATCH.on, batch, progress, time.time()))
                following += size
            if not pending or self._stopped_by_count():
                return
            if run.done():
                self._links.halt.set()
            if not pending[0].done():
                busy = [future for future in pending if not future.done()]
                self._hear_news()
                wait(busy, 0 if self._bounding and run.solved else POLL_SECONDS, "FIRST_COMPLETED")
                continue
            for iteration in _result(pending.popleft()):
                if self._stopped_by_count():
                    return
                if self._stands(iteration):
                    self._merge(iteration)
                    yield iteration.outcome
                elif iteration.planned or run.done():  # Each would have to be made again.
                    self._alone = True
                    self._links.halt.set()
                    yield from self._inner.map(run, task, end)
                    return
                else:
                    yield from self._inner.map(run, task, run.iteration + 1)

    def close(self) -> None:
        if self._pool:
            self._links.halt.set()
            self._pool.shutdown(kill_workers=True)

    @property
    def _bounding(self) -> bool:
        """Whether this process works on a bound by the clock, and so counts as one of the jobs."""
        return self._inner.turns.timed

    def _hear_news(self) -> None:
        with contextlib.suppress(queue.Empty):
            while self._links.news is not None:
                self._run.offer(pickle.loads(self._links.news.get_nowait()))
                self._run.count(-1)  # Its worker has counted it.

    def _add_cpu(self) -> None:
        """Add the workers' processor time to the run's, and tell them this process's."""
        run, cpu = self._run, self._links.cpu
        theirs = sum(cpu.read()[1:])
        self._inner.effort.cpu_began -= theirs - self._cpu_added
        self._cpu_added = theirs
        cpu.set(0, run.cpu_seconds - theirs)
        self._inner.limits.wake()

    def _has_room(self, pending: deque[Future[list[Iteration]]]) -> bool:
        busy = sum(not future.done() for future in pending)
        room = self._jobs - 1 if self._bounding else 2 * self._jobs
        return busy < room and len(pending) < 16 * self._jobs

    def _stopped_by_count(self) -> bool:
        """Whether one process would have stopped here too, so later iterations must not count."""
        run = self._run
        if self._inner.goes_on(run):
            return False
        reason = self._inner.limits.reason
        if isinstance(reason, Termination):
            return reason.done(run.progress._replace(seconds=0.0, cpu_seconds=0.0))
        return reason != "interrupt"

    def _stands(self, iteration: Iteration) -> bool:
        """Whether one process would have made the same of it under a limit of evaluations.

        A worker cannot know how many the iterations before its own will make. That matters to
        the one that meets the limit, and to one that plans by what is left.
        """
        run = self._run
        if not self._inner.limits.counts:
            return True
        if iteration.solved_before != run.solved:
            return False
        after = self._inner.effort.evaluations + (iteration.evaluations or 0)
        meets = any(
            iteration.evaluations_before < limit <= after for limit in self._inner.limits.counts
        )
        return iteration.evaluations_before == self._inner.effort.evaluations or not (
            meets or iteration.planned
        )

    def _merge(self, iteration: Iteration) -> None:
        run = self._run
        self._add_cpu()
        for gain in iteration.gains:
            if self._inner.beats(run, gain.objective):
                self._inner.record(
                    run,
                    iteration.best,
                    gain.objective,
                    seconds=max(0, run.seconds - time.time() + gain.seconds),
                    evaluations=self._inner.effort.evaluations + gain.evaluations,
                    cpu_seconds=min(gain.cpu_seconds, run.cpu_seconds),
                )
        run.count(iteration.evaluations)
        self._inner.remarks.add(iteration.remarks)
        self._inner.streams.seek(run.iteration, after=True)
        fits = int(_BATCH_SECONDS / max(iteration.seconds, 1e-6))
        self._batch = max(1, min(2 * self._batch, fits, 1000))

    def _start(self, task: bytes) -> ProcessPoolExecutor:
        with CLOCK.paused(), contextlib.ExitStack() as afterwards:
            context = get_context("loky")
            self._links = links = Links(
                halt=context.Event(),
                ready=context.Semaphore(0),
                news=context.Queue() if self._bounding else None,
                cpu=Meters(1 + self._jobs),
                places=context.SimpleQueue(),
            )
            afterwards.callback(links.cpu.seal)
            for place in range(self._jobs):
                links.places.put(1 + place)
            shared = pack(
                (
                    self._inner.problem,
                    self._algorithm,
                    self._inner.limits.stop,
                    self._inner.streams.seed,
                ),
                None,
            )
            self._pool = ProcessPoolExecutor(
                self._jobs,
                context=context,
                initializer=enter,
                initargs=(os.getpid(), import_path(), shared, task, links),
                env=ONE_THREAD,
            )
            for _ in range(self._jobs):
                while not links.ready.acquire(timeout=0.05):
                    try:
                        self._pool.submit(int)  # Starts the workers, and notices a dead one.
                    except BrokenProcessPool as error:
                        if (
                            self._inner.limits.reason == "interrupt"
                        ):  # It came before they could ignore it.
                            raise KeyboardInterrupt from None
                        raise MetaheurError(f"a worker did not start: {error}") from error
        return self._pool


def _result(future: Future[T]) -> T:
    try:
        return future.result()
    except BrokenProcessPool as error:
        raise MetaheurError("a worker process died, perhaps for lack of memory") from error
