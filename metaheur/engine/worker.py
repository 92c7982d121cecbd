"""One worker's side of a run on several processes."""

from __future__ import annotations

import contextlib
import functools
import io
import pickle
import time
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import attrs
import cloudpickle

from metaheur.clock import CLOCK
from metaheur.engine.counting import WATCH, counting
from metaheur.engine.limits import NEVER
from metaheur.engine.meters import Meters
from metaheur.engine.remarks import Remarks
from metaheur.engine.run import Run, workings
from metaheur.engine.shipping import Shipper, serve
from metaheur.engine.workings import Gain
from metaheur.errors import ConfigError, first_line
from metaheur.interfaces.part import Part
from metaheur.interfaces.problem import Problem
from metaheur.interfaces.termination import Progress, Termination
from metaheur.terminations.evaluations import Evaluations
from metaheur.terminations.seconds import Seconds

T = TypeVar("T")

POLL_SECONDS = 0.01
_SOME_SOLUTION = 1e300  # An objective that any other beats.


class Links(NamedTuple):
    """What the processes of a run share."""

    halt: Any  # An event.
    ready: Any  # A semaphore that each worker releases once.
    news: Any  # If a bound needs them, a queue of new bests from within long iterations.
    cpu: Meters  # The main process has the first.
    places: Any  # A queue of the meters that no worker has taken.


class Iteration(NamedTuple):
    """What an iteration did, and what it took those before it to have done."""

    outcome: Any
    gains: list[Gain]  # With seconds by time.time(), and evaluations since it began.
    best: Any
    seconds: float
    evaluations: int | None
    evaluations_before: int  # Never too many.
    solved_before: bool
    planned: bool  # Whether it asked how much of the budget is left.
    remarks: Remarks


def pack(value: object, problem: Problem[Any] | None) -> bytes:
    """Pickle `value`, leaving out the problem: each worker has it already."""

    class Pickler(Shipper):
        def persistent_id(self, item: object) -> str | None:
            if isinstance(item, Run):  # A penalty holds it.
                return "run"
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

    links: Links | None = None
    place = 0
    planned = False
    _told: Any = None
    _next_look = 0.0

    @property
    def cpu_seconds(self) -> float:
        return super().cpu_seconds if self.links is None else sum(self.links.cpu.read())

    @property
    def evaluations(self) -> int | None:
        self.planned = True
        return super().evaluations

    @property
    def evaluations_left(self) -> float:
        self.planned = True
        return super().evaluations_left

    def memory(self, part: Part, make: Callable[[], T]) -> T:
        raise ConfigError(
            f"{type(part).__name__} learns from one iteration to the next, which separate "
            "workers cannot; make it GRASP's intensify, or use one job"
        )

    def tell_cpu(self) -> None:
        if self.links is not None:
            self.links.cpu.set(self.place, CLOCK.cpu() - self._effort.cpu_began)

    def _look(self) -> bool:
        if self.links is not None and (now := time.monotonic()) >= self._next_look:
            self._next_look = now + POLL_SECONDS
            self.tell_cpu()
            if self.links.halt.is_set():
                self._limits.end("interrupt")
            elif self.links.news and self.best is not None and self.best is not self._told:
                self._told = self.best
                self.links.news.put(cloudpickle.dumps(self.best))
        planned = self.planned  # The limits themselves may ask.
        over = super()._look()
        self.planned = planned
        return over


_run: _WorkerRun
_for_life = contextlib.ExitStack()


@functools.lru_cache(maxsize=1)
def _unpack(data: bytes) -> Any:
    class Unpickler(pickle.Unpickler):
        def persistent_load(self, name: object) -> object:
            return _run if name == "run" else workings(_run).problem

    return Unpickler(io.BytesIO(data)).load()


def enter(parent: int, path: list[str], shared: bytes, task: bytes, links: Links) -> None:
    global _run
    serve(parent, path)
    problem, algorithm, stop, seed = _unpack(shared)
    _run = _WorkerRun(problem, stop, seed=seed)
    _for_life.enter_context(counting(_run, algorithm))
    # A trial loads the kernels off the clock. If it raises, so will the real iterations.
    with contextlib.suppress(Exception):
        _unpack(task)(_WorkerRun(problem, trial_of(_run, Seconds(0.02))))
    _run.links, _run.place = links, links.places.get()
    workings(_run).effort.start_clocks()
    links.ready.release()


def trial_of(run: Run, stop: Termination) -> Termination:
    """`stop`, for a trial of the loops that `run` will use: those depend on whether it counts."""
    return stop | Evaluations(NEVER) if workings(run).limits.counts else stop


def work(
    task: bytes, watched: bool, batch: range, progress: Progress, sent: float
) -> list[Iteration]:
    run, inner, iterations = _run, workings(_run), []
    inner.effort.began = CLOCK.now() - progress.seconds - (time.time() - sent)
    inner.limits.reason, run.objective, run.bound = None, progress.objective, progress.bound
    inner.effort.evaluations = progress.evaluations or 0
    inner.limits.next_count = min(inner.limits.counts, default=NEVER)
    WATCH.on = watched
    for index in batch:
        # Whether an iteration counts is the main process's decision; it must not be cut short
        # for a stagnation that the iterations before it may yet end.
        run.iteration = inner.last_improvement = index
        if index > 0 == progress.iteration and not run.solved:
            run.objective = inner.sense * _SOME_SOLUTION  # The first will most likely find one.
        if not inner.goes_on(run):
            break
        iterations.append(_iterate(run, _unpack(task)))
    run.tell_cpu()
    return iterations


def _iterate(run: _WorkerRun, task: Callable[[Run], Any]) -> Iteration:
    inner = workings(run)
    run.best, inner.gains, inner.remarks.tallies, run.planned = None, [], {}, False
    inner.streams.seek(run.iteration)
    began, before, solved = run.seconds, inner.effort.evaluations, run.solved
    outcome = task(run)
    offset = time.time() - run.seconds
    gains = [
        gain._replace(seconds=offset + gain.seconds, evaluations=gain.evaluations - before)
        for gain in inner.gains
    ]
    made = inner.effort.evaluations - before if inner.effort.counted else None
    seconds, remarks = run.seconds - began, attrs.evolve(inner.remarks)
    return Iteration(outcome, gains, run.best, seconds, made, before, solved, run.planned, remarks)
