from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from typing import Any, TypeVar, cast

import numpy as np

from metaheur.clock import CLOCK
from metaheur.engine.alarm import ALARM
from metaheur.engine.streams import Streams
from metaheur.errors import ConfigError
from metaheur.interfaces.bound import Bound
from metaheur.interfaces.part import Part, offers, parameters, walk
from metaheur.interfaces.problem import Problem, sense
from metaheur.interfaces.termination import AllOf, AnyOf, Progress, Termination
from metaheur.numbers import OPTIMALITY_GAP, relative_gap, tolerance
from metaheur.terminations.cpu_seconds import CpuSeconds
from metaheur.terminations.evaluations import Evaluations
from metaheur.terminations.gap import Gap
from metaheur.terminations.iterations import Iterations
from metaheur.terminations.no_improvement import NoImprovement
from metaheur.terminations.seconds import Seconds
from metaheur.terminations.target import Target

T = TypeVar("T")
Callback = Callable[[Progress], object]

NEVER = 2**62
_BUDGETS = {AnyOf, AllOf, Iterations, Evaluations, Seconds, CpuSeconds}
_FORESEEABLE = {*_BUDGETS, NoImprovement, Target, Gap}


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
        self._caches = type(problem).cached_objective is not Problem.cached_objective
        self._violates = offers(problem, "violation")
        self._tidies = offers(problem, "tidy")
        self._stop = stop
        self._limits = stop.members if isinstance(stop, AnyOf) else (stop,) if stop else ()
        self._began, self._cpu_began = CLOCK.now(), CLOCK.cpu()
        self._cpu_read = -math.inf, 0.0
        self._evaluations = 0
        self._counted = True
        stops = list(walk(stop))
        self._count_limits = [each.count for each in stops if isinstance(each, Evaluations)]
        self._count_due = min(self._count_limits, default=NEVER)
        # `done` looks at the limits only when something has happened, or the alarm has rung.
        # What would change the mind of a user's own termination is not known.
        self._foreseeable = all(type(each) in _FORESEEABLE for each in stops)
        self._only_budgets = all(type(each) in _BUDGETS for each in stops)
        self._due, self._armed = True, False
        self._bridge: Any = None  # To compiled code, once a marked function has been called.
        self._compiled = False
        self._plain: list[str] = []  # What kept marked searches in Python.
        self._last_improvement = 0
        self._history: list[tuple[float, int, float]] = []
        self._efforts: list[tuple[int, float]] = []  # Evaluations and processor time, by row.
        self._reason: Termination | str | None = None
        self._callback: Callback | None = None
        self._memory: dict[int, tuple[object, Any]] = {}
        self._tallies: dict[str, tuple[int, int]] = {}
        self._nearest = math.inf  # The least violation offered before the first solution.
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
    def cpu_seconds(self) -> float:
        """The processor time spent so far, over all workers."""
        now = time.perf_counter()
        if not 0 <= now - self._cpu_read[0] < 0.0005:  # It is slow to read.
            self._cpu_read = now, CLOCK.cpu()
        return max(0.0, self._cpu_read[1] - self._cpu_began)

    @property
    def evaluations(self) -> int | None:
        """The moves priced and solutions valued so far; None if a part did not report its own."""
        return self._evaluations if self._counted else None

    @property
    def evaluations_left(self) -> float:
        """How many there are until the next limit of evaluations; infinite if there is none."""
        if not self._count_limits:
            return math.inf
        return float(max(0, min(self._count_due, max(self._count_limits)) - self._evaluations))

    @property
    def spent(self) -> float | None:
        """The fraction used of the budget of effort or time; None if there is no budget."""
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
            self.evaluations,
            self.cpu_seconds,
        )

    def done(self) -> bool:
        """Whether the run is over. Ask often: this is also where a bound gets its turns."""
        return self._due and self._look()

    def count(self, evaluations: int | None = 1) -> None:
        """Report moves priced or solutions valued by a hand-written loop; None if not known."""
        if evaluations is not None:
            self._evaluations += int(evaluations)
            if self._evaluations >= self._count_due:
                self._due = True
        elif self._count_limits:
            raise ConfigError(
                "a part of this algorithm does not report its evaluations, so they cannot be its "
                "limit; use cpu_seconds, or call run.count in the part"
            )
        else:
            self._counted = False

    def tally(self, operator: Part, success: bool) -> None:
        """Note one use of an operator, such as a ruin, for the result's `operators`."""
        self._add_tally(label(operator), 1, int(success))

    def offer(self, solution: Any) -> bool:
        """Keep a copy of `solution` if it is feasible and the best so far; return whether it is."""
        problem, before = self._problem, self._evaluations
        if self._tidies and problem.feasible(solution):
            solution = problem.copy(solution)
            problem.tidy(solution)
        objective = float(problem.cached_objective(solution))
        kept = self._beaten_by(objective) and problem.feasible(solution)
        if kept and self._caches:
            kept = self._beaten_by(objective := float(problem.objective(solution)))
        if self._violates and not kept and not self.solved:
            self._nearest = min(self._nearest, float(problem.violation(solution)))
        self._evaluations = before  # An offer is one, whatever other iterations have found.
        self.count()
        if kept:
            self._record(problem.copy(solution), objective, self.seconds)
        return bool(kept)

    def prove(self, bound: float) -> None:
        """Report a value that no solution can beat. A run ends once its optimum is proved."""
        if math.isfinite(bound) and (self.bound is None or self._sense * (bound - self.bound) > 0):
            self.bound, self._due = float(bound), True
            self._stop_if_proved()

    def end_iteration(self) -> None:
        """Count one iteration as complete. `iterate` does this itself."""
        self.iteration += 1
        self._due = True
        if self._bound_steps and self._bound_due == math.inf and self.solved:
            self._tighten()
        if self._callback and _is_true(self._callback(self.progress)):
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

        Under a limit of iterations or evaluations it takes one step an iteration instead, so that
        the result does not depend on the clock. Otherwise, with several jobs, it takes the
        place of one worker.
        """
        self._bound_steps = iter(bound.steps(self._problem, self))
        self._bound_share = math.inf if self._workers else share  # It has this process to itself.
        counted = any(isinstance(stop, Iterations | Evaluations) for stop in self._limits)
        self._bound_due, self._due = math.inf if counted else 0.0, True

    def off_the_clock(self) -> AbstractContextManager[None]:
        """A context for what is not work on the instance, such as importing a solver."""
        return CLOCK.paused()

    @property
    def _stopped_by(self) -> Termination | str | None:
        return self._reason

    @_stopped_by.setter
    def _stopped_by(self, reason: Termination | str | None) -> None:
        self._reason = reason
        self._wake()

    def _add_tally(self, name: str, uses: int, successes: int) -> None:
        before = self._tallies.get(name, (0, 0))
        self._tallies[name] = before[0] + uses, before[1] + successes

    def _start_clocks(self) -> None:
        self._began, self._cpu_began = CLOCK.now(), CLOCK.cpu()

    def _wake(self) -> None:
        """Make the next `done` look, in compiled code too."""
        self._due = True
        if self._bridge is not None:
            self._bridge.wake()

    def _ring(self) -> None:
        self._armed = False
        self._wake()

    def _look(self) -> bool:
        if self._reason is None:
            self._due = not (self._foreseeable and CLOCK.steady)
            if not self._armed:
                self._armed = True
                ALARM.set(self._ring)
            if self._evaluations >= self._count_due:
                later = [limit for limit in self._count_limits if limit > self._evaluations]
                self._count_due = min(later, default=NEVER)
            progress = self.progress
            for limit in self._limits:
                if limit.done(progress):
                    self._stopped_by = limit
                    return True
            if progress.seconds >= self._bound_due and self.solved:
                self._tighten()
        return self._reason is not None

    def _map(self, task: Callable[[Run], T | None], end: float) -> Iterator[T | None]:
        while self.iteration < end and self._goes_on():
            self._streams.seek(self.iteration)
            outcome = task(self)
            self._streams.seek(self.iteration, after=True)
            yield outcome

    def _goes_on(self) -> bool:
        """However short the time, one iteration is made, so that there is an answer."""
        self._due = True
        return not self.done() or (self.iteration == 0 and not self.solved)

    def _beaten_by(self, objective: float) -> bool:
        if math.isnan(objective):
            raise ConfigError(f"{type(self._problem).__name__}.objective returned nan")
        return self._sense * (self.objective - objective) > tolerance(objective)

    def _record(
        self, solution: Any, objective: float, seconds: float, evaluations: int | None = None
    ) -> None:
        self.best, self.objective, self._due = solution, objective, True
        self._efforts.append((evaluations or self._evaluations, self.cpu_seconds))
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
            self._due = True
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


def label(part: object) -> str:
    given = ", ".join(f"{name}={value!r:.40}" for name, value in parameters(part).items())
    return type(part).__name__ + f"({given})" * bool(given)


def _is_true(answer: object) -> bool:
    """Only a boolean ends a run: a callback may well return what `write` or `update` did."""
    return isinstance(answer, bool | np.bool_) and bool(answer)
