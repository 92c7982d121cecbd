"""Bugs about constraints: `violation`, `violation_delta`, and the ends of a construction."""

import math

import attrs
import numpy as np

from metaheur import Construction, Problem
from metaheur import testing as kit
from support.marked import Assign, Assignment, Shift, Trade
from support.planted.corpus import breaks, sound


def dozen(cls, seed):
    return [cls.random(2 + i % 3, 3 + i % 6, 100 * seed + i, 0.8 + i % 4 / 5) for i in range(12)]


def moving(cls, seed=0, **options):
    return kit.check_neighbourhood(cls(), Assign(), dozen(Assignment, seed), seed=seed, **options)


def valuing(cls, seed=0, **options):
    options |= {"neighbourhoods": [Shifts()], "compiled": False}
    return kit.check_problem(Assign(), dozen(cls, seed), seed=seed, **options)


@sound(moving)
class Shifts(Shift):
    pass


@sound(moving)
class Trades(Trade):
    pass


@breaks("violation-delta")
class ForgetsTheAgentLeft(Shifts):
    def violation_delta(self, problem, plan, move):
        job, new = move
        return problem.excess(plan, new, problem.use[new, job])


@breaks("violation-delta")
class GivesTheViolationAfter(Shifts):
    def violation_delta(self, problem, plan, move):
        return problem.violation(plan) + super().violation_delta(problem, plan, move)


@breaks("violation-delta")
class LeavesTheLoadsStale(Shifts):
    def apply(self, problem, plan, move):
        plan.agent[move[0]] = move[1]


@breaks("violation-delta")
class ClipsEachJobAlone(Trades):
    def violation_delta(self, problem, plan, move):
        (i, j), shift = move, Shift().violation_delta
        return shift(problem, plan, (i, plan.agent[j])) + shift(problem, plan, (j, plan.agent[i]))


@breaks("delta")
class AddsItsOwnPenalty(Shifts):
    def delta(self, problem, plan, move):
        return super().delta(problem, plan, move) + 10 * self.violation_delta(problem, plan, move)


@breaks("delta")
class ForbidsOverloading(Shifts):
    def delta(self, problem, plan, move):
        worse = self.violation_delta(problem, plan, move) > 0
        return math.inf if worse else super().delta(problem, plan, move)


@sound(valuing)
class Loads(Assignment):
    pass


@breaks("violation")
class CountsSpareRoom(Loads):
    def violation(self, plan):
        return (plan.load - self.capacity).sum()


@breaks("violation")
class FeasibleWantsRoomToSpare(Loads):
    def feasible(self, plan):
        return (plan.load < self.capacity - 5).all()


@breaks("objective")
class InfiniteIfOverloaded(Loads):
    def objective(self, plan):
        return math.inf if self.violation(plan) else super().objective(plan)


@attrs.frozen(eq=False)
class Strict(Problem):
    """The same problem without a `violation`. A solution is the list of each job's agent."""

    cost: np.ndarray
    use: np.ndarray
    capacity: np.ndarray

    random = classmethod(Assignment.random.__func__)

    def objective(self, agents):
        return sum(self.cost[agent, job] for job, agent in enumerate(agents))

    def room(self, agents):
        used = [self.use[agent, job] for job, agent in enumerate(agents)]
        return self.capacity - np.bincount(np.array(agents, int), used, len(self.capacity))

    def feasible(self, agents):
        return len(agents) == self.cost.shape[1] and self.room(agents).min() >= 0


@sound(lambda cls, seed=0, **o: kit.check_construction(cls(), dozen(Strict, seed), seed=seed, **o))
class MayGetStuck(Construction):
    def start(self, problem, rng):
        return []

    def candidates(self, problem, agents):
        if (job := len(agents)) == problem.cost.shape[1]:
            return [], []
        fitting = np.flatnonzero(problem.use[:, job] <= problem.room(agents))
        return fitting, problem.cost[fitting, job]

    def add(self, problem, agents, agent):
        agents.append(int(agent))


@breaks("construction-feasible")
class DropsTheLastJob(MayGetStuck):
    def finish(self, problem, agents):
        return agents[:-1]
