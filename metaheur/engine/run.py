from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from typing import Any, TypeVar, cast

import numpy as np

from metaheur.clock import CLOCK
from metaheur.engine.turns import Turns
from metaheur.engine.workings import Workings
from metaheur.errors import ConfigError
from metaheur.interfaces.bound import Bound
from metaheur.interfaces.part import Part, offers
from metaheur.interfaces.problem import Problem, sense
from metaheur.interfaces.termination import Progress, Termination
from metaheur.terminations.evaluations import Evaluations
from metaheur.terminations.iterations import Iterations
from metaheur.terminations.seconds import Seconds

T = TypeVar("T")


class Run:
    """One run as its parts see it: its randomness, its clock and its best solution.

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
        self._inner = inner = Workings(problem, stop, seed)
        self._effort, self._limits = inner.effort, inner.limits
        self.rng: np.random.Generator = inner.streams.rng
        self.start: Any = None
        self.best: Any = None
        self.objective: float = sense(problem) * math.inf
        self.bound: float | None = None
        self.iteration = 0
        self._caches = type(problem).cached_objective is not Problem.cached_objective
        self._violates = offers(problem, "violation")
        self._tidies = offers(problem, "tidy")
        self._memory: dict[int, tuple[object, Any]] = {}

    @property
    def seconds(self) -> float:
        """The time spent so far."""
        return CLOCK.now() - self._effort.began

    @property
    def seconds_left(self) -> float:
        """The time until a time limit ends the run; infinite if none will."""
        limits = [stop.limit for stop in self._limits.members if isinstance(stop, Seconds)]
        return max(0.0, min(limits, default=math.inf) - self.seconds)

    @property
    def cpu_seconds(self) -> float:
        """The processor time spent so far, over all workers."""
        return self._effort.cpu_seconds

    @property
    def evaluations(self) -> int | None:
        """The moves priced and solutions valued so far; None if a part did not report its own."""
        return self._effort.evaluations if self._effort.counted else None

    @property
    def evaluations_left(self) -> float:
        """How many there are until the next limit of evaluations; infinite if there is none."""
        ahead = self._limits.count_ahead
        return math.inf if ahead < 0 else float(max(0, ahead - self._effort.evaluations))

    @property
    def spent(self) -> float | None:
        """The fraction used of the budget of effort or time; None if there is no budget."""
        return self._limits.stop.spent(self.progress) if self._limits.stop else None

    @property
    def solved(self) -> bool:
        """Whether the run has a solution, so that unfinished work may be dropped."""
        return math.isfinite(self.objective)

    @property
    def progress(self) -> Progress:
        """Where the run stands."""
        return Progress(
            self.iteration,
            CLOCK.now() - self._effort.began,
            self.objective,
            self._inner.last_improvement,
            self.bound,
            self._inner.problem.maximise,
            self.best,
            self.evaluations,
            self.cpu_seconds,
        )

    def done(self) -> bool:
        """Whether the run is over. Ask often: this is also where a bound gets its turns."""
        return self._limits.due and self._look()

    def count(self, evaluations: int | None = 1) -> None:
        """Report moves priced or solutions valued by a hand-written loop; None if not known."""
        if evaluations is not None:
            self._effort.evaluations += int(evaluations)
            if self._effort.evaluations >= self._limits.next_count:
                self._limits.due = True
        elif self._limits.counts:
            raise ConfigError(
                "a part of this algorithm does not report its evaluations, so they cannot be its "
                "limit; use cpu_seconds, or call run.count in the part"
            )
        else:
            self._effort.counted = False

    def tally(self, operator: Part, success: bool) -> None:
        """Note one use of an operator, such as a ruin, for the result's `operators`."""
        self._inner.remarks.tally(operator, 1, int(success))

    def offer(self, solution: Any) -> bool:
        """Keep a copy of `solution` if it is feasible and the best so far; return whether it is."""
        inner, problem, before = self._inner, self._inner.problem, self._effort.evaluations
        if self._tidies and problem.feasible(solution):
            solution = problem.copy(solution)
            problem.tidy(solution)
        objective = float(problem.cached_objective(solution))
        kept = inner.beats(self, objective) and problem.feasible(solution)
        if kept and self._caches:
            kept = inner.beats(self, objective := float(problem.objective(solution)))
        if self._violates and not kept and not self.solved:
            inner.remarks.nearest = min(inner.remarks.nearest, float(problem.violation(solution)))
        self._effort.evaluations = before  # An offer is one, whatever other iterations have found.
        self.count()
        if kept:
            inner.record(self, problem.copy(solution), objective)
        return bool(kept)

    def prove(self, bound: float) -> None:
        """Report a value that no solution can beat. A run ends once its optimum is proved."""
        if math.isfinite(bound) and (
            self.bound is None or self._inner.sense * (bound - self.bound) > 0
        ):
            self.bound, self._limits.due = float(bound), True
            self._inner.stop_if_proved(self)

    def end_iteration(self) -> None:
        """Count one iteration as complete. `iterate` does this itself."""
        self.iteration += 1
        self._limits.due = True
        inner = self._inner
        if inner.turns.steps and not inner.turns.timed and self.solved:
            inner.turns.take(self, self._limits)
        if inner.callback and _is_true(inner.callback(self.progress)):
            self._limits.end("callback")

    def iterate(self, task: Callable[[Run], T | None], count: int | None = None) -> Iterator[T]:
        """Run `task` once an iteration, `count` times or until done, and yield its outcomes.

        The iterations must not depend on each other. Each has its own random stream and the
        outcomes come in order, so that workers (`jobs`) change nothing but the speed. A task
        returns None if it gave up because the run was done.
        """
        end = math.inf if count is None else self.iteration + count
        workers = self._inner.workers
        outcomes = workers.map(task, end) if workers else self._inner.map(self, task, end)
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
        inner = self._inner
        counted = any(isinstance(stop, Iterations | Evaluations) for stop in self._limits.members)
        steps = iter(bound.steps(inner.problem, self))
        inner.turns = Turns(steps, math.inf if inner.workers else share, timed=not counted)
        self._limits.due = True

    def off_the_clock(self) -> AbstractContextManager[None]:
        """A context for what is not work on the instance, such as importing a solver."""
        return CLOCK.paused()

    def _look(self) -> bool:
        limits, turns = self._limits, self._inner.turns
        if limits.reason is None:
            limits.asked(self._effort.evaluations)
            progress = self.progress
            for limit in limits.members:
                if limit.done(progress):
                    limits.end(limit)
                    return True
            if progress.seconds >= turns.due and self.solved:
                turns.take(self, limits)
        return limits.reason is not None


def workings(run: Run) -> Workings:
    """For the engine's own modules."""
    return run._inner


def _is_true(answer: object) -> bool:
    """Only a boolean ends a run: a callback may well return what `write` or `update` did."""
    return isinstance(answer, bool | np.bool_) and bool(answer)
