"""Bugs in hand-written `anneal` and `tabu` tiers, on a dozen small graphs and queues."""

import functools
import itertools
import math

import attrs
import numpy as np

from metaheur import Construction, Neighbourhood, Problem
from metaheur import testing as kit
from support.planted.corpus import also_sound, breaks, sound


@attrs.frozen
class Cut(Problem):
    weights: list
    maximise = True

    @classmethod
    def random(cls, size, seed):
        upper = np.triu(np.random.default_rng(seed).integers(-9, 20, (size, size)), 1)
        return cls((upper + upper.T).tolist())

    def objective(self, side):
        pairs = itertools.combinations(range(len(side)), 2)
        return sum(self.weights[i][j] for i, j in pairs if side[i] != side[j])

    def copy(self, side):
        return list(side)


class Queue(Cut):
    """Each pair earns its weight times the distance between its two places."""

    def objective(self, place):
        pairs = itertools.combinations(range(len(place)), 2)
        return sum(self.weights[i][j] * abs(place[i] - place[j]) for i, j in pairs)


class Sides(Construction):
    def start(self, problem, rng):
        return []

    def candidates(self, problem, side):
        return ([0, 1], [0, 0]) if len(side) < len(problem.weights) else ([], [])

    def add(self, problem, side, element):
        side.append(element)


class Places(Sides):
    def candidates(self, problem, place):
        free = [one for one in range(len(problem.weights)) if one not in place]
        return free, [0] * len(free)


def on_a_dozen(problem, construction, least):
    def check(cls, seed=0, **options):
        problems = [problem.random(least + i % 6, 100 * seed + i) for i in range(12)]
        return kit.check_neighbourhood(cls(), construction, problems, seed=seed, **options)

    return check


CUTS, QUEUES = on_a_dozen(Cut, Sides(), 5), on_a_dozen(Queue, Places(), 3)


class Turn(Neighbourhood):
    def moves(self, problem, side):
        return range(len(side))

    def apply(self, problem, side, node):
        side[node] = 1 - side[node]

    def delta(self, problem, side, node):
        row = problem.weights[node]
        return sum(w if s == side[node] else -w for w, s in zip(row, side, strict=True))


@sound(CUTS)
class Anneals(Turn):
    def anneal(self, problem, side, temperature, steps, rng):
        total = 0
        for step, node in enumerate(self.proposed(len(side), steps, rng)):
            gain = self.delta(problem, side, node)
            if gain >= 0 or self.takes(-gain, self.heat(temperature, step), rng):
                self.apply(problem, side, node)
                total += gain
        return total

    def proposed(self, size, steps, rng):
        return rng.integers(size, size=steps).tolist()

    def heat(self, temperature, step):
        return temperature

    def takes(self, loss, temperature, rng):
        return rng.random() < math.exp(-loss / temperature)


@also_sound
class ProposesUnevenly(Anneals):
    def proposed(self, size, steps, rng):
        return (size * rng.random(steps) ** 2).astype(int).tolist()


@also_sound
class ProposesInTurn(Anneals):
    def proposed(self, size, steps, rng):
        first = int(rng.integers(size))
        return [(first + step) % size for step in range(steps)]


def scaled(name, factor):
    heat = {"heat": lambda self, temperature, step: factor * temperature}
    return breaks("metropolis")(type(name, (Anneals,), heat | {"__module__": __name__}))


HundredTimesTooHot = scaled("HundredTimesTooHot", 100)
ThreeTimesTooHot = scaled("ThreeTimesTooHot", 3)
HalfAgainTooHot = scaled("HalfAgainTooHot", 1.5)
FiveTimesTooCold = scaled("FiveTimesTooCold", 1 / 5)


@breaks("metropolis")
class CoolsWithinACall(Anneals):
    def heat(self, temperature, step):
        return temperature * 0.9**step


@breaks("metropolis")
class TakesByAThreshold(Anneals):
    def takes(self, loss, temperature, rng):
        return loss < temperature


@breaks("metropolis")
class UsesTheWrongLogarithm(Anneals):
    def takes(self, loss, temperature, rng):
        return loss < -temperature * math.log10(1 - rng.random())


class Walks:
    """A tabu tier from the plain methods, with a method for each thing that can go wrong."""

    def tabu(self, problem, solution, steps, tenure, run):
        walker, until = list(solution), {}
        step = last = gain = best = 0
        while step - last < steps and not run.done():
            step += 1
            options = [
                (delta, run.rng.random(), move)
                for move in self.moves(problem, walker)
                for delta in [self.delta(problem, walker, move)]
                if not self.held(until, step, problem, walker, move)
                or self.aspires(gain + delta, best)
            ]
            if not options:
                break
            delta, _, move = max(options)
            for mark in self.marks(problem, walker, move):
                until[mark] = self.release(step, int(run.rng.integers(*tenure, endpoint=True)))
            self.apply(problem, walker, move)
            if (gain := gain + delta) > best:
                solution[:], best, last = walker, gain, step
        return best

    def marks(self, problem, solution, move):
        return self.touches(problem, solution, move)

    def held(self, until, step, problem, solution, move):
        return any(until.get(mark, 0) >= step for mark in self.touches(problem, solution, move))

    def aspires(self, gain, best):
        return gain > best

    def release(self, step, tenure):
        return step + tenure


@sound(CUTS)
class Remembers(Walks, Turn):
    pass


@also_sound
class NeverAspires(Remembers):
    def aspires(self, gain, best):
        return False


@also_sound
class CountsTheStepItself(Remembers):
    def release(self, step, tenure):
        return step + tenure - 1


@breaks("tenure")
class RemembersNothing(Remembers):
    def marks(self, problem, solution, move):
        return ()


@breaks("tenure")
class ForgetsToAddTheStep(Remembers):
    def release(self, step, tenure):
        return tenure - 1


@breaks("tenure")
class RemembersForOneStep(Remembers):
    def release(self, step, tenure):
        return step + 1


@breaks("tenure")
class AspiresToAnEqualBest(Remembers):
    def aspires(self, gain, best):
        return gain >= best


class Exchange(Neighbourhood):
    def moves(self, problem, place):
        return _pairs(len(place))

    def apply(self, problem, place, move):
        i, j = move
        place[i], place[j] = place[j], place[i]

    def delta(self, problem, place, move):
        (i, j), weights = move, problem.weights
        return sum(
            (weights[i][k] - weights[j][k]) * (abs(place[j] - at) - abs(place[i] - at))
            for k, at in enumerate(place)
            if k not in move
        )


@functools.cache
def _pairs(size):
    return list(itertools.combinations(range(size), 2))


@sound(QUEUES)
class RemembersPairs(Walks, Exchange):
    pass


@also_sound
class RemembersAsTaillard(RemembersPairs):
    """A swap is tabu if it puts both back where they lately were, which `touches` cannot say."""

    def marks(self, problem, place, move):
        return [(item, place[item]) for item in move]

    def held(self, until, step, problem, place, move):
        i, j = move
        return min(until.get((i, place[j]), 0), until.get((j, place[i]), 0)) >= step


@breaks("tenure")
class MarksThePairReversed(RemembersPairs):
    def marks(self, problem, place, move):
        return [move[::-1]]


@sound(QUEUES)
class RemembersItems(RemembersPairs):
    tabu = Walks.tabu

    def touches(self, problem, place, move):
        return move


@breaks("tenure")
class RemembersNoItem(RemembersItems):
    def marks(self, problem, place, move):
        return ()
