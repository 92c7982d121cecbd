"""Odd but sound parts, none of which the kit may blame."""

import functools
import itertools
import math

import attrs
import numpy as np
import pytest
from hypothesis import strategies as st

import metaheur
from metaheur import Construction, Descent, Grasp, Neighbourhood, Problem
from metaheur import testing as kit
from support.knapsack import Flip, Fractional, Knapsack, Pack
from support.marked import Late


def check_all(neighbourhood, construction, problems, examples=25):
    tally = kit.check_neighbourhood(neighbourhood, construction, problems, examples=examples)
    tally |= kit.check_construction(construction, problems, examples=examples)
    near = [neighbourhood]
    return tally | kit.check_problem(construction, problems, neighbourhoods=near, examples=examples)


def test_the_parts_that_the_bugs_are_planted_in_meet_every_law_of_theirs():
    tally = check_all(Flip(), Pack(), Knapsack, examples=50)
    tally |= kit.check_bound(Fractional(), Pack(), Knapsack, neighbourhoods=[Flip()])
    tally |= kit.check_search(Descent([Flip()]), Pack(), Knapsack, examples=20)
    tally |= kit.check_algorithm(Grasp(Pack(), bound=Fractional()), Pack(), Knapsack, examples=20)
    alone = {"valid-index", "rule", "done", "spent", "violation", "violation-delta"}
    alone |= {"compiled", "ruin", "repair", "acceptance"}
    assert set(tally) == set(kit.violation.LAWS) - alone


def test_fractions_beside_costs_of_1e12():
    values = st.lists(st.floats(0, 1) | st.floats(1e12, 2e12), max_size=7)
    problems = values.map(lambda v: Knapsack(v, [1] * len(v), len(v) // 2 + 1))
    assert check_all(Flip(), Pack(), problems, examples=40)["delta"]


def test_a_neighbourhood_that_is_always_empty():
    class Nothing(Neighbourhood):
        def moves(self, problem, bag):
            return iter(())

        def apply(self, problem, bag, move):
            raise AssertionError

    assert "delta" not in kit.check_neighbourhood(Nothing(), Pack(), Knapsack, examples=20)


def test_an_apply_that_refuses_what_its_delta_forbids():
    class Strict(Flip):
        def apply(self, problem, bag, item):
            assert problem.gain(bag, item) > -math.inf
            problem.flip(bag, item)

    assert kit.check_neighbourhood(Strict(), Pack(), Knapsack, examples=40)["delta"]


def test_a_sampler_that_is_far_from_uniform():
    class Skewed(Flip):
        def sample(self, problem, bag, rng):
            return int(len(bag.taken) * rng.random() ** 4) if bag.taken else None

    assert kit.check_neighbourhood(Skewed(), Pack(), Knapsack, examples=40)["sample-reaches"]


class Signs(Problem):
    """Choose a sign for each number. Huge terms may cancel, and leave their rounding behind."""

    def __init__(self, numbers, dtype=np.float64):
        self.numbers = np.array(numbers, dtype)
        self.total = None
        self._memo = {}

    @functools.cached_property
    def scratch(self):
        return np.zeros(len(self.numbers), self.numbers.dtype)

    def objective(self, solution):
        self.total = self._memo[len(self._memo)] = float(self.numbers.sum())
        return np.multiply(self.numbers, self.signs(solution), out=self.scratch).sum()

    def make(self, signs):
        return np.array(signs, np.int8)

    def signs(self, solution):
        return solution


class Bare:
    __slots__ = ("cache", "scratch", "signs")


@attrs.define
class Record:
    signs: np.ndarray
    scratch: list
    cache: float | None = None


class SignsInAnObject(Signs):
    def make(self, signs):
        made = Bare()
        made.signs, made.scratch = super().make(signs), []
        return made

    def signs(self, solution):
        solution.cache = len(solution.scratch)
        solution.scratch.append(0)
        return solution.signs


class SignsInARecord(SignsInAnObject):
    def make(self, signs):
        return Record(np.array(signs, np.int8), [])


class SignsInADict(Signs):
    def make(self, signs):
        return {"signs": super().make(signs), "reads": 0}

    def signs(self, solution):
        solution["reads"] += 1
        return solution["signs"]


class Choose(Construction):
    def start(self, problem, rng):
        return [], rng

    def candidates(self, problem, partial):
        if len(partial[0]) == len(problem.numbers):
            return np.empty(0), None
        return np.array([1, -1]), [partial[1].random(), math.inf]

    def add(self, problem, partial, sign):
        partial[0].append(sign)

    def finish(self, problem, partial):
        return problem.make(partial[0])


class Pair:
    """A move with no `__eq__`."""

    def __init__(self, *items):
        self.items = items

    def __iter__(self):
        return iter(self.items)


@attrs.frozen
class NegateTwo(Neighbourhood):
    form: object

    def moves(self, problem, solution):
        return map(self.form, itertools.combinations(range(len(problem.numbers)), 2))

    def sample(self, problem, solution, rng):
        size = len(problem.numbers)
        return self.form(np.sort(rng.choice(size, 2, replace=False))) if size > 1 else None

    def apply(self, problem, solution, move):
        problem.signs(solution)[list(move)] *= -1

    def delta(self, problem, solution, move):
        return sum(-2 * problem.signs(solution)[i] * problem.numbers[i] for i in move)


@pytest.mark.parametrize(
    ("problem", "form"),
    [
        (Signs, np.array),
        (functools.partial(Signs, dtype=np.float32), list),
        (SignsInAnObject, lambda pair: Pair(*pair)),
        (SignsInARecord, tuple),
        (SignsInADict, frozenset),
    ],
    ids=["array", "float32", "object", "attrs", "dict"],
)
def test_any_type_of_solution_and_move_with_caches_and_cancellation(problem, form):
    numbers = st.lists(st.sampled_from([0.0, 0.1, 0.7, 1e12 + 0.3, 1e12, -1e12]), max_size=5)
    tally = check_all(NegateTwo(form), Choose(), numbers.map(problem))
    assert tally["delta"] and tally["sample-reaches"]


@pytest.mark.parametrize(
    "rcl",
    [
        metaheur.Alpha(0),
        metaheur.Alpha(0.5),
        metaheur.Alpha(1),
        metaheur.Bias(3),
        metaheur.Cardinality(2),
        metaheur.Greedy(),
        metaheur.Reactive(),
    ],
    ids=repr,
)
def test_the_shipped_rcls_on_infinite_costs(rcl):
    assert kit.check_rcl(rcl, infinite=True, examples=30, compiled=False)["valid-index"]


def test_combined_terminations():
    stop = (metaheur.Seconds(3) & metaheur.Iterations(50)) | metaheur.Target(0) | metaheur.Gap(0.1)
    assert kit.check_termination(stop)["spent"]


def test_a_search_may_sample_a_neighbourhood_that_cannot_list_its_moves():
    class Drawn(Neighbourhood):
        sample, delta, apply = Flip.sample, Flip.delta, Flip.apply

        def moves(self, problem, bag):
            raise NotImplementedError

    assert kit.check_search(Late(Drawn(), steps=20), Pack(), Knapsack, examples=5)["no-worse"]
