"""The whole model: the problem, a construction and two neighbourhoods."""

from __future__ import annotations

from collections.abc import Iterator
from os import PathLike
from typing import Any, Self

import attrs
import numpy as np
from numpy.random import Generator

from metaheur import Construction, Items, Json, Neighbourhood, Problem, sense, tolerance, within
from metaheur.compiled import jit
from metaheur_assignment import drawing, inputs, instances, prices
from metaheur_assignment.inputs import Array

Pair = tuple[int, int]
WAITING = -1
_ANY_MOVE = 0.05  # The share of random moves that ignore which jobs are likely where.


@attrs.define
class Plan:
    """Each job's agent, and each agent's load."""

    agents: Array
    loads: Array


@jit
@attrs.define(eq=False)
class GeneralisedAssignment(Problem[Plan]):
    """Give each job to one agent, within the agents' capacities, at the least cost.

    `costs` and `needs` have a row for each agent. With `maximise`, the costs are profits.
    """

    costs: Array = attrs.field(converter=inputs.as_array)
    needs: Array = attrs.field(converter=inputs.as_array)
    capacities: Array = attrs.field(converter=inputs.as_array)
    name: str = ""
    notes: tuple[str, ...] = ()
    maximise: bool = attrs.field(default=False, kw_only=True)  # type: ignore[misc]
    regrets: Array = attrs.field(init=False, repr=False)
    likely: Array = attrs.field(init=False, repr=False)
    _bound: float = attrs.field(init=False, repr=False)

    def __attrs_post_init__(self) -> None:
        inputs.check_tables(self.costs, self.needs, self.capacities)
        relaxed = prices.relax(sense(self) * self.costs, self.needs, self.capacities)
        self._bound, self.regrets, self.likely = relaxed

    def objective(self, plan: Plan) -> float:
        total = 0.0
        for job, agent in enumerate(plan.agents):
            total += self.costs[agent, job]
        return total

    def violation(self, plan: Plan) -> float:
        loads = np.zeros(len(self.capacities))
        for job, agent in enumerate(plan.agents):
            loads[agent] += self.needs[agent, job]
        return sum(self.excess(agent, load) for agent, load in enumerate(loads))

    def excess(self, agent: int, load: float) -> float:
        over = float(load - self.capacities[agent])
        return over if over > tolerance(load) else 0.0

    def strain(self, plan: Plan, agent: int, more: float) -> float:
        """How much the violation grows if the agent's load grows by `more`."""
        return self.excess(agent, plan.loads[agent] + more) - self.excess(agent, plan.loads[agent])

    def empty(self) -> Plan:
        return Plan(np.full(self.costs.shape[1], WAITING), np.zeros(len(self.costs)))

    def assign(self, plan: Plan, job: int, agent: int) -> None:
        """Give a job to an agent, or to none, keeping the loads right."""
        if (old := plan.agents[job]) != WAITING:
            plan.loads[old] -= self.needs[old, job]
        if agent != WAITING:
            plan.loads[agent] += self.needs[agent, job]
        plan.agents[job] = agent

    def draw_job(self, agent: int, picky: bool, rng: Generator) -> int:
        """Any job or, if `picky`, one of those that are likely at the agent."""
        if picky:
            return int(self.likely[agent, rng.integers(self.likely.shape[1])])
        return int(rng.integers(self.costs.shape[1]))

    def bound(self) -> float:
        return sense(self) * self._bound

    def encode(self, plan: Plan) -> Json:
        return {"agents": plan.agents.tolist()}

    def decode(self, data: Json) -> Plan:
        plan = self.empty()
        for job, agent in enumerate(inputs.as_agents(data["agents"], *self.costs.shape)):
            self.assign(plan, job, agent)
        return plan

    @classmethod
    def read(
        cls, path: str | PathLike[str], *, instance: int | None = None, maximise: bool = False
    ) -> Self:
        """An OR-Library file, or a built-in such as `r5x40`. `instance` counts from 1."""
        made = instances.built_in(path)
        tables, name, notes = (made, str(path), ()) if made else inputs.read(path, instance)
        return cls(*tables, name, notes, maximise=maximise)

    @classmethod
    def small_instances(cls) -> Any:
        return instances.small_tables().map(lambda t: cls(*t, maximise=bool(t[0][0, 0] > 5)))

    def describe(self) -> list[str]:
        return ["{} agents, {:,} jobs".format(*self.costs.shape), *self.notes]

    def plot(self, plan: Plan, axes: Any) -> None:
        title = f"{self.name or 'Plan'}: total {self.objective(plan):,.12g}"
        drawing.loads(title, self.needs, self.capacities, plan.agents, axes)


@jit
@attrs.frozen
class AssignJobs(Construction):
    """Adds pairs `(job, agent)` by their regret, and overloads an agent only as a last resort.

    Attributes:
        window: How many of the waiting jobs are on offer.
    """

    window: int = attrs.field(default=20, validator=within(1, 10**9, whole=True))

    def start(self, problem: GeneralisedAssignment, rng: Generator) -> Plan:
        return problem.empty()

    def candidates(self, problem: GeneralisedAssignment, plan: Plan) -> tuple[Items, Array]:
        jobs = np.nonzero(plan.agents == WAITING)[0][: self.window]
        pairs = [(job, agent) for job in jobs for agent in range(len(plan.loads))]
        regrets = np.array([problem.regrets[agent, job] for job, agent in pairs])
        strains = np.array([problem.strain(plan, a, problem.needs[a, job]) for job, a in pairs])
        if strains.any():
            regrets += (regrets.max() or 1.0) * ((strains > 0) + strains / strains.max())
        return pairs, sense(problem) * regrets

    def add(self, problem: GeneralisedAssignment, plan: Plan, pair: Pair) -> None:
        problem.assign(plan, pair[0], pair[1])

    def reopen(self, problem: GeneralisedAssignment, plan: Plan) -> Plan:
        return problem.copy(plan)

    def placed(self, problem: GeneralisedAssignment, plan: Plan) -> Items:
        return [(job, agent) for job, agent in enumerate(plan.agents) if agent != WAITING]

    def remove(self, problem: GeneralisedAssignment, plan: Plan, pairs: Items) -> None:
        for job, _ in pairs:
            problem.assign(plan, job, WAITING)


@jit
@attrs.frozen
class Shift(Neighbourhood):
    """Gives a job to another agent."""

    def moves(self, problem: GeneralisedAssignment, plan: Plan) -> Iterator[Pair]:
        for job in range(len(plan.agents)):
            for agent in range(len(plan.loads)):
                if agent != plan.agents[job]:
                    yield job, agent

    def sample(self, problem: GeneralisedAssignment, plan: Plan, rng: Generator) -> Pair | None:
        while len(plan.loads) > 1:
            agent = int(rng.integers(len(plan.loads)))
            job = problem.draw_job(agent, rng.random() > _ANY_MOVE, rng)
            if plan.agents[job] != agent:
                return job, agent
        return None

    def delta(self, problem: GeneralisedAssignment, plan: Plan, move: Pair) -> float:
        job, agent = move
        return float(problem.costs[agent, job] - problem.costs[plan.agents[job], job])

    def violation_delta(self, problem: GeneralisedAssignment, plan: Plan, move: Pair) -> float:
        (job, new), old = move, plan.agents[move[0]]
        relief = problem.strain(plan, old, -problem.needs[old, job])
        return relief + problem.strain(plan, new, problem.needs[new, job])

    def apply(self, problem: GeneralisedAssignment, plan: Plan, move: Pair) -> None:
        problem.assign(plan, move[0], move[1])

    def touches(self, problem: GeneralisedAssignment, plan: Plan, move: Pair) -> tuple[int]:
        return (move[0],)


@jit
@attrs.frozen
class Swap(Neighbourhood):
    """Exchanges the agents of two jobs."""

    def moves(self, problem: GeneralisedAssignment, plan: Plan) -> Iterator[Pair]:
        for i in range(len(plan.agents)):
            for j in range(i):
                if plan.agents[i] != plan.agents[j]:
                    yield i, j

    def sample(self, problem: GeneralisedAssignment, plan: Plan, rng: Generator) -> Pair | None:
        """Mostly two jobs of which each is likely at the other's agent."""
        agents, likely, picky = plan.agents, problem.likely, rng.random() > _ANY_MOVE
        i = j = 0
        for _ in range(100):
            one = int(rng.integers(len(agents)))
            other = problem.draw_job(agents[one], picky, rng)
            if (b := agents[other]) != agents[one]:
                i, j = max(one, other), min(one, other)
                if not picky or problem.regrets[b, one] <= problem.regrets[b, likely[b, -1]]:
                    break
        return (i, j) if i else super().sample(problem, plan, rng)

    def delta(self, problem: GeneralisedAssignment, plan: Plan, move: Pair) -> float:
        (i, j), costs = move, problem.costs
        a, b = plan.agents[i], plan.agents[j]
        return float(costs[a, j] + costs[b, i] - costs[a, i] - costs[b, j])

    def violation_delta(self, problem: GeneralisedAssignment, plan: Plan, move: Pair) -> float:
        (i, j), needs = move, problem.needs
        a, b = plan.agents[i], plan.agents[j]
        at_a = problem.strain(plan, a, needs[a, j] - needs[a, i])
        return at_a + problem.strain(plan, b, needs[b, i] - needs[b, j])

    def apply(self, problem: GeneralisedAssignment, plan: Plan, move: Pair) -> None:
        a, b = plan.agents[move[0]], plan.agents[move[1]]
        problem.assign(plan, move[0], b)
        problem.assign(plan, move[1], a)

    def touches(self, problem: GeneralisedAssignment, plan: Plan, move: Pair) -> Pair:
        return move
