"""Independent iterations on several processes, with the same outcome as on one."""

from __future__ import annotations

import contextlib
import io
import math
import os
import pickle
import queue
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from typing import Any, NamedTuple, TypeVar

import cloudpickle
from loky import BrokenProcessPool, ProcessPoolExecutor
from loky.backend import get_context

from metaheur.clock import CLOCK
from metaheur.engine.run import Run
from metaheur.engine.shipping import ONE_THREAD, Shipper, import_path, serve
from metaheur.errors import ConfigError, MetaheurError, first_line
from metaheur.interfaces.part import Part
from metaheur.interfaces.problem import Problem
from metaheur.interfaces.termination import Progress, Termination
from metaheur.terminations.iterations import Iterations
from metaheur.terminations.seconds import Seconds

T = TypeVar("T")
Task = Callable[[Run], Any]

_BATCH_SECONDS = 0.03
_POLL_SECONDS = 0.01


class _Iteration(NamedTuple):
    outcome: Any
    gains: list[tuple[float, float]]  # When, by time.time(), and to what objective.
    best: Any
    seconds: float


class Workers:
    """The processes of one run. They start when first needed, off the run's clock."""

    def __init__(self, run: Run, jobs: int) -> None:
        self._run = run
        self._jobs = jobs
        self._pool: ProcessPoolExecutor | None = None
        self._halt: Any = None
        self._news: Any = None  # New bests from within long iterations, which a bound needs.
        self._batch = 1

    def map(self, task: Task, end: float) -> Iterator[Any]:
        """The outcomes of the iterations from the run's present one up to `end`, in order."""
        run = self._run
        end = min([end, *(stop.count for stop in run._limits if isinstance(stop, Iterations))])
        packed = _pack(task, run._problem)
        pool = self._pool or self._start(packed)
        pending: deque[Future[list[_Iteration]]] = deque()
        following = run.iteration
        while True:
            while following < end and run._goes_on() and self._has_room(pending):
                size = int(min(self._batch, max(1, (end - following) / (2 * self._jobs))))
                batch = range(following, following + size)
                progress = run.progress._replace(solution=None)
                pending.append(pool.submit(_work, packed, batch, progress, time.time()))
                following += size
            if not pending or self._stopped_by_count():
                return
            if run.done():
                self._halt.set()
            if not pending[0].done():
                busy = [future for future in pending if not future.done()]
                self._hear_news()
                wait(busy, 0 if self._bounding and run.solved else _POLL_SECONDS, "FIRST_COMPLETED")
                continue
            for iteration in _result(pending.popleft()):
                if self._stopped_by_count():
                    return
                self._merge(iteration)
                yield iteration.outcome

    def close(self) -> None:
        if self._pool:
            self._halt.set()
            self._pool.shutdown(kill_workers=True)

    @property
    def _bounding(self) -> bool:
        """Whether this process works on a bound by the clock, and so counts as one of the jobs."""
        return self._run._bound_steps is not None and self._run._bound_due < math.inf

    def _hear_news(self) -> None:
        with contextlib.suppress(queue.Empty):
            while self._news is not None:
                self._run.offer(pickle.loads(self._news.get_nowait()))

    def _has_room(self, pending: deque[Future[list[_Iteration]]]) -> bool:
        busy = sum(not future.done() for future in pending)
        room = self._jobs - 1 if self._bounding else 2 * self._jobs
        return busy < room and len(pending) < 16 * self._jobs

    def _stopped_by_count(self) -> bool:
        """Whether one process would have stopped here too, so later iterations must not count."""
        run = self._run
        if run._goes_on():
            return False
        reason = run._stopped_by
        if isinstance(reason, Termination):
            return reason.done(run.progress._replace(seconds=0.0))
        return reason != "interrupt"

    def _merge(self, iteration: _Iteration) -> None:
        run = self._run
        for when, objective in iteration.gains:
            if run._beaten_by(objective):
                run._record(iteration.best, objective, max(0, run.seconds - time.time() + when))
        run._streams.seek(run.iteration, after=True)
        fits = int(_BATCH_SECONDS / max(iteration.seconds, 1e-6))
        self._batch = max(1, min(2 * self._batch, fits, 1000))

    def _start(self, task: bytes) -> ProcessPoolExecutor:
        run = self._run
        with CLOCK.paused():
            context = get_context("loky")
            self._halt, ready = context.Event(), context.Semaphore(0)
            self._news = context.Queue() if self._bounding else None
            shared = _pack((run._problem, run._stop, run._streams.seed), None)
            self._pool = ProcessPoolExecutor(
                self._jobs,
                context=context,
                initializer=_enter,
                initargs=(os.getpid(), import_path(), shared, task, self._halt, self._news, ready),
                env=ONE_THREAD,
            )
            for _ in range(self._jobs):
                while not ready.acquire(timeout=0.05):
                    try:
                        self._pool.submit(int)  # Starts the workers, and notices a dead one.
                    except BrokenProcessPool as error:
                        if run._stopped_by == "interrupt":  # It came before they could ignore it.
                            raise KeyboardInterrupt from None
                        raise MetaheurError(f"a worker did not start: {error}") from error
        return self._pool


def _result(future: Future[T]) -> T:
    try:
        return future.result()
    except BrokenProcessPool as error:
        raise MetaheurError("a worker process died, perhaps for lack of memory") from error


def _pack(value: object, problem: Problem[Any] | None) -> bytes:
    """Pickle `value`, leaving out the problem: each worker has it already."""

    class Pickler(Shipper):
        def persistent_id(self, item: object) -> str | None:
            return "problem" if problem is not None and item is problem else None

    buffer = io.BytesIO()
    try:
        Pickler(buffer).dump(value)
    except Exception as error:
        message = f"with several jobs the problem and all parts must pickle: {first_line(error)}"
        raise ConfigError(message) from error
    return buffer.getvalue()


class _WorkerRun(Run):
    """A run as one worker sees it: a recent state of the real one, and its own gains."""

    halt: Any = None
    news: Any = None
    _told: Any = None
    _next_look = 0.0

    def done(self) -> bool:
        now = time.monotonic()
        if now >= self._next_look:
            self._next_look = now + _POLL_SECONDS
            if self.halt is not None and self.halt.is_set():
                self._stopped_by = "interrupt"
            elif self.news is not None and self.best is not None and self.best is not self._told:
                self._told = self.best
                self.news.put(cloudpickle.dumps(self.best))
        return super().done()

    def memory(self, part: Part, make: Callable[[], T]) -> T:
        raise ConfigError(
            f"{type(part).__name__} learns from one iteration to the next, which separate "
            "workers cannot; make it GRASP's intensify, or use one job"
        )


_run: _WorkerRun


def _unpack(data: bytes) -> Any:
    class Unpickler(pickle.Unpickler):
        def persistent_load(self, _: object) -> object:
            return _run._problem

    return Unpickler(io.BytesIO(data)).load()


def _enter(
    parent: int, path: list[str], shared: bytes, task: bytes, halt: Any, news: Any, ready: Any
) -> None:
    global _run
    serve(parent, path)
    problem, stop, seed = _unpack(shared)
    _run = _WorkerRun(problem, stop, seed=seed)
    _run.halt, _run.news = halt, news
    # A trial loads the kernels off the clock. If it raises, so will the real iterations.
    with contextlib.suppress(Exception):
        _unpack(task)(_WorkerRun(problem, Seconds(0.02)))
    ready.release()


def _work(packed: bytes, batch: range, progress: Progress, sent: float) -> list[_Iteration]:
    run, task, iterations = _run, _unpack(packed), []
    run._began = CLOCK.now() - progress.seconds - (time.time() - sent)
    run._stopped_by, run.objective, run.bound = None, progress.objective, progress.bound
    for index in batch:
        # Whether an iteration counts is the main process's decision; it must not be cut short
        # for a stagnation that the iterations before it may yet end.
        run.iteration = run._last_improvement = index
        if not run._goes_on():
            break
        run.best, run._history = None, []
        run._streams.seek(index)
        began = run.seconds
        outcome = task(run)
        offset = time.time() - run.seconds
        gains = [(offset + seconds, objective) for seconds, _, objective in run._history]
        iterations.append(_Iteration(outcome, gains, run.best, run.seconds - began))
    return iterations
