"""A knapsack with every optional method in plain Python: sound parts to plant bugs in."""

import math

import attrs
import numpy as np
from hypothesis import strategies as st

from metaheur import Bound, Construction, Neighbourhood, Problem, tolerance


@attrs.define
class Bag:
    taken: list
    totals: list  # A cache: the value and the weight.


@attrs.frozen
class Knapsack(Problem):
    maximise = True

    values: list
    weights: list
    capacity: int

    @classmethod
    def small_instances(cls):
        items = st.lists(st.tuples(st.integers(0, 20), st.integers(1, 9)), max_size=6)
        return st.builds(
            lambda items, room: cls([v for v, _ in items], [w for _, w in items], room),
            items,
            st.integers(0, 15),
        )

    @classmethod
    def read(cls, path):
        rng = np.random.default_rng(size := int(path.name))
        return cls(rng.integers(1, 99, size).tolist(), rng.integers(1, 9, size).tolist(), 2 * size)

    def objective(self, bag):
        return sum(value for value, taken in zip(self.values, bag.taken, strict=True) if taken)

    def weight(self, bag):
        return sum(weight for weight, taken in zip(self.weights, bag.taken, strict=True) if taken)

    def cached_objective(self, bag):
        return bag.totals[0]

    def feasible(self, bag):
        return self.weight(bag) <= self.capacity

    def copy(self, bag):
        return Bag(list(bag.taken), list(bag.totals))

    def empty(self):
        return Bag([False] * len(self.values), [0, 0])

    def flip(self, bag, item):
        sign = -1 if bag.taken[item] else 1
        bag.taken[item] = not bag.taken[item]
        bag.totals[0] += sign * self.values[item]
        bag.totals[1] += sign * self.weights[item]

    def gain(self, bag, item):
        if bag.taken[item]:
            return -self.values[item]
        fits = bag.totals[1] + self.weights[item] <= self.capacity
        return self.values[item] if fits else -math.inf

    def encode(self, bag):
        return [item for item, taken in enumerate(bag.taken) if taken]

    def decode(self, data):
        bag = self.empty()
        for item in data:
            self.flip(bag, item)
        return bag

    def tidy(self, bag):
        for item in self.encode(bag):
            if not self.values[item]:
                self.flip(bag, item)

    def bound(self):
        return sum(self.values)

    def distance_between(self, one, other):
        return sum(a != b for a, b in zip(one.taken, other.taken, strict=True))

    def towards(self, guide):
        return _Towards(guide)


@attrs.frozen
class Pack(Construction):
    def start(self, problem, rng):
        return problem.empty()

    def candidates(self, problem, bag):
        items = [i for i, taken in enumerate(bag.taken) if not taken and problem.gain(bag, i) >= 0]
        return items, [problem.values[item] for item in items]

    def add(self, problem, bag, item):
        problem.flip(bag, item)

    def fill(self, problem, bag, rule, run):
        while items := self.candidates(problem, bag)[0]:
            items.sort(key=lambda item: -problem.values[item])
            best, worst = problem.values[items[0]], problem.values[items[-1]]
            near = [i for i in items if problem.values[i] >= best - rule.alpha * (best - worst)]
            near = near[: rule.size or None]
            weights = np.arange(1.0, len(near) + 1) ** -rule.bias
            problem.flip(bag, near[run.rng.choice(len(near), p=weights / weights.sum())])

    def reopen(self, problem, bag):
        return problem.copy(bag)

    def placed(self, problem, bag):
        return problem.encode(bag)

    def remove(self, problem, bag, items):
        for item in items:
            problem.flip(bag, item)


@attrs.frozen
class Flip(Neighbourhood):
    def moves(self, problem, bag):
        return range(len(bag.taken))

    def apply(self, problem, bag, item):
        problem.flip(bag, item)

    def delta(self, problem, bag, item):
        return problem.gain(bag, item)

    def sample(self, problem, bag, rng):
        return int(rng.integers(len(bag.taken))) if bag.taken else None

    def touches(self, problem, bag, item):
        return [item]

    def deltas(self, problem, bag):
        items = np.arange(len(bag.taken))
        return items, np.array([problem.gain(bag, item) for item in items], float)

    def sweep(self, problem, bag, run):
        before = bag.totals[0]
        for item in reversed(range(len(bag.taken))):  # Not the plain descent's order.
            if problem.gain(bag, item) > tolerance(before):
                problem.flip(bag, item)
        return bag.totals[0] - before

    def anneal(self, problem, bag, temperature, steps, rng):
        before = bag.totals[0]
        for _ in range(steps if bag.taken else 0):
            item = int(rng.integers(len(bag.taken)))
            if problem.gain(bag, item) >= -temperature * rng.exponential():
                problem.flip(bag, item)
        return bag.totals[0] - before

    def tabu(self, problem, bag, steps, tenure, run):
        before, walker, free_at = bag.totals[0], problem.copy(bag), [0] * len(bag.taken)
        now = last = 0
        while now - last < steps and not run.done():
            now += 1
            options = [(problem.gain(walker, i), i) for i, at in enumerate(free_at) if at < now]
            gain, item = max(options, default=(-math.inf, 0))
            if gain > -math.inf:
                problem.flip(walker, item)
                free_at[item] = now + run.rng.integers(*tenure, endpoint=True)
            if walker.totals[0] > bag.totals[0] + tolerance(before):
                bag.taken[:], bag.totals[:], last = walker.taken, walker.totals, now
        return bag.totals[0] - before


@attrs.frozen
class _Towards(Flip):
    guide: Bag

    def moves(self, problem, bag):
        return [item for item, taken in enumerate(bag.taken) if taken != self.guide.taken[item]]

    sample = Neighbourhood.sample


@attrs.frozen
class Fractional(Bound):
    """Dantzig's bound."""

    def steps(self, problem, run):
        yield math.inf
        total, room = 0.0, problem.capacity
        items = zip(problem.values, problem.weights, strict=True)
        for value, weight in sorted(items, key=lambda item: -item[0] / item[1]):
            total += value * min(1, room / weight)
            room = max(0, room - weight)
        yield total
