"""No search depends on the objective's scale or type, or on rounding."""

import math
from decimal import Decimal

import attrs
import numpy as np
import pytest

from metaheur import (
    Construction,
    Descent,
    Grasp,
    Iterations,
    Neighbourhood,
    Problem,
    Reactive,
    solve,
)
from metaheur_baselines import AllocationSearch, AnnealingSearch, SimulatedAnnealing
from metaheur_search import (
    AdaptiveLargeNeighbourhoodSearch,
    Auto,
    IteratedLocalSearch,
    TabuSearch,
    VariableNeighbourhoodSearch,
)
from support import marked as m


def algorithms(construction, moves):
    searches = {
        "descent": Descent(moves),
        "best descent": Descent(moves, improvement="best"),
        "tabu": TabuSearch(moves, patience=8),
        "annealing": AnnealingSearch(moves, steps=20, levels=5),
        "ils": IteratedLocalSearch(Descent(moves), moves, patience=5, slack=0.02),
        "vns": VariableNeighbourhoodSearch(Descent(moves), moves, strength=(1, 3), patience=2),
        "alns": AdaptiveLargeNeighbourhoodSearch(construction, patience=5),
        "allocation": AllocationSearch(construction, allocations=5),
    }
    found = {name: Grasp(construction, Reactive(period=2), each) for name, each in searches.items()}
    alone = SimulatedAnnealing(construction, moves, steps=50)
    return found | {"annealing alone": alone, "auto": Auto(construction, moves)}


@pytest.fixture(autouse=True)
def plain(monkeypatch):
    monkeypatch.setenv("METAHEUR_JIT", "0")


@attrs.frozen(eq=False)
class Table(Problem):
    pairs: np.ndarray
    convert: object = float

    def objective(self, bits):
        return self.convert(np.array(bits) @ self.pairs @ np.array(bits))


class Bits(Construction):
    def start(self, problem, rng):
        return [None] * len(problem.pairs)

    def candidates(self, problem, bits):
        free = [(i, bit) for i in range(len(bits)) if bits[i] is None for bit in (0, 1)]
        return free, [bit * problem.pairs[i, i] for i, bit in free]

    def add(self, problem, bits, element):
        bits[element[0]] = element[1]

    def reopen(self, problem, bits):
        return list(bits)

    def placed(self, problem, bits):
        return [(i, bit) for i, bit in enumerate(bits) if bit is not None]

    def remove(self, problem, bits, elements):
        for i, _ in elements:
            bits[i] = None


class Flip(Neighbourhood):
    def moves(self, problem, bits):
        return range(len(bits))

    def apply(self, problem, bits, i):
        bits[i] = 1 - bits[i]


ALL = algorithms(Bits(), [Flip()])
WALKS = [name for name in ALL if name not in ("alns", "allocation")]


def trace(problem, algorithm, seed=0):
    result = solve(problem, algorithm, stop=Iterations(4), seed=seed)
    return result.to_json()["solution"], result.evaluations


@pytest.mark.parametrize("name", ALL)
def test_scaling_by_a_power_of_two_changes_nothing(name):
    for seed in range(4):
        rng = np.random.default_rng(seed)
        pairs, scale = rng.normal(size=(10, 10)), 2.0 ** rng.choice([-61, -40, -7, 23, 50])
        assert trace(Table(pairs * scale), ALL[name], seed) == trace(Table(pairs), ALL[name], seed)


def test_scaling_changes_nothing_under_a_penalty():
    class Blind(m.Assign):
        def candidates(self, problem, plan):
            agents, _ = super().candidates(problem, plan)
            return agents, np.zeros(len(agents))

    problem = m.Assignment.random(3, 10, tightness=0.95)
    grasp = Grasp(Blind(), search=TabuSearch([m.Shift()], patience=20))
    tiny = m.Assignment(problem.cost * 2.0**-45, problem.use * 2**20, problem.capacity * 2**20)
    (one, count), (other, same) = trace(tiny, grasp), trace(problem, grasp)
    assert (one["agent"], count) == (other["agent"], same)


@pytest.mark.parametrize("name", ALL)
def test_the_type_of_the_objective_changes_nothing(name):
    pairs = np.random.default_rng(1).integers(-2, 3, size=(8, 8))
    kinds = float, np.uint8, np.int8, np.float32, lambda value: Decimal(int(value))
    tables = [Table(pairs, lambda value, kind=kind: kind(value + 60)) for kind in kinds]
    assert len({str(trace(table, ALL[name])) for table in tables}) == 1


@pytest.mark.parametrize("name", ["tabu", "annealing", "ils", "vns", "annealing alone", "auto"])
def test_a_search_leaves_an_infinite_start(name):
    class Zeros(Bits):
        def finish(self, problem, bits):
            return [0] * len(bits)

    rents = np.diag([7, 3, 9, 2, 8, 6]) + 100 * np.eye(6)
    problem = Table(rents, lambda value: value if value > 200 else math.inf)
    result = solve(problem, algorithms(Zeros(), [Flip()])[name], stop=Iterations(20))
    assert result.objective == 205


@pytest.mark.parametrize("name", WALKS)
def test_rounding_never_keeps_a_search_going(name):
    """Each move claims a speck too much, and the cache keeps every speck."""

    class Drifting(Table):
        def cached_objective(self, bits):
            return self.objective(bits) - 1e-9 * len(moved)

    class Hopeful(Flip):
        def delta(self, problem, bits, i):
            return (1 - 2 * bits[i]) * problem.pairs[i, i] - 1e-9

        def apply(self, problem, bits, i):
            moved.append(i)
            assert len(moved) < 500_000
            super().apply(problem, bits, i)

    moved = []
    problem = Drifting(np.diag([0.0, 0.0, 3.0, -2.0]))
    assert solve(problem, algorithms(Bits(), [Hopeful()])[name], stop=Iterations(2)).objective == -2
