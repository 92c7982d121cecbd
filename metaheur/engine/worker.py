"""One worker's side of a run on several processes."""

from __future__ import annotations

import contextlib
import functools
import io
import pickle
import time
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import cloudpickle

from metaheur.clock import CLOCK
from metaheur.engine.counting import WATCH, counting
from metaheur.engine.meters import Meters
from metaheur.engine.run import NEVER, Run
from metaheur.engine.shipping import Shipper, serve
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


class Gain(NamedTuple):
    when: float  # By time.time().
    objective: float
    evaluations: int  # Since the iteration began.
    cpu_seconds: float


class Notes(NamedTuple):
    """What a result tells beside its solution."""

    tallies: dict[str, tuple[int, int]]
    nearest: float
    compiled: bool
    plain: list[str]

    def add_to(self, run: Run) -> None:
        for name, tally in self.tallies.items():
            run._add_tally(name, *tally)
        run._nearest, run._compiled = (
            min(run._nearest, self.nearest),
            run._compiled or self.compiled,
        )
        run._plain = list(dict.fromkeys(run._plain + self.plain))


class Iteration(NamedTuple):
    """What an iteration did, and what it took those before it to have done."""

    outcome: Any
    gains: list[Gain]
    best: Any
    seconds: float
    evaluations: int | None
    evaluations_before: int  # Never too many.
    solved_before: bool
    planned: bool  # Whether it asked how much of the budget is left.
    notes: Notes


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
            self.links.cpu.set(self.place, CLOCK.cpu() - self._cpu_began)

    def _look(self) -> bool:
        if self.links is not None and (now := time.monotonic()) >= self._next_look:
            self._next_look = now + POLL_SECONDS
            self.tell_cpu()
            if self.links.halt.is_set():
                self._stopped_by = "interrupt"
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
            return _run if name == "run" else _run._problem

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
    _run._start_clocks()
    links.ready.release()


def trial_of(run: Run, stop: Termination) -> Termination:
    """`stop`, for a trial of the loops that `run` will use: those depend on whether it counts."""
    return stop | Evaluations(NEVER) if run._count_limits else stop


def work(
    task: bytes, watched: bool, batch: range, progress: Progress, sent: float
) -> list[Iteration]:
    run, iterations = _run, []
    run._began = CLOCK.now() - progress.seconds - (time.time() - sent)
    run._stopped_by, run.objective, run.bound = None, progress.objective, progress.bound
    run._evaluations = progress.evaluations or 0
    run._count_due = min(run._count_limits, default=NEVER)
    WATCH.on = watched
    for index in batch:
        # Whether an iteration counts is the main process's decision; it must not be cut short
        # for a stagnation that the iterations before it may yet end.
        run.iteration = run._last_improvement = index
        if index > 0 == progress.iteration and not run.solved:
            run.objective = run._sense * _SOME_SOLUTION  # The first will most likely find one.
        if not run._goes_on():
            break
        iterations.append(_iterate(run, _unpack(task)))
    run.tell_cpu()
    return iterations


def _iterate(run: _WorkerRun, task: Callable[[Run], Any]) -> Iteration:
    run.best, run._history, run._efforts, run.planned = None, [], [], False
    run._tallies = {}
    run._streams.seek(run.iteration)
    began, before, solved = run.seconds, run._evaluations, run.solved
    outcome = task(run)
    offset = time.time() - run.seconds
    gains = [
        Gain(offset + seconds, objective, count - before, cpu_seconds)
        for (seconds, _, objective), (count, cpu_seconds) in zip(
            run._history, run._efforts, strict=True
        )
    ]
    made = run._evaluations - before if run._counted else None
    seconds = run.seconds - began
    notes = Notes(run._tallies, run._nearest, run._compiled, run._plain)
    return Iteration(outcome, gains, run.best, seconds, made, before, solved, run.planned, notes)
