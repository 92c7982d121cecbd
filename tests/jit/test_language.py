"""What a marked body may use, each line of it held against the same source as Python."""

import dataclasses
import functools
import math
from typing import NamedTuple

import attrs
import numpy as np
import pytest

from metaheur import (
    Bias,
    Cardinality,
    Construction,
    Greedy,
    Neighbourhood,
    Part,
    Problem,
    Reactive,
    Run,
    Uniform,
    construct,
    offers,
    sense,
    tolerance,
)
from metaheur.compiled import jit, kernel
from metaheur.engine.run import workings
from support import marked

STEPS = [1, -1, 2]
TABLE = np.array([3.0, 5.0, 7.0])


@pytest.fixture
def both(monkeypatch):
    """What `function(problem, *arguments(), run)` returns, and the generator's state after it."""

    def call(function, problem, arguments=tuple):
        outcomes = []
        for flag in "10":
            monkeypatch.setenv("METAHEUR_JIT", flag)
            run, given = Run(problem, seed=5), arguments()
            result = function(problem, *given, run)
            assert workings(run).remarks.compiled == (flag == "1")
            outcomes.append((result, given, run.rng.bit_generator.state))
        assert plain(outcomes[0]) == plain(outcomes[1])
        return outcomes[0][0]

    return call


def plain(value):
    if isinstance(value, Part):
        return type(value)
    if attrs.has(type(value)) or dataclasses.is_dataclass(value):
        return type(value), [plain(getattr(value, name)) for name in value.__match_args__]
    return list(map(plain, value)) if isinstance(value, tuple | list | np.ndarray) else value


class Limits(NamedTuple):
    low: int
    high: float


@attrs.frozen
class Graph:
    neighbours: tuple

    def degree(self, node):
        return len(self.neighbours[node])


@jit
@attrs.frozen(eq=False)
class Odd(Problem):
    weights: np.ndarray = np.arange(24, dtype=np.int32).reshape(4, 6)[::2, 1:]
    columns: np.ndarray = np.asfortranarray(np.arange(6, dtype=np.float32).reshape(2, 3))
    pair: tuple = (np.ones(2), 3)
    many: tuple = tuple(range(40))
    limits: Limits = Limits(2, 4.5)
    graph: Graph = Graph(tuple(np.arange(count) for count in range(20)))
    mode: str = "wide"
    absent: object = None
    notes: dict = attrs.Factory(lambda: {"never": "read"})
    maximise = True
    SCALE = 3

    def objective(self, solution):
        return 0.0

    @property
    def size(self):
        return self.weights.shape[1]

    @functools.cached_property
    def ranks(self):
        return np.array(sorted({4, 2, 9}))

    @staticmethod
    def twice(number, extra=0):
        return 2 * number + extra

    def plot(self, solution, axes):
        axes.draw({}, lambda: None)


@kernel
def cube(number):
    return number**3


def test_fields_helpers_and_constants(both):
    @jit
    def use(problem, run):
        total = problem.weights[1, 2] + problem.columns[1, 2] + problem.pair[0][1] + problem.pair[1]
        total += sum(each for each in problem.many if each % 2) + problem.limits.high
        for row in problem.graph.neighbours:
            total += len(row)
        total += min(abs(x) for x in STEPS) - max(x / 2 for x in STEPS)
        total += problem.graph.degree(-3) + problem.size + problem.ranks[1] + problem.SCALE
        total += problem.twice(4) + problem.twice(1, extra=2) + cube(3) + TABLE[1] + STEPS[2]
        total += (problem.mode == "wide") + 2 * (problem.mode in ("a", "b"))
        if problem.absent is not None:
            total += problem.absent.anything
        if not offers(problem, "tidy") and any(step < 0 for step in STEPS):
            total += marked.math.floor(2.5)
        return sense(problem) * total, tolerance(total), math.inf

    assert both(use, Odd())[0] == -696.5


def test_the_generator_gives_the_numbers_of_numpy(both):
    @jit
    def draw(problem, run):
        rng, total = run.rng, 0
        for size in (1, 2, 7, 1000, 2**31 + 5, 2**32, 2**32 + 1, 3 * 2**60):
            for _ in range(20):
                total ^= rng.integers(size) + rng.integers(-3, 4, endpoint=True)
        rows, items = np.arange(12).reshape(6, 2), [1, 2, 3, 4]
        rng.shuffle(rows)
        rng.shuffle(items)
        arrays = rng.permutation(9), rng.permutation(TABLE), rng.integers(5, size=3), rng.random(2)
        return total, rng.random(), rows, items, arrays, rng.choice(TABLE), rng.uniform(1.0, 2.0)

    both(draw, Odd())


@attrs.define
class Inner:
    values: np.ndarray
    total: float = 0


@dataclasses.dataclass
class Outer:
    inner: Inner
    marks: np.ndarray = dataclasses.field(default_factory=lambda: np.zeros(2))
    sum: int = 0
    open: bool = True


def test_solutions_are_built_changed_in_place_and_copied(both):
    @jit
    def change(problem, given, run):
        before = problem.copy(given)
        old = given.inner.values
        given.inner.values = np.append(old, 5)
        given.inner.total += 0.5 + old[0]
        given.marks += 1
        given.sum += 1.5
        given.open = False
        return given, before, Outer(Inner(values=old[::-1]), sum=2)

    given = []
    same, before, new = both(
        change, Odd(), lambda: given.append(Outer(Inner(np.arange(1, 4)))) or given[-1:]
    )
    assert same is given[0]
    assert (same.sum, same.inner.total, before.open, list(new.inner.values)) == (
        *(1.5, 1.5, True),
        [3, 2, 1],
    )


@jit
class Yielded(Neighbourhood):
    def moves(self, problem, bits):
        yield 0, 1
        for i in range(len(bits)):
            if bits[i]:
                yield i, bits[i]
            if i == 3:
                return

    def apply(self, problem, bits, move):
        bits[move[0]] += move[1]

    def touches(self, problem, bits, move):
        return (move[0],) if move[1] > 1 else (move[0], bits[0], 9)


@jit
class Fewer(Yielded):
    def moves(self, problem, bits):
        for place, move in enumerate(super().moves(problem, bits)):
            if place % 2:
                yield move


@jit
class Ranged(Neighbourhood):
    def moves(self, problem, bits):
        return range(1, len(bits), 2)

    def apply(self, problem, bits, move):
        bits[move] = 0


@jit
class Listed(Ranged):
    def moves(self, problem, bits):
        return [i for i in range(len(bits)) if bits[i]]


@jit
class Rows(Neighbourhood):
    def moves(self, problem, bits):
        return np.array([[0, 1], [2, 3]])

    def apply(self, problem, bits, move):
        i, j = move
        bits[i], bits[j] = bits[j], bits[i]


@jit
class Squares(Problem):
    def __init__(self, moves):
        self.moves = moves

    def objective(self, bits):
        return sum(place * bit**2 for place, bit in enumerate(bits))

    def feasible(self, bits):
        return bits[1] > 0


def test_every_form_of_moves_and_the_defaults_in_one_mixed_list(both):
    @jit
    def walk(problem, bits, run):
        seen = [0.0]
        for neighbourhood in problem.moves:
            for move in neighbourhood.moves(problem, bits):
                seen.append(neighbourhood.delta(problem, bits, move))
            drawn = neighbourhood.sample(problem, bits, run.rng)
            neighbourhood.apply(problem, bits, drawn)
        return seen

    problem = Squares([Yielded(), Fewer(), Ranged(), Listed(), Rows()])
    assert math.inf in both(walk, problem, lambda: [np.array([0, 2, 1, 3, 4], np.int32)])


def test_touches_may_be_of_several_sizes(both):
    @jit
    def touched(problem, part, bits, run):
        return [k for move in part.moves(problem, bits) for k in part.touches(problem, bits, move)]

    found = both(touched, Odd(), lambda: [Yielded(), np.array([7, 2], np.int8)])
    assert found == [0, 7, 9, 0, 1]


@jit
class Pairs(Construction):
    def start(self, problem, rng):
        return np.full(6, -1)

    def candidates(self, problem, taken):
        elements = [(i, v) for i in range(6) if taken[i] < 0 for v in range(3)]
        return elements, [(i * 7 + v * 5) % 11 for i, v in elements]

    def add(self, problem, taken, element):
        taken[element[0]] = element[1]


def test_the_shipped_rcls_choose_alike(both):
    @jit
    def build(problem, part, run):
        return [construct(problem, part, rcl, run)[3] for rcl in problem.moves for _ in range(9)]

    rcls = Greedy(), Uniform(), Cardinality(4), Bias(2), Reactive()
    assert len(set(both(build, Squares(rcls), lambda: [Pairs()]))) == 3


def test_products_of_integers_and_of_mixed_types(both):
    @jit
    def products(problem, bits, pair, run):
        row = problem.weights[1]
        inner = row @ bits, np.dot(row, row), bits @ (row / 2), (row / 2) @ (row / 4)
        return inner, problem.weights @ bits, pair @ problem.weights

    arguments = np.array([True, False, True, True, False]), np.array([2, -1])
    assert both(products, Odd(), lambda: arguments)[0][0] == 13 + 15 + 16
