"""Bugs in the plain methods of every kind of part, on a knapsack."""

import functools
import itertools
import math
import random
import threading

import attrs
import numpy as np

from metaheur import Alpha, Descent, Greedy, Iterations, Neighbourhood, Problem, Rule, Search
from metaheur import testing as kit
from support.knapsack import Bag, Flip, Fractional, Knapsack, Pack
from support.planted.corpus import breaks, sound

NEAR = {"neighbourhoods": [Flip()]}

sound(lambda cls, **o: kit.check_neighbourhood(cls(), Pack(), Knapsack, **o))(Flip)
sound(lambda cls, **o: kit.check_construction(cls(), Knapsack, **o))(Pack)
sound(lambda cls, **o: kit.check_problem(Pack(), cls, **NEAR, **o))(Knapsack)
sound(lambda cls, **o: kit.check_bound(cls(), Pack(), Knapsack, **NEAR, **o))(Fractional)
sound(lambda cls, **o: kit.check_rcl(cls(), **o))(Alpha)
sound(lambda cls, **o: kit.check_rcl(cls(), **o))(Greedy)
sound(lambda cls, **o: kit.check_termination(cls(5), **o))(Iterations)


@sound(lambda cls, **o: kit.check_search(cls(), Pack(), Knapsack, **o))
class Descends(Search):
    def improve(self, problem, bag, run):
        return Descent([Flip()]).improve(problem, bag, run)


@breaks("in-place")
class ReturnsANewBag(Flip):
    def apply(self, problem, bag, item):
        problem.flip(bag := problem.copy(bag), item)
        return bag


@breaks("delta")
class WrongSignOnRemoval(Flip):
    def delta(self, problem, bag, item):
        return problem.values[item] if bag.taken[item] else problem.gain(bag, item)


@breaks("delta")
class WrongForTheFifthItemOnly(Flip):
    def delta(self, problem, bag, item):
        return problem.gain(bag, item) + (item == 4)


@breaks("delta")
class ForbidsAnExactFit(Flip):
    def delta(self, problem, bag, item):
        exact = not bag.taken[item] and bag.totals[1] + problem.weights[item] == problem.capacity
        return -math.inf if exact and problem.values[item] else problem.gain(bag, item)


@breaks("delta")
class LeavesTheWeightStale(Flip):
    """Every delta is right until a move has been made."""

    def apply(self, problem, bag, item):
        weight = bag.totals[1]
        problem.flip(bag, item)
        bag.totals[1] = max(weight, bag.totals[1])


@breaks("delta")
class NotANumber(Flip):
    def delta(self, problem, bag, item):
        return problem.gain(bag, item) or math.nan


@breaks("feasible-move")
class IgnoresTheCapacity(Flip):
    def delta(self, problem, bag, item):
        return -problem.values[item] if bag.taken[item] else problem.values[item]


@breaks("cached-objective")
class LeavesTheValueStale(Flip):
    def apply(self, problem, bag, item):
        value = bag.totals[0]
        problem.flip(bag, item)
        bag.totals[0] = value


@breaks("read-only")
class DeltaForgetsToUndo(Flip):
    def delta(self, problem, bag, item):
        gain = problem.gain(bag, item)
        if bag.taken[item]:
            problem.flip(bag, item)
        return gain


@breaks("read-only")
class MovesDropsAnItem(Flip):
    def moves(self, problem, bag):
        Pack().remove(problem, bag, problem.encode(bag)[:1])
        return super().moves(problem, bag)


@breaks("read-only")
class SampleMakesItsMove(Flip):
    def sample(self, problem, bag, rng):
        if (item := super().sample(problem, bag, rng)) is not None:
            problem.flip(bag, item)
        return item


@breaks("problem-unchanged")
class SortsTheProblem(Flip):
    def moves(self, problem, bag):
        problem.weights.sort()
        return super().moves(problem, bag)


@breaks("moves")
class ListsAtRandom(Flip):
    def moves(self, problem, bag):
        return [item for item in range(len(bag.taken)) if random.random() < 0.5]

    sample = Neighbourhood.sample


@breaks("sample-listed")
class SamplesOneTooFar(Flip):
    def sample(self, problem, bag, rng):
        return int(rng.integers(len(bag.taken) + 1))


@breaks("sample-reaches")
class NeverSamplesTheLast(Flip):
    def sample(self, problem, bag, rng):
        return int(rng.integers(max(1, len(bag.taken) - 1))) if bag.taken else None


@breaks("seeded")
class SamplesFromTheGlobalGenerator(Flip):
    def sample(self, problem, bag, rng):
        return random.randrange(len(bag.taken)) if bag.taken else None


@breaks("no-error")
class CannotSampleFromNothing(Flip):
    def sample(self, problem, bag, rng):
        return int(rng.integers(len(bag.taken)))


@breaks("touches")
class TouchesAList(Flip):
    def touches(self, problem, bag, item):
        return [[item]]


@breaks("deltas")
class DeltasInAnotherOrder(Flip):
    def deltas(self, problem, bag):
        return tuple(array[::-1] for array in super().deltas(problem, bag))


@breaks("deltas")
class DeltasLoseTheirSign(Flip):
    def deltas(self, problem, bag):
        items, deltas = super().deltas(problem, bag)
        return items, np.where(np.isfinite(deltas), np.abs(deltas), deltas)


@breaks("sweep")
class SweepReturnsACost(Flip):
    def sweep(self, problem, bag, run):
        return -super().sweep(problem, bag, run)


@breaks("sweep")
class SweepTakesEqualMovesForEver(Flip):
    def sweep(self, problem, bag, run):
        while 0 in problem.values and bag.totals[1] == 0 and not run.done():
            pass
        return super().sweep(problem, bag, run)


@breaks("local-optimum")
class SweepSkipsTheFirstItem(Flip):
    def sweep(self, problem, bag, run):
        before = bag.totals[0]
        for item in range(1, len(bag.taken)):
            if problem.gain(bag, item) > 0:
                problem.flip(bag, item)
        return bag.totals[0] - before


@breaks("anneal")
class AnnealIgnoresTheTemperature(Flip):
    def anneal(self, problem, bag, temperature, steps, rng):
        return super().anneal(problem, bag, 100.0, steps, rng)


@breaks("anneal")
class AnnealNeverClimbs(Flip):
    def anneal(self, problem, bag, temperature, steps, rng):
        return super().anneal(problem, bag, 0.0, steps, rng)


@breaks("tabu")
class TabuEndsPastItsBest(Flip):
    def tabu(self, problem, bag, steps, tenure, run):
        before = bag.totals[0]
        super().tabu(problem, bag, steps, tenure, run)
        Pack().remove(problem, bag, problem.encode(bag)[:1])
        return bag.totals[0] - before


@breaks("pickles")
@attrs.frozen
class HoldsALock(Flip):
    lock: object = attrs.field(factory=threading.Lock)


@breaks("stateless")
@attrs.frozen
class RemembersItsMoves(Flip):
    made: list = attrs.field(factory=list)

    def apply(self, problem, bag, item):
        self.made.append(item)
        problem.flip(bag, item)


@breaks("scores")
class ScoresAllItems(Pack):
    def candidates(self, problem, bag):
        return super().candidates(problem, bag)[0], problem.values


@breaks("construction-ends")
class NeverAddsAWorthlessItem(Pack):
    def add(self, problem, bag, item):
        if problem.values[item]:
            problem.flip(bag, item)


@breaks("construction-feasible")
class OverfillsByOne(Pack):
    def candidates(self, problem, bag):
        room = problem.capacity + 1 - bag.totals[1]
        items = [i for i, taken in enumerate(bag.taken) if not taken and problem.weights[i] <= room]
        return items, [0] * len(items)


@breaks("fresh-start")
class ReusesItsBag(Pack):
    def start(self, problem, rng):
        bag = _bag_of_size(len(problem.values))
        bag.taken[:], bag.totals[:] = problem.empty().taken, [0, 0]
        return bag


@functools.cache
def _bag_of_size(size):
    return Bag([], [])


@breaks("seeded")
class StartsFromAnUnseededItem(Pack):
    def start(self, problem, rng):
        bag = problem.empty()
        if items := self.candidates(problem, bag)[0]:
            problem.flip(bag, random.choice(items))
        return bag


@breaks("fill")
class FillIgnoresTheScores(Pack):
    def fill(self, problem, bag, rule, run):
        super().fill(problem, bag, Rule(), run)


@breaks("fill")
class FillIsAlwaysGreedy(Pack):
    def fill(self, problem, bag, rule, run):
        super().fill(problem, bag, Rule(size=1), run)


@breaks("reopen")
class ReopensWithoutACopy(Pack):
    def reopen(self, problem, bag):
        return bag


@breaks("remove")
class RemovesOnlyTheFirst(Pack):
    def remove(self, problem, bag, items):
        problem.flip(bag, items[0])


@breaks("related")
class RelatesAnItemTwice(Pack):
    def related(self, problem, bag, rng):
        return rng.choice(self.placed(problem, bag), 2)


@breaks("objective")
class Noisy(Knapsack):
    def objective(self, bag):
        return super().objective(bag) + random.random()

    cached_objective = Problem.cached_objective


@breaks("copy")
class CopySharesTheItems(Knapsack):
    def copy(self, bag):
        return Bag(bag.taken, list(bag.totals))


@breaks("copy")
class CopySharesTheCache(Knapsack):
    def copy(self, bag):
        return Bag(list(bag.taken), bag.totals)


@breaks("round-trip")
class DecodeSkipsItemZero(Knapsack):
    def decode(self, data):
        return super().decode(filter(None, data))


@breaks("round-trip")
class EncodesNumpyIntegers(Knapsack):
    def encode(self, bag):
        return list(np.flatnonzero(bag.taken))


@breaks("tidy")
class TidiesTooMuch(Knapsack):
    def tidy(self, bag):
        Pack().remove(self, bag, [item for item in self.encode(bag) if self.values[item] <= 1])


@breaks("bound")
class BoundOfTheBestThree(Knapsack):
    def bound(self):
        return sum(sorted(self.values)[-3:])


@breaks("distance")
class SignedDistance(Knapsack):
    def distance_between(self, one, other):
        return sum(one.taken) - sum(other.taken)


@breaks("towards")
class TowardsGoesAnywhere(Knapsack):
    def towards(self, guide):
        return Flip()


@breaks("bound")
class DropsTheFraction(Fractional):
    def steps(self, problem, run):
        items = sorted(
            zip(problem.values, problem.weights, strict=True), key=lambda i: -i[0] / i[1]
        )
        loads = itertools.accumulate(weight for _, weight in items)
        yield sum(v for (v, _), load in zip(items, loads, strict=True) if load <= problem.capacity)


@breaks("no-worse")
class EndsOnAKick(Descends):
    def improve(self, problem, bag, run):
        bag = super().improve(problem, bag, run)
        Pack().remove(problem, bag, problem.encode(bag)[:1])
        return bag


@breaks("valid-index")
class ReturnsTheCost(Greedy):
    def select(self, costs, rng):
        return int(costs.min())


@breaks("valid-index")
class SortsTheCosts(Greedy):
    def select(self, costs, rng):
        costs.sort()
        return 0


@breaks("no-error")
class EmptyOnTies(Alpha):
    def select(self, costs, rng):
        return rng.choice(np.flatnonzero(costs < costs.min() + self.alpha * np.ptp(costs)))


@breaks("rule")
class StatesAnotherRule(Alpha):
    def rule(self):
        return Rule(size=2)


@breaks("done")
class ForgetsToReturn(Iterations):
    def done(self, progress):
        super().done(progress)


@breaks("spent")
class SpendsMoreThanAll(Iterations):
    def spent(self, progress):
        return progress.iteration / self.count


@breaks("stateless")
@attrs.frozen
class CountsItsCalls(Iterations):
    _calls: list = attrs.field(factory=list, init=False)

    def done(self, progress):
        self._calls.append(progress.iteration)
        return len(self._calls) > 1e6
