"""`violation`: every search walks through infeasible solutions, and only feasible ones count."""

import itertools

import attrs
import numpy as np
import pytest

from metaheur import Descent, Evaluations, Grasp, Iterations, MetaheurError, Search, Uniform, solve
from metaheur_baselines import AnnealingSearch, SimulatedAnnealing
from metaheur_search import Auto, IteratedLocalSearch, TabuSearch, VariableNeighbourhoodSearch
from support import marked as m

MOVES = [m.Shift(), m.Trade()]


class Climb(Search):
    """A user's own, and no attrs class."""

    def __init__(self, neighbourhood):
        self.neighbourhood = neighbourhood

    def improve(self, problem, plan, run):
        for _ in range(300):
            move = self.neighbourhood.sample(problem, plan, run.rng)
            if move is not None and self.neighbourhood.delta(problem, plan, move) <= 0:
                self.neighbourhood.apply(problem, plan, move)
        return plan


SEARCHES = {
    "descent": Descent(MOVES),
    "tabu": TabuSearch(MOVES, patience=30),
    "annealing": AnnealingSearch(MOVES, steps=60),
    "ils": IteratedLocalSearch(Descent(MOVES), MOVES, patience=10),
    "vns": VariableNeighbourhoodSearch(Descent(MOVES), MOVES, strength=(2, 5), patience=1),
    "own": Climb(m.Shift()),
}
ALGORITHMS = {name: Grasp(m.Assign(), Uniform(), search) for name, search in SEARCHES.items()}
ALGORITHMS |= {
    "auto": Auto(m.Assign(), MOVES),
    "annealing alone": SimulatedAnnealing(m.Assign(), MOVES, steps=300),
}

SLOW = "descent", "annealing", "own", "auto", "annealing alone"


@pytest.fixture(autouse=True)
def plain(monkeypatch):
    monkeypatch.setenv("METAHEUR_JIT", "0")


def brute_force(problem):
    """The least violation, and the least cost with that."""
    agents, jobs = problem.cost.shape
    chosen = np.array(list(itertools.product(range(agents), repeat=jobs)))
    taken = chosen[:, None, :] == np.arange(agents)[:, None]
    over = np.maximum(0, (taken * problem.use).sum(axis=2) - problem.capacity).sum(axis=1)
    return min(zip(over, (taken * problem.cost).sum(axis=(1, 2)), strict=True))


@pytest.mark.parametrize("name", ALGORITHMS)
def test_it_reaches_the_optimum_where_few_solutions_are_feasible(name):
    problem = m.Assignment.random(3, 8, seed=1, tightness=0.8)
    result = solve(problem, ALGORITHMS[name], stop=Iterations(40 if name in SLOW else 12))
    assert (problem.violation(result.solution), result.objective) == brute_force(problem)


@pytest.mark.parametrize("name", ["ils", "auto", "annealing alone"])
def test_a_run_without_a_feasible_solution_says_how_near_it_came(name):
    problem = m.Assignment.random(3, 7, tightness=0.3)
    with pytest.raises(MetaheurError, match=f"least violation was {brute_force(problem)[0]}$"):
        solve(problem, ALGORITHMS[name], stop=Iterations(10))


@pytest.mark.parametrize("seed", range(6))
def test_the_short_heats_of_auto_are_repaired_as_grasp_s_searches_are(seed):
    problem, stop = m.Assignment.random(4, 16, seed=seed, tightness=0.8), Evaluations(6000)
    auto, grasp = (solve(problem, ALGORITHMS[name], stop=stop) for name in ("auto", "descent"))
    assert auto.objective <= 1.03 * grasp.objective


def test_a_maximised_problem_and_the_default_deltas():
    @attrs.frozen(eq=False)
    class Profit(m.Assignment):
        maximise = True

        def objective(self, plan):
            return -m.Assignment.objective(self, plan)

    class Bare(m.Shift):
        delta, violation_delta = m.Neighbourhood.delta, m.Neighbourhood.violation_delta

    costs = m.Assignment.random(3, 7, seed=2)
    problem = Profit(costs.cost, costs.use, costs.capacity)
    grasp = Grasp(m.Assign(), Uniform(), TabuSearch([Bare()], patience=20), stop=Iterations(8))
    assert -solve(problem, grasp).objective == brute_force(costs)[1]
