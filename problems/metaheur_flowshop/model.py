"""The whole model: the problem, a construction and two neighbourhoods."""

from __future__ import annotations

import math
from collections.abc import Iterator
from os import PathLike
from typing import Any, Self

import attrs
import numpy as np
from numpy.random import Generator

from metaheur import Construction, Items, Json, Neighbourhood, Problem, within
from metaheur.compiled import jit
from metaheur_flowshop import drawing, inputs, instances
from metaheur_flowshop.inputs import Array

Pair = tuple[int, int]


@attrs.define
class Schedule:
    """The first `count` jobs of `order` are placed, and the rest wait.

    `heads[k]` is when each machine is done with the first k placed jobs. `tails[k]` is the same
    for the last k, with time and the machines running backwards.
    """

    order: Array
    heads: Array
    tails: Array
    count: int = 0

    def place_of(self, job: int) -> int:
        place = 0
        while self.order[place] != job:
            place += 1
        return place


@jit
@attrs.frozen(eq=False)
class FlowShop(Problem[Schedule]):
    """All jobs visit the machines in turn, in one common order. Find the least makespan.

    `times` has a row for each job, with its time on each machine.
    """

    times: Array = attrs.field(converter=inputs.as_times)
    name: str = ""
    notes: tuple[str, ...] = ()

    def objective(self, schedule: Schedule) -> float:
        done = np.zeros(self.times.shape[1], self.times.dtype)
        for job in schedule.order:
            _follow(done, self.times[job], done)
        return float(done[-1])

    def cached_objective(self, schedule: Schedule) -> float:
        return float(schedule.heads[schedule.count, -1])

    def empty(self, waiting: Array) -> Schedule:
        """A schedule in which all jobs wait, in the given order."""
        heads = np.zeros((len(waiting) + 1, self.times.shape[1]), self.times.dtype)
        return Schedule(waiting, heads, heads.copy())

    def move(self, schedule: Schedule, old: int, new: int, count: int) -> None:
        """Move a job between two places of the order, after which `count` jobs are placed."""
        order, step = schedule.order, 1 if old < new else -1
        for place in range(old, new, step):
            order[place], order[place + step] = order[place + step], order[place]
        last = max(old if old < schedule.count else 0, new if new < count else 0)
        self.refresh(schedule, count, min(old, new), max(count, schedule.count) - 1 - last)

    def refresh(self, schedule: Schedule, count: int, first: int, last: int) -> None:
        """Time `count` placed jobs, of which so many `first` and `last` are as they were."""
        order, heads, tails, schedule.count = schedule.order, schedule.heads, schedule.tails, count
        for k in range(first, count):
            _follow(heads[k], self.times[order[k]], heads[k + 1])
        for k in range(last, count):
            _follow(tails[k], self.times[order[count - 1 - k], ::-1], tails[k + 1])

    def makespan_with(self, schedule: Schedule, job: int, place: int, limit: float) -> float:
        """With a waiting job at `place`, in O(machines) (Taillard, 1990); cut short at `limit`."""
        head, tail = schedule.heads[place], schedule.tails[schedule.count - place]
        done = span = head[0]
        for machine, time in enumerate(self.times[job]):
            done = max(done, head[machine]) + time
            span = max(span, done + tail[len(tail) - 1 - machine])
            if span >= limit:
                break
        return float(span)

    def bound(self) -> float:
        """The longest job, or a machine's work with the least time before and after it."""
        ends = self.times.cumsum(axis=1)
        around = (ends - self.times).min(axis=0) + (ends[:, -1:] - ends).min(axis=0)
        return float(max(ends.max(), (self.times.sum(axis=0) + around).max()))

    def encode(self, schedule: Schedule) -> Json:
        return {"order": schedule.order.tolist()}

    def decode(self, data: Json) -> Schedule:
        schedule = self.empty(inputs.as_order(data["order"], len(self.times)))
        self.refresh(schedule, len(self.times), 0, 0)
        return schedule

    @classmethod
    def read(cls, path: str | PathLike[str], *, instance: int | None = None) -> Self:
        """A file in Taillard's layout, or a built-in such as `r20x5`. `instance` counts from 1."""
        times = instances.built_in(path)
        return cls(*inputs.read(path, instance)) if times is None else cls(times, str(path))

    @classmethod
    def small_instances(cls) -> Any:
        return instances.small_times().map(cls)

    def describe(self) -> list[str]:
        return ["{:,} jobs, {} machines".format(*self.times.shape), *self.notes]

    def plot(self, schedule: Schedule, axes: Any) -> None:
        drawing.gantt(self.name, self.times, schedule.order, schedule.heads[1:], axes)


def _follow(before: Array, times: Array, after: Array) -> None:
    """When each machine is done with a job, given when it was done with the one before."""
    done = before[0]
    for machine in range(len(times)):
        done = after[machine] = max(done, before[machine]) + times[machine]


@jit
@attrs.frozen
class InsertJobs(Construction):
    """Inserts the jobs, longest first: with a greedy RCL, NEH (Nawaz, Enscore and Ham, 1983).

    An element is `(job, place)`, scored by the rise in makespan. Removed jobs return in turn.

    Attributes:
        window: How many of the waiting jobs are on offer. A regret repair needs several.
    """

    window: int = attrs.field(default=1, validator=within(1, 10**9, whole=True))

    def start(self, problem: FlowShop, rng: Generator) -> Schedule:
        return problem.empty(np.argsort(-problem.times.sum(axis=1), kind="mergesort"))

    def candidates(self, problem: FlowShop, partial: Schedule) -> tuple[Items, list[float]]:
        jobs, now = partial.order[partial.count :][: self.window], problem.cached_objective(partial)
        ways = [(job, place) for job in jobs for place in range(partial.count + 1)]
        return ways, [problem.makespan_with(partial, j, p, math.inf) - now for j, p in ways]

    def add(self, problem: FlowShop, partial: Schedule, way: Pair) -> None:
        problem.move(partial, partial.place_of(way[0]), way[1], partial.count + 1)

    def reopen(self, problem: FlowShop, schedule: Schedule) -> Schedule:
        return problem.copy(schedule)

    def placed(self, problem: FlowShop, partial: Schedule) -> Items:
        return [(partial.order[place], place) for place in range(partial.count)]

    def remove(self, problem: FlowShop, partial: Schedule, ways: Items) -> None:
        for job, _ in ways:
            problem.move(partial, partial.place_of(job), len(partial.order) - 1, partial.count - 1)


@jit
@attrs.frozen
class Reinsert(Neighbourhood):
    """Moves a job to the best of its other places, all priced in O(jobs * machines)."""

    def moves(self, problem: FlowShop, schedule: Schedule) -> range:
        return range(schedule.count if schedule.count > 1 else 0)

    def delta(self, problem: FlowShop, schedule: Schedule, job: int) -> float:
        return self._best(problem, schedule, job)[1] - problem.cached_objective(schedule)

    def apply(self, problem: FlowShop, schedule: Schedule, job: int) -> None:
        new = self._best(problem, schedule, job)[0]
        problem.move(schedule, schedule.place_of(job), new, schedule.count)

    def _best(self, problem: FlowShop, schedule: Schedule, job: int) -> tuple[int, float]:
        rest, old = problem.copy(schedule), schedule.place_of(job)
        problem.move(rest, old, rest.count - 1, rest.count - 1)
        best, least = old, math.inf
        for new in range(schedule.count):
            if new != old and (span := problem.makespan_with(rest, job, new, least)) < least:
                best, least = new, span
        return best, least


@jit
@attrs.frozen
class Shift(Neighbourhood):
    """Moves the job at one place to any other: for kicks and annealing."""

    def moves(self, problem: FlowShop, schedule: Schedule) -> Iterator[Pair]:
        for old in range(schedule.count):
            for new in range(schedule.count):
                if old != new:
                    yield old, new

    def sample(self, problem: FlowShop, schedule: Schedule, rng: Generator) -> Pair | None:
        if schedule.count < 2:
            return None
        old, new = int(rng.integers(schedule.count)), int(rng.integers(schedule.count - 1))
        return old, new + (new >= old)

    def apply(self, problem: FlowShop, schedule: Schedule, move: Pair) -> None:
        problem.move(schedule, move[0], move[1], schedule.count)

    def touches(self, problem: FlowShop, schedule: Schedule, move: Pair) -> tuple[int]:
        return (schedule.order[move[0]],)
