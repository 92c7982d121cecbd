"""The engine's own cost on plain Python parts, against a hand-written loop over the same methods.

Both sides draw from the same streams, so they make the very same calls. Times are CPU seconds:
the median ratio of alternating rounds.
"""

import statistics
import time
from itertools import islice
from pathlib import Path

import numpy as np

from metaheur import Alpha, Descent, Grasp, Iterations, Neighbourhood, Run, solve
from support.knapsack import Knapsack, Pack
from support.toys import Append, Exchange, Ordering

TARGET, ROUNDS = 1.2, 15


class Adjacent(Neighbourhood):
    """A delta of two look-ups: the hardest case, since the engine's share is then largest."""

    def moves(self, problem, order):
        return range(len(order) - 1)

    def apply(self, problem, order, at):
        order[at], order[at + 1] = order[at + 1], order[at]

    def delta(self, problem, order, at):
        a, b = order[at], order[at + 1]
        return problem.weights[b][a] - problem.weights[a][b]


class PlainPack(Pack):
    add = Pack.add  # An override switches the inherited `fill` off.


class Trade(Neighbourhood):
    def moves(self, problem, bag):
        left = [item for item, taken in enumerate(bag.taken) if not taken]
        return ((old, new) for old in problem.encode(bag) for new in left)

    def apply(self, problem, bag, move):
        problem.flip(bag, move[0])
        problem.flip(bag, move[1])

    def delta(self, problem, bag, move):
        old, new = move
        if bag.totals[1] - problem.weights[old] + problem.weights[new] > problem.capacity:
            return -np.inf
        return problem.values[new] - problem.values[old]


def by_hand(problem, construction, rcl, neighbourhood, states):
    rng, best, least = np.random.default_rng(), None, np.inf
    sign = -1 if problem.maximise else 1
    for state in states:
        rng.bit_generator.state = state
        partial = construction.start(problem, rng)
        while True:
            elements, scores = construction.candidates(problem, partial)
            if not elements:
                break
            costs = np.asarray(scores, dtype=np.float64)
            construction.add(
                problem, partial, elements[rcl.select(-costs if sign < 0 else costs, rng)]
            )
        solution = construction.finish(problem, partial)
        begin, end = 0, None
        while True:
            moves = islice(neighbourhood.moves(problem, solution), begin, end)
            for place, move in enumerate(moves, begin):
                if sign * neighbourhood.delta(problem, solution, move) < -1e-9:
                    neighbourhood.apply(problem, solution, move)
                    begin, end = place + 1, None
                    break
            else:
                if not begin:
                    break
                begin, end = 0, begin
        if (cost := sign * problem.cached_objective(solution)) < least:
            best, least = problem.copy(solution), cost
    return problem.objective(best)


def compare(problem, construction, neighbourhood, iterations):
    rcl = Alpha(0.5)
    grasp = Grasp(construction, rcl, Descent([neighbourhood]), stop=Iterations(iterations))
    states = list(Run(problem, grasp.stop).iterate(lambda run: run.rng.bit_generator.state))
    rounds = []
    for _ in range(ROUNDS):
        began = time.process_time()
        expected = by_hand(problem, construction, rcl, neighbourhood, states)
        middle = time.process_time()
        result = solve(problem, grasp)
        rounds.append((middle - began, time.process_time() - middle))
        assert (result.objective, result.iterations) == (expected, iterations)
    hand, engine = (statistics.median(times) / iterations for times in zip(*rounds, strict=True))
    return hand, engine, statistics.median(ours / theirs for theirs, ours in rounds)


def main():
    cases = {
        "ordering, 12 items, delta on a copy": (Ordering.random(12), Append(), Exchange(), 30),
        "ordering, 40 items, delta of two look-ups": (
            Ordering.random(40),
            Append(),
            Adjacent(),
            60,
        ),
        "ordering, 10 items, delta of two look-ups": (
            Ordering.random(10),
            Append(),
            Adjacent(),
            600,
        ),
        "knapsack, 60 items, own delta": (Knapsack.read(Path("60")), PlainPack(), Trade(), 100),
    }
    print("| Problem | By hand, µs an iteration | Engine | Ratio | Target |")
    print("|---|--:|--:|--:|--:|")
    for name, case in cases.items():
        hand, engine, ratio = compare(*case)
        print(f"| {name} | {hand * 1e6:,.0f} | {engine * 1e6:,.0f} | {ratio:.2f} | ≤ {TARGET} |")


if __name__ == "__main__":
    main()
