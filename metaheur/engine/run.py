from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from typing import Any, TypeVar, cast

import numpy as np

from metaheur.clock import CLOCK
from metaheur.engine.streams import Streams
from metaheur.errors import ConfigError
from metaheur.interfaces.bound import Bound
from metaheur.interfaces.part import Part, offers
from metaheur.interfaces.problem import Problem, sense
from metaheur.interfaces.termination import AnyOf, Progress, Termination
from metaheur.numbers import OPTIMALITY_GAP, relative_gap, tolerance
from metaheur.terminations.iterations import Iterations
from metaheur.terminations.seconds import Seconds

T = TypeVar("T")
Callback = Callable[[Progress], object]


class Run:
    """All the state of one run: its randomness, its clock and its best solution.

    `solve` makes one and hands it to the algorithm, which hands it to its searches. Make one
    yourself only to call a search directly, as in a test: `search.improve(p, s, Run(p))`.

    Attributes:
        rng: The only source of randomness.
        start: The warm start, or None. It has been offered already; copy it before changing it.
        best: The best solution so far. Do not change it.
        objective: Its value; infinitely bad before the first solution.
        bound: The best proven bound, or None.
        iteration: How many iterations are complete.
    """

    def __init__(
        self, problem: Problem[Any], stop: Termination | None = None, *, seed: int = 0
    ) -> None:
        self._streams = Streams(seed)
        self.rng: np.random.Generator = self._streams.rng
        self.start: Any = None
        self.best: Any = None
        self.objective: float = sense(problem) * math.inf
        self.bound: float | None = None
        self.iteration = 0
        self._problem = problem
        self._sense = sense(problem)
        self._tidies = offers(problem, "tidy")
        self._stop = stop
        self._limits = stop.members if isinstance(stop, AnyOf) else (stop,) if stop else ()
        self._began = CLOCK.now()
        self._last_improvement = 0
        self._history: list[tuple[float, int, float]] = []
        self._stopped_by: Termination | str | None = None
        self._callback: Callback | None = None
        self._memory: dict[int, tuple[object, Any]] = {}
        self._strides: dict[type, int] = {}
        self._workers: Any = None
        self._bound_steps: Iterator[float] | None = None
        self._bound_share = 0.0
        self._bound_seconds = 0.0
        self._bound_due = math.inf

    @property
    def seconds(self) -> float:
        """The time spent so far."""
        return CLOCK.now() - self._began

    @property
    def seconds_left(self) -> float:
        """The time until a time limit ends the run; infinite if none will."""
        limits = [stop.limit for stop in self._limits if isinstance(stop, Seconds)]
        return max(0.0, min(limits, default=math.inf) - self.seconds)

    @property
    def spent(self) -> float | None:
        """The fraction used of the budget of iterations or time; None if there is no budget."""
        return self._stop.spent(self.progress) if self._stop else None

    @property
    def solved(self) -> bool:
        """Whether the run has a solution, so that unfinished work may be dropped."""
        return math.isfinite(self.objective)

    @property
    def progress(self) -> Progress:
        """Where the run stands."""
        return Progress(
            self.iteration,
            CLOCK.now() - self._began,
            self.objective,
            self._last_improvement,
            self.bound,
            self._problem.maximise,
            self.best,
        )

    def done(self) -> bool:
        """Whether the run is over. Ask often: this is also where a bound gets its turns."""
        if self._stopped_by is None:
            progress = self.progress
            for limit in self._limits:
                if limit.done(progress):
                    self._stopped_by = limit
                    return True
            if progress.seconds >= self._bound_due and self.solved:
                self._tighten()
        return self._stopped_by is not None

    def offer(self, solution: Any) -> bool:
        """Keep a copy of `solution` if it is feasible and the best so far; return whether it is."""
        problem = self._problem
        if self._tidies and problem.feasible(solution):
            solution = problem.copy(solution)
            problem.tidy(solution)
        if not self._beaten_by(problem.cached_objective(solution)):
            return False
        if not problem.feasible(solution):
            return False
        objective = float(problem.objective(solution))
        if not self._beaten_by(objective):
            return False
        self._record(problem.copy(solution), objective, self.seconds)
        return True

    def prove(self, bound: float) -> None:
        """Report a value that no solution can beat. A run ends once its optimum is proved."""
        if math.isfinite(bound) and (self.bound is None or self._sense * (bound - self.bound) > 0):
            self.bound = float(bound)
            self._stop_if_proved()

    def end_iteration(self) -> None:
        """Count one iteration as complete. `iterate` does this itself."""
        self.iteration += 1
        if self._bound_steps and self._bound_due == math.inf and self.solved:
            self._tighten()
        if self._callback and self._callback(self.progress) is True:
            self._stopped_by = self._stopped_by or "callback"

    def iterate(self, task: Callable[[Run], T | None], count: int | None = None) -> Iterator[T]:
        """Run `task` once an iteration, `count` times or until done, and yield its outcomes.

        The iterations must not depend on each other. Each has its own random stream and the
        outcomes come in order, so that workers (`jobs`) change nothing but the speed. A task
        returns None if it gave up because the run was done.
        """
        end = math.inf if count is None else self.iteration + count
        outcomes = self._workers.map(task, end) if self._workers else self._map(task, end)
        for outcome in outcomes:
            if outcome is not None:
                yield outcome
                self.end_iteration()

    def memory(self, part: Part, make: Callable[[], T]) -> T:
        """What `part` remembers during this run, such as an elite pool; `make` starts it."""
        if id(part) not in self._memory:
            self._memory[id(part)] = (part, make())
        return cast(T, self._memory[id(part)][1])

    def share_time(self, bound: Bound, share: float) -> None:
        """Give `bound` a `share` of the time from now on.

        Under an iteration limit it takes one step an iteration instead, so that the result does
        not depend on the clock. Otherwise, with several jobs, it takes the place of one worker.
        """
        self._bound_steps = iter(bound.steps(self._problem, self))
        self._bound_share = math.inf if self._workers else share  # It has this process to itself.
        counted = any(isinstance(stop, Iterations) for stop in self._limits)
        self._bound_due = math.inf if counted else 0.0

    def off_the_clock(self) -> AbstractContextManager[None]:
        """A context for what is not work on the instance, such as importing a solver."""
        return CLOCK.paused()

    def _map(self, task: Callable[[Run], T | None], end: float) -> Iterator[T | None]:
        while self.iteration < end and self._goes_on():
            self._streams.seek(self.iteration)
            outcome = task(self)
            self._streams.seek(self.iteration, after=True)
            yield outcome

    def _goes_on(self) -> bool:
        """However short the time, one iteration is made, so that there is an answer."""
        return not self.done() or (self.iteration == 0 and not self.solved)

    def _beaten_by(self, objective: float) -> bool:
        if math.isnan(objective):
            raise ConfigError(f"{type(self._problem).__name__}.objective returned nan")
        return self._sense * (self.objective - objective) > tolerance(objective)

    def _record(self, solution: Any, objective: float, seconds: float) -> None:
        self.best, self.objective = solution, objective
        self._last_improvement = self.iteration + 1
        seconds = max(seconds, self._history[-1][0]) if self._history else seconds
        self._history.append((seconds, self._last_improvement, objective))
        self._stop_if_proved()

    def _stop_if_proved(self) -> None:
        gap = relative_gap(self.objective, self.bound)
        if gap is not None and gap <= OPTIMALITY_GAP:
            self._stopped_by = self._stopped_by or "optimal"

    def _tighten(self) -> None:
        """Let the bound catch up with its share. While it works, it is not due again."""
        steps, timed = self._bound_steps, self._bound_due < math.inf
        self._bound_steps, self._bound_due = None, math.inf
        while steps and not self.done():
            began = self.seconds
            value = next(steps, None)
            if value is None:
                return
            self.prove(value)
            self._bound_seconds += self.seconds - began
            caught_up = self._bound_seconds >= self._bound_share * self.seconds
            if caught_up or self._workers or not timed:
                break
        self._bound_steps = steps
        if timed:
            self._bound_due = self._bound_seconds / self._bound_share
