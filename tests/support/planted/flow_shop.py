"""Bugs in a permutation flow shop: of size, of machine code, and in ruins and repairs."""

import random

import attrs
import numpy as np
from hypothesis import strategies as st

from metaheur import Construction, Neighbourhood, Problem, Repair, Ruin
from metaheur import testing as kit
from metaheur.compiled import jit
from support.planted.corpus import breaks, sound


@jit
@attrs.frozen(eq=False)
class FlowShop(Problem):
    times: np.ndarray  # By job and machine.

    @classmethod
    def random(cls, jobs, machines=2, seed=0):
        return cls(np.random.default_rng(seed).integers(1, 100, (jobs, machines)))

    @classmethod
    def small_instances(cls):
        return st.builds(cls.random, st.integers(1, 7), st.integers(1, 3), st.integers(0, 99))

    def objective(self, order):
        ends = np.zeros(self.times.shape[1], np.int64)
        for job in order:
            ready = 0
            for machine in range(len(ends)):
                ready = ends[machine] = max(ready, ends[machine]) + self.times[job, machine]
        return ends[-1]


def dozen(seed):
    return [FlowShop.random(1 + i % 7, 1 + i % 3, 100 * seed + i) for i in range(12)]


@attrs.define
class Schedule:
    order: list
    waiting: list


@sound(lambda cls, seed=0, **o: kit.check_construction(cls(), dozen(seed), seed=seed, **o))
class Inserts(Construction):
    """As in iterated greedy: a candidate is a position for the first job that waits."""

    def start(self, problem, rng):
        return Schedule([], np.argsort(-problem.times.sum(axis=1)).tolist())

    def candidates(self, problem, schedule):
        order, job = schedule.order, schedule.waiting[:1]
        places = range(len(order) + 1 if job else 0)
        return places, [problem.objective(order[:at] + job + order[at:]) for at in places]

    def add(self, problem, schedule, at):
        schedule.order.insert(at, schedule.waiting.pop(0))

    def finish(self, problem, schedule):
        return np.array(schedule.order)

    def reopen(self, problem, order):
        return Schedule(order.tolist(), [])

    def placed(self, problem, schedule):
        return list(schedule.order)

    def remove(self, problem, schedule, jobs):
        schedule.order = [job for job in schedule.order if job not in jobs]
        schedule.waiting += jobs


@breaks("remove")
class RemovesPositions(Inserts):
    def remove(self, problem, schedule, jobs):
        super().remove(problem, schedule, [j for i, j in enumerate(schedule.order) if i in jobs])


class Shuffles(Construction):
    def start(self, problem, rng):
        return rng.permutation(len(problem.times))

    def candidates(self, problem, order):
        return [], []

    def add(self, problem, order, element):
        raise NotImplementedError


def with_a_large_one(cls, seed=0, **options):
    problems = [*dozen(seed), FlowShop.random(182, 2, seed)]
    return kit.check_neighbourhood(cls(), Shuffles(), problems, seed=seed, **options)


def up_to_200(cls, **options):
    sizes = st.builds(FlowShop.random, st.integers(1, 200))
    return kit.check_neighbourhood(cls(), Shuffles(), sizes, **({"examples": 3} | options))


@sound(with_a_large_one, slow=True)
class Numbered(Neighbourhood):
    """The swap of the places `i` and `j` is the number `i * n + j`."""

    kind = np.int64

    def moves(self, problem, order):
        return np.arange(len(order) ** 2).astype(self.kind)

    def sample(self, problem, order, rng):
        return int(rng.integers(len(order) ** 2))

    def apply(self, problem, order, move):
        i, j = divmod(int(move), len(order))
        order[i], order[j] = order[j], order[i]


@breaks("sample-listed")
class WrapsAt182Jobs(Numbered):
    kind = np.int16


@breaks("overflow")
class MultipliesInSixteenBits(Numbered):
    def moves(self, problem, order):
        places = np.arange(len(order), dtype=np.int16)
        return [i * np.int16(len(order)) + j for i in places for j in places]


@sound(up_to_200, slow=True)
class Adjacent(Neighbourhood):
    kind = np.int64

    def moves(self, problem, order):
        return range(len(order) - 1)

    def apply(self, problem, order, at):
        order[at], order[at + 1] = order[at + 1], order[at]

    def delta(self, problem, order, at):
        self.apply(problem, after := order.copy(), at)
        return problem.objective(after.astype(self.kind)) - problem.objective(order)


@breaks("delta")
class KeepsJobsInEightBits(Adjacent):
    kind = np.int8


def marked(cls, seed=0, **options):
    return kit.check_neighbourhood(cls(), Inserts(), dozen(seed), seed=seed, **options)


@sound(marked, slow=True)
@jit
class Swaps(Neighbourhood):
    def moves(self, problem, order):
        return range(len(order) - 1)

    def apply(self, problem, order, at):
        order[at], order[at + 1] = order[at + 1], order[at]


@breaks("no-error")
@jit
class ReadsPastTheEnd(Swaps):
    def moves(self, problem, order):
        return range(len(order))


@breaks("compiled")
@jit
class HashesPast64Bits(Swaps):
    """Python's integers grow, and those of machine code wrap."""

    def touches(self, problem, order, at):
        mark = 1
        for job in order:
            mark = mark * 1_000_003 + int(job)
        return (mark % 1009,)


@breaks("compiled")
@jit
class CannotBeCompiled(Swaps):
    def moves(self, problem, order):
        return list(np.ndindex(len(order) - 1))[:0] or range(len(order) - 1)


def ruining(cls, seed=0, **options):
    return kit.check_ruin(cls(), Inserts(), dozen(seed), seed=seed, **options)


@sound(ruining)
class TakesSome(Ruin):
    def ruin(self, problem, construction, order, count, run):
        schedule = construction.reopen(problem, order)
        construction.remove(problem, schedule, self.going(order, count, run.rng))
        return schedule

    def going(self, order, count, rng):
        return rng.permutation(order)[:count].tolist()


@breaks("read-only")
class ShufflesTheSolution(TakesSome):
    def going(self, order, count, rng):
        rng.shuffle(order)
        return order[:count].tolist()


@breaks("no-error")
class AsksForMoreThanThereIs(TakesSome):
    def going(self, order, count, rng):
        return rng.choice(order, count, replace=False).tolist()


@breaks("seeded")
class DrawsFromTheGlobalGenerator(TakesSome):
    def going(self, order, count, rng):
        return random.sample(order.tolist(), min(count, len(order)))


@breaks("ruin")
class TakesOnlyOne(TakesSome):
    def going(self, order, count, rng):
        return super().going(order, 1, rng)


@breaks("ruin")
class ReturnsAFreshPartial(TakesSome):
    def ruin(self, problem, construction, order, count, run):
        super().ruin(problem, construction, order, count, run)
        return construction.reopen(problem, order)


@sound(lambda cls, seed=0, **o: kit.check_repair(cls(), Inserts(), dozen(seed), seed=seed, **o))
class PutsBack(Repair):
    def repair(self, problem, construction, schedule, run):
        while self.step(problem, construction, schedule):
            if run.done():
                return None
        return construction.finish(problem, schedule)

    def step(self, problem, construction, schedule):
        places, scores = construction.candidates(problem, schedule)
        if places:
            construction.add(problem, schedule, places[np.argmin(scores)])
        return bool(places)


@breaks("repair")
class FinishesWhenTimeIsUp(PutsBack):
    def repair(self, problem, construction, schedule, run):
        while not run.done() and self.step(problem, construction, schedule):
            pass
        return construction.finish(problem, schedule)


@breaks("repair")
class ForgetsToFinish(PutsBack):
    def repair(self, problem, construction, schedule, run):
        super().repair(problem, construction, schedule, run)


@breaks("repair")
class PutsBackOnlyOne(PutsBack):
    def step(self, problem, construction, schedule):
        super().step(problem, construction, schedule)
