"""A tiny plain-Python problem in both senses, with its optimum by brute force."""

import itertools

import attrs
import numpy as np

from metaheur import Construction, Neighbourhood, Problem


@attrs.frozen
class Ordering(Problem):
    """Order the items so that the sum of weights[a][b], for a before b, is least."""

    weights: tuple

    @classmethod
    def random(cls, size, seed=0):
        return cls(np.random.default_rng(seed).integers(0, 100, (size, size)).tolist())

    @classmethod
    def read(cls, path, *, size: int = 8):
        return cls.random(size, int(path.name))

    def objective(self, order):
        return sum(self.weights[a][b] for a, b in itertools.combinations(order, 2))

    def decode(self, data):
        return list(data)

    def feasible(self, order):
        return sorted(order) == list(range(len(self.weights)))

    def optimum(self):
        values = map(self.objective, itertools.permutations(range(len(self.weights))))
        return max(values) if self.maximise else min(values)


class MaxOrdering(Ordering):
    maximise = True


@attrs.frozen
class Append(Construction):
    def start(self, problem, rng):
        return []

    def candidates(self, problem, partial):
        left = [item for item in range(len(problem.weights)) if item not in partial]
        return left, [sum(problem.weights[a][b] for b in left if b != a) for a in left]

    def add(self, problem, partial, element):
        partial.append(element)


@attrs.frozen
class Exchange(Neighbourhood):
    def moves(self, problem, order):
        return itertools.combinations(range(len(order)), 2)

    def apply(self, problem, order, move):
        i, j = move
        order[i], order[j] = order[j], order[i]
