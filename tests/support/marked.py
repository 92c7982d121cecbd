"""Textbook models under `@jit`, each of another shape, with nothing but the public contract."""

import math

import attrs
import numpy as np

from metaheur import Construction, Neighbourhood, Problem, Search, sense
from metaheur.compiled import jit


@jit
@attrs.frozen(eq=False)
class LinearOrder(Problem):
    """A permutation, as a bare array."""

    weight: np.ndarray
    maximise = True

    @classmethod
    def random(cls, size, seed=0):
        return cls(np.random.default_rng(seed).integers(100, size=(size, size)))

    def objective(self, order):
        total = 0
        for i in range(len(order)):
            for j in range(i + 1, len(order)):
                total += self.weight[order[i], order[j]]
        return total


@attrs.define
class Prefix:
    order: np.ndarray
    count: int = 0


@jit
class Append(Construction):
    def start(self, problem, rng):
        return Prefix(np.arange(len(problem.weight)))

    def candidates(self, problem, prefix):
        rest = prefix.order[prefix.count :]
        scores = np.zeros(len(rest))
        for i, item in enumerate(rest):
            for other in rest:
                scores[i] += problem.weight[item, other] - problem.weight[other, item]
        return range(prefix.count, len(prefix.order)), scores

    def add(self, problem, prefix, place):
        order, count = prefix.order, prefix.count
        order[count], order[place] = order[place], order[count]
        prefix.count += 1

    def finish(self, problem, prefix):
        return prefix.order


@jit
class Insert(Neighbourhood):
    def moves(self, problem, order):
        for i in range(len(order)):
            for j in range(len(order)):
                if i != j:
                    yield i, j

    def sample(self, problem, order, rng):
        if len(order) < 2:
            return None
        i, j = rng.integers(len(order)), rng.integers(len(order) - 1)
        return i, j + (j >= i)

    def delta(self, problem, order, move):
        i, j = move
        item, weight, total = order[i], problem.weight, 0
        for k in range(min(i + 1, j), max(i, j + 1)):
            total += weight[order[k], item] - weight[item, order[k]]
        return total if i < j else -total

    def apply(self, problem, order, move):
        i, j = move
        item, step = order[i], 1 if i < j else -1
        for k in range(i, j, step):
            order[k] = order[k + step]
        order[j] = item

    def touches(self, problem, order, move):
        return (order[move[0]],)


@attrs.define
class Sites:
    """A subset, with caches and a changing count."""

    sites: np.ndarray  # The open ones first.
    nearest: np.ndarray
    first: np.ndarray
    second: np.ndarray
    count: int = 0


@jit
@attrs.frozen(eq=False)
class Location(Problem):
    """Open sites at a `rent` each, or exactly `size` of them: the p-median problem."""

    distance: np.ndarray
    size: int = 0
    rent: float = 0.0

    @classmethod
    def random(cls, points, size=0, rent=0.0, seed=0):
        places = np.random.default_rng(seed).random((points, 2)) * 1000
        return cls(np.linalg.norm(places[:, None] - places, axis=2).round(), size, rent)

    def objective(self, chosen):
        total = self.rent * chosen.count
        for client in range(len(self.distance)):
            total += min(self.distance[site, client] for site in chosen.sites[: chosen.count])
        return total

    def refresh(self, chosen):
        chosen.first[:] = chosen.second[:] = 1e9
        for site in chosen.sites[: chosen.count]:
            for client, far in enumerate(self.distance[site]):
                if far < chosen.first[client]:
                    chosen.second[client] = chosen.first[client]
                    chosen.first[client], chosen.nearest[client] = far, site
                elif far < chosen.second[client]:
                    chosen.second[client] = far

    def change(self, chosen, closing, opening):
        total = 0.0
        for client in range(len(self.distance)):
            now = chosen.first[client]
            kept = chosen.second[client] if chosen.nearest[client] == closing else now
            total += (min(kept, self.distance[opening, client]) if opening >= 0 else kept) - now
        return total


def exchange(items, i, j):
    items[i], items[j] = items[j], items[i]


@jit
class Open(Construction):
    def start(self, problem, rng):
        n = len(problem.distance)
        return Sites(np.arange(n), np.full(n, -2), np.full(n, 1e9), np.full(n, 1e9))

    def candidates(self, problem, chosen):
        enough = chosen.count >= (problem.size or 3)
        closed = chosen.sites[: 0 if enough else len(chosen.sites)][chosen.count :]
        return closed, np.array([problem.change(chosen, -1, site) for site in closed])

    def add(self, problem, chosen, site):
        exchange(chosen.sites, np.nonzero(chosen.sites == site)[0][0], chosen.count)
        chosen.count += 1
        problem.refresh(chosen)


@jit
class Reopen(Open):
    def reopen(self, problem, chosen):
        return problem.copy(chosen)

    def placed(self, problem, chosen):
        return chosen.sites[: chosen.count].copy()

    def remove(self, problem, chosen, sites):
        for site in sites:
            chosen.count -= 1
            exchange(chosen.sites, np.nonzero(chosen.sites == site)[0][0], chosen.count)
        problem.refresh(chosen)


@jit
class Exchange(Neighbourhood):
    def moves(self, problem, chosen):
        for j in range(chosen.count, len(chosen.sites)):
            for i in range(chosen.count):
                yield i, j

    def sample(self, problem, chosen, rng):
        if chosen.count == len(chosen.sites):
            return None
        return rng.integers(chosen.count), rng.integers(chosen.count, len(chosen.sites))

    def delta(self, problem, chosen, move):
        return problem.change(chosen, chosen.sites[move[0]], chosen.sites[move[1]])

    def apply(self, problem, chosen, move):
        exchange(chosen.sites, *move)
        problem.refresh(chosen)

    def touches(self, problem, chosen, move):
        return chosen.sites[move[0]], chosen.sites[move[1]]


@jit
class Toggle(Neighbourhood):
    def moves(self, problem, chosen):
        return range(len(chosen.sites))

    def delta(self, problem, chosen, place):
        if place >= chosen.count:
            return problem.rent + problem.change(chosen, -1, chosen.sites[place])
        if chosen.count == 1:
            return math.inf
        return problem.change(chosen, chosen.sites[place], -1) - problem.rent

    def apply(self, problem, chosen, place):
        opens = place >= chosen.count
        exchange(chosen.sites, place, chosen.count if opens else chosen.count - 1)
        chosen.count += 1 if opens else -1
        problem.refresh(chosen)

    def touches(self, problem, chosen, place):
        return (chosen.sites[place],)


@attrs.define
class Plan:
    """An assignment."""

    agent: np.ndarray
    load: np.ndarray
    done: int = 0


@jit
@attrs.frozen(eq=False)
class Assignment(Problem):
    cost: np.ndarray  # By agent and job.
    use: np.ndarray
    capacity: np.ndarray

    @classmethod
    def random(cls, agents, jobs, seed=0, tightness=0.8):
        rng = np.random.default_rng(seed)
        use = rng.integers(1, 101, size=(agents, jobs))
        cost = 111 - use + rng.integers(-10, 11, size=use.shape)
        return cls(cost, use, (tightness * use.sum(axis=1) / agents).astype(int))

    def objective(self, plan):
        return sum(self.cost[agent, job] for job, agent in enumerate(plan.agent))

    def violation(self, plan):
        spare = self.capacity.copy()
        for job, agent in enumerate(plan.agent):
            spare[agent] -= self.use[agent, job]
        return sum(max(0, -left) for left in spare)

    def excess(self, plan, agent, more):
        over = plan.load[agent] - self.capacity[agent]
        return max(0, over + more) - max(0, over)

    def move(self, plan, job, agent):
        plan.load[plan.agent[job]] -= self.use[plan.agent[job], job]
        plan.load[agent] += self.use[agent, job]
        plan.agent[job] = agent


@jit
class Assign(Construction):
    def start(self, problem, rng):
        agents, jobs = problem.cost.shape
        return Plan(np.zeros(jobs, np.int64), np.zeros(agents, np.int64))

    def candidates(self, problem, plan):
        job = plan.done
        agents = np.arange(len(plan.load) if job < len(plan.agent) else 0)
        scores = [
            problem.cost[a, job] + 100 * problem.excess(plan, a, problem.use[a, job])
            for a in agents
        ]
        return agents, scores

    def add(self, problem, plan, agent):
        plan.agent[plan.done] = agent
        plan.load[agent] += problem.use[agent, plan.done]
        plan.done += 1


@jit
class Shift(Neighbourhood):
    def moves(self, problem, plan):
        for job in range(len(plan.agent)):
            for agent in range(len(plan.load)):
                if agent != plan.agent[job]:
                    yield job, agent

    def sample(self, problem, plan, rng):
        job, agent = rng.integers(len(plan.agent)), rng.integers(len(plan.load))
        return None if agent == plan.agent[job] else (job, agent)

    def delta(self, problem, plan, move):
        job, agent = move
        return problem.cost[agent, job] - problem.cost[plan.agent[job], job]

    def violation_delta(self, problem, plan, move):
        job, new = move
        old = plan.agent[job]
        leaving = problem.excess(plan, old, -problem.use[old, job])
        return leaving + problem.excess(plan, new, problem.use[new, job])

    def apply(self, problem, plan, move):
        problem.move(plan, move[0], move[1])

    def touches(self, problem, plan, move):
        return (move[0],)


@jit
class Trade(Neighbourhood):
    def moves(self, problem, plan):
        for i in range(len(plan.agent)):
            for j in range(i):
                if plan.agent[i] != plan.agent[j]:
                    yield i, j

    def sample(self, problem, plan, rng):
        i, j = rng.integers(len(plan.agent)), rng.integers(len(plan.agent))
        return None if plan.agent[i] == plan.agent[j] else (max(i, j), min(i, j))

    def delta(self, problem, plan, move):
        (i, j), cost = move, problem.cost
        a, b = plan.agent[i], plan.agent[j]
        return cost[a, j] + cost[b, i] - cost[a, i] - cost[b, j]

    def violation_delta(self, problem, plan, move):
        (i, j), use = move, problem.use
        a, b = plan.agent[i], plan.agent[j]
        one = problem.excess(plan, a, use[a, j] - use[a, i])
        return one + problem.excess(plan, b, use[b, i] - use[b, j])

    def apply(self, problem, plan, move):
        i, j = move
        a, b = plan.agent[i], plan.agent[j]
        problem.move(plan, i, b)
        problem.move(plan, j, a)

    def touches(self, problem, plan, move):
        return move


@attrs.define
class Bits:
    """A bit string that keeps track of its value."""

    bits: np.ndarray
    gain: np.ndarray
    value: int = 0
    fixed: int = 0


@jit
@attrs.frozen(eq=False)
class Quadratic(Problem):
    q: np.ndarray
    maximise = True

    @classmethod
    def random(cls, size, seed=0):
        upper = np.triu(np.random.default_rng(seed).integers(-50, 51, size=(size, size)))
        return cls(upper + np.triu(upper, 1).T)

    def objective(self, state):
        ones = np.nonzero(state.bits)[0]
        return sum(self.q[i, j] for i in ones for j in ones)

    def cached_objective(self, state):
        return state.value

    def flip(self, state, i):
        sign = -1 if state.bits[i] else 1
        state.value += sign * state.gain[i]
        state.bits[i] = not state.bits[i]
        for j in range(len(state.bits)):
            if j != i:
                state.gain[j] += 2 * sign * self.q[i, j]


@jit
class Fix(Construction):
    def start(self, problem, rng):
        return Bits(np.zeros(len(problem.q), np.bool_), np.diag(problem.q).copy())

    def candidates(self, problem, state):
        if state.fixed == len(state.bits):
            return np.arange(0), np.zeros(0)
        return np.arange(2), np.array([0.0, state.gain[state.fixed]])

    def add(self, problem, state, bit):
        if bit:
            problem.flip(state, state.fixed)
        state.fixed += 1


@jit
class Flip(Neighbourhood):
    def moves(self, problem, state):
        return range(len(state.bits))

    def delta(self, problem, state, i):
        return -state.gain[i] if state.bits[i] else state.gain[i]

    def apply(self, problem, state, i):
        problem.flip(state, i)


@jit
@attrs.frozen
class Late(Search):
    """A user's own search: late acceptance hill climbing."""

    neighbourhood: Neighbourhood
    length: int = 100
    steps: int = 5000

    def improve(self, problem, solution, run):
        best, cost, least = problem.copy(solution), 0.0, 0.0
        past = np.zeros(self.length)
        for step in range(self.steps):
            move = self.neighbourhood.sample(problem, solution, run.rng)
            if run.done():
                break
            if move is None:
                continue
            trial = cost + sense(problem) * self.neighbourhood.delta(problem, solution, move)
            if trial <= cost or trial <= past[step % self.length]:
                self.neighbourhood.apply(problem, solution, move)
                cost = trial
                if cost < least:
                    best, least = problem.copy(solution), cost
            past[step % self.length] = cost
        return best
