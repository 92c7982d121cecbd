"""Kernels check no bounds, so a start must be checked before one sees it."""

import contextlib
import copy
import random

import attrs
import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from metaheur import (
    Construction,
    Grasp,
    InputError,
    Iterations,
    Problem,
    Result,
    Seconds,
    load_algorithm,
    offers,
    read_problem,
    solve,
)
from metaheur.config import registry
from metaheur.solving import Job
from metaheur_maxcut import MaxCut
from metaheur_tsp import TSP

ONCE = Iterations(1)
BRIEFLY = ONCE | Seconds(0.02)
SHIPPED = [
    name
    for name in registry.entries("problems")
    if offers(registry.load("problems", name), "small_instances")
]
JUNK = [0, -1, 2**31 - 1, 10**12, 0.5, float("nan"), "a", None, True, [], [[1, 2]], {}]


def damaged(value, rng):
    """A copy of JSON data or of a solution, wrong in one place at any depth."""
    if isinstance(value, np.ndarray) and value.size and rng.random() < 0.6:
        value = value.copy()
        value.flat[rng.randrange(value.size)] = rng.choice([100, 2**31 - 1][: value.itemsize])
        return value
    if isinstance(value, np.ndarray) and value.ndim:
        return rng.choice([value[:-1], np.concatenate([value] * 9), value + 0.5, value[None]])
    if isinstance(value, list) and value and rng.random() < 0.9:
        at = rng.randrange(len(value))
        middle = rng.choice([[], [value[at - 1]], [value[at]] * 2, [damaged(value[at], rng)]])
        return value[:at] + middle + value[at + 1 :]
    if isinstance(value, dict) and value and rng.random() < 0.9:
        key = rng.choice(list(value))
        return value | {key: damaged(value[key], rng)}
    if attrs.has(type(value)) or hasattr(value, "__dict__"):
        names = [f.name for f in attrs.fields(type(value))] if attrs.has(type(value)) else []
        value, name = copy.copy(value), rng.choice(names or list(vars(value)))
        object.__setattr__(value, name, damaged(getattr(value, name), rng))
        return value
    return rng.choice(JUNK)


@pytest.mark.parametrize("name", SHIPPED)
def test_no_start_however_wrong_crashes_the_process_or_falsifies_a_result(name):
    cls, outcomes = registry.load("problems", name), set()
    algorithm = load_algorithm(cls)

    @settings(
        max_examples=8,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(cls.small_instances(), cls.small_instances(), st.integers(0, 2**32))
    def check(problem, other, seed):
        rng, starts = random.Random(seed), [*JUNK, object(), np.zeros((2, 2)), list(range(10**4))]
        for source in (problem, other):
            job = Job(source, algorithm, stop=BRIEFLY)
            with contextlib.suppress(Exception):  # An instance may have no feasible solution.
                result = job.execute()
                encoded = result.to_json()["solution"]
                forms = [result.solution, encoded]
                forms += encoded.values() if isinstance(encoded, dict) else []
                starts += [result, *forms, *(damaged(f, rng) for f in forms for _ in range(4))]
        for start in starts:
            try:
                job = Job(problem, algorithm, stop=BRIEFLY, start=start)
            except InputError as error:
                assert "warm start" in str(error)
                outcomes.add("refused")
            else:
                if start is not None and rng.random() < 0.3:
                    result = job.execute()
                    again = problem.decode(result.to_json()["solution"])
                    assert problem.feasible(again)
                    assert problem.objective(again) == pytest.approx(result.objective)
                    outcomes.add("solved")

    check()
    assert outcomes == {"refused", "solved"}


def ring(size):
    return MaxCut(size, [(node, (node + 1) % size) for node in range(size)])


def test_a_solution_of_another_instance_is_refused_or_valued_anew():
    with pytest.raises(InputError, match=r"shape \(12,\), not \(5,\)"):
        solve(ring(5), start=ring(12).cut([0, 1] * 6))
    star = MaxCut(4, [(0, 1), (0, 2), (0, 3)])
    job = Job(star, "default", start=ring(4).cut([0, 1, 0, 1]))
    assert star.cached_objective(job.run.start) == 2


@pytest.mark.parametrize(
    "start", [[0, 2, 1, 3], (1, 3, 2, 4), np.array([0, 2, 1, 3]), {"tour": [1, 3, 2, 4]}], ids=str
)
def test_a_tour_in_any_plain_form(start):
    problem = TSP([(0, 0), (3, 4), (3, 0), (0, 4)])
    result = solve(problem, "grasp", start=start, stop=ONCE)
    assert result.history[0][1:] == (0, 14)


def test_a_stored_result_is_a_start_without_being_decoded_first(tmp_path):
    first = solve(read_problem("tnllp", "n7"), "g1", stop=ONCE)
    first.write(tmp_path / "first.json")
    stored = Result.read(tmp_path / "first.json")
    again = solve(read_problem("tnllp", "n7"), "g1", stop=ONCE, start=stored)
    assert again.history[0][1:] == (0, first.objective)


@attrs.define
class Choice:
    items: np.ndarray
    count: int


@attrs.frozen(eq=False)
class Choose(Problem):
    """It has neither `decode` nor `feasible`, and its objective reads a part of a solution only."""

    prices: np.ndarray
    size: int

    def objective(self, choice):
        return self.prices[choice.items[: choice.count]].sum()


class Shuffle(Construction):
    def start(self, problem, rng):
        return Choice(rng.permutation(len(problem.prices)), problem.size)

    def candidates(self, problem, choice):
        return [], []

    def add(self, problem, choice, element):
        raise AssertionError


@pytest.mark.parametrize(
    ("start", "message"),
    [
        (Choice(np.arange(4), 2), r"its items has the shape \(4,\), not \(5,\)"),
        (Choice(np.array([0, 1, 2, 3, 99]), 2), "its items holds an index outside 0 to 4"),
        (Choice(np.arange(5), 99), "its count is 99, not a count from 0 to 5"),
        (Choice([0, 1, 2, 3, 4], 2), "its items is not an array"),
        ({"items": [0.5, 1, 2, 3, 4], "count": 2}, "values that are not int"),
    ],
)
def test_a_problem_that_checks_nothing_itself_is_guarded_too(start, message):
    problem, grasp = Choose(np.array([1, 2, 4, 8, 16]), 2), Grasp(Shuffle(), stop=ONCE)
    with pytest.raises(InputError, match=message):
        solve(problem, grasp, start=start)
    assert solve(problem, grasp, start={"items": [1, 0, 2, 3, 4], "count": 2}).objective == 3
