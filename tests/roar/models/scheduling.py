"""Jobs on one machine, for the least total weighted completion time.

A model that changes its solutions in place, inherits the API's protocols (one of which it leaves
empty) and draws from the global `random` module. Smith's rule gives its optimum.
"""

import random
from itertools import accumulate

from roar_net_api import operations as api


class Solution(api.SupportsCopySolution, api.SupportsObjectiveValue):
    def __init__(self, problem, order):
        self.problem, self.order = problem, order

    def copy_solution(self):
        return Solution(self.problem, self.order.copy())

    def objective_value(self):
        if len(self.order) < len(self.problem.jobs):
            return None
        times, weights = zip(*(self.problem.jobs[job] for job in self.order), strict=True)
        return sum(end * weight for end, weight in zip(accumulate(times), weights, strict=True))

    def to_textio(self, file):
        print(*self.order, file=file)


class Append:
    def __init__(self, job):
        self.job = job

    def lower_bound_increment(self, solution):
        return solution.problem.jobs[self.job][0]

    def apply_move(self, solution):
        solution.order.append(self.job)
        return solution


class Pop:
    def apply_move(self, solution):
        solution.order.pop()
        return solution


class Swap(api.SupportsApplyMove, api.SupportsObjectiveValueIncrement):
    def __init__(self, at):
        self.at = at

    def objective_value_increment(self, solution):
        first, second = (solution.problem.jobs[job] for job in solution.order[self.at :][:2])
        return second[0] * first[1] - first[0] * second[1]

    def apply_move(self, solution):
        solution.order.insert(self.at, solution.order.pop(self.at + 1))
        return solution


class Appends:
    def moves(self, solution):
        return (Append(j) for j in range(len(solution.problem.jobs)) if j not in solution.order)


class Pops:
    def moves(self, solution):
        return [Pop()] if solution.order else []


class Swaps(api.SupportsRandomMovesWithoutReplacement, api.SupportsRandomMove):
    def random_moves_without_replacement(self, solution):
        count = len(solution.order) - 1
        yield from map(Swap, random.sample(range(count), count))


class Problem(api.SupportsEmptySolution, api.SupportsLocalNeighbourhood):
    def __init__(self, jobs):
        self.jobs = jobs

    @classmethod
    def from_textio(cls, file):
        return cls([tuple(map(int, line.split())) for line in file])

    def empty_solution(self):
        return Solution(self, [])

    def construction_neighbourhood(self):
        return Appends()

    def destruction_neighbourhood(self):
        return Pops()

    def local_neighbourhood(self):
        return Swaps()
