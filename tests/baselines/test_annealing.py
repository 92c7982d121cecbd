import math

import attrs
import numpy as np
import pytest

from metaheur import (
    ConfigError,
    Construction,
    Grasp,
    Iterations,
    MetaheurError,
    Neighbourhood,
    NoImprovement,
    Problem,
    Run,
    Seconds,
    solve,
)
from metaheur.clock import CLOCK
from metaheur_baselines import AnnealingSearch, SimulatedAnnealing
from metaheur_baselines.metropolis import advance, begin
from metaheur_baselines.temperatures import temperature_for
from support.toys import Append, Exchange, MaxOrdering, Ordering


class Ladder(Problem):
    """A solution is [rung]; each rung up costs 10 more."""

    def objective(self, solution):
        return 10.0 * solution[0]


@attrs.frozen
class OnRung(Construction):
    def start(self, problem, rng):
        return [3]

    def candidates(self, problem, partial):
        return [], []

    def add(self, problem, partial, element):
        raise AssertionError


@attrs.frozen
class Climb(Neighbourhood):
    def moves(self, problem, solution):
        return (-1, 1)

    def apply(self, problem, solution, move):
        solution[0] += move

    def delta(self, problem, solution, move):
        return 10.0 * move if solution[0] + move >= 0 else math.inf


def temperatures(stop, **options):
    """What a compiled tier is asked for, after the first walk downhill."""
    asked = []

    class Compiled(Climb):
        def anneal(self, problem, solution, temperature, steps, rng):
            asked.append(temperature)
            return 0.0

    annealing = SimulatedAnnealing(OnRung(), [Compiled()], steps=1, hot=0.5, cold=0.01, **options)
    solve(Ladder(), annealing, stop=stop)
    return asked[1:]


@pytest.fixture
def ticking(monkeypatch):
    """A clock that moves a millisecond each time it is read."""
    ticks = iter(range(10**9))
    monkeypatch.setattr(CLOCK, "source", lambda: next(ticks) / 1000)


@pytest.mark.parametrize("kind", [Ordering, MaxOrdering])
def test_both_forms_reach_the_optimum_in_both_senses(kind):
    problem = kind.random(7, seed=3)
    alone = SimulatedAnnealing(Append(), [Exchange()], steps=80, hot=0.4, coolings=4)
    nested = Grasp(Append(), search=AnnealingSearch([Exchange()], steps=40), stop=Iterations(15))
    assert solve(problem, alone).objective == solve(problem, nested).objective == problem.optimum()


def test_the_walk_has_the_boltzmann_distribution():
    problem, solution = Ladder(), [0]
    run = Run(problem, seed=1)
    walk = begin(problem, solution, run)
    rungs = []
    for _ in range(8000):
        advance(problem, walk, Climb(), 10 / math.log(2), 5, run)
        rungs.append(solution[0])
    assert np.bincount(rungs)[:3] / 8000 == pytest.approx([1 / 2, 1 / 4, 1 / 8], abs=0.03)


def test_a_temperature_accepts_the_share_asked_for():
    rises = np.array([1e-3, 2, 50, 1e9])
    for share in (0.001, 0.3, 0.9):
        accepted = np.exp(-rises / temperature_for(share, rises)).mean()
        assert accepted == pytest.approx(share, rel=0.01)


@pytest.mark.parametrize("stop", [Iterations(200), Seconds(5)])
def test_cooling_spans_the_budget(stop, ticking):
    asked = temperatures(stop)
    assert asked == sorted(asked, reverse=True)
    assert asked[0] == pytest.approx(10 / math.log(2), rel=0.2)
    assert asked[-1] == pytest.approx(10 / math.log(100), rel=0.02)


def test_it_reheats_for_each_cooling_and_without_a_budget():
    assert (np.diff(temperatures(Iterations(60), coolings=3)) > 0).sum() == 2
    assert (np.diff(temperatures(NoImprovement(350))) > 0).sum() == 3


def test_the_unit_of_cost_does_not_matter():
    problem = Ordering.random(12)
    scaled = Ordering((np.array(problem.weights) * 2**20).tolist())
    annealing = SimulatedAnnealing(Append(), [Exchange()], steps=20, stop=Iterations(20))
    one, other = solve(problem, annealing), solve(scaled, annealing)
    assert [row[2] * 2**20 for row in one.history] == [row[2] for row in other.history]


def test_slow_moves_do_not_overshoot_a_time_limit(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(CLOCK, "source", lambda: now[0])

    class Slow(Climb):
        def delta(self, problem, solution, move):
            now[0] += 0.1
            return super().delta(problem, solution, move)

    assert solve(Ladder(), SimulatedAnnealing(OnRung(), [Slow()]), stop=Seconds(3)).seconds < 3.2


def test_a_hot_search_returns_its_best_point_and_not_its_last():
    problem = Ladder()
    search = AnnealingSearch([Climb()], hot=0.99, cold=0.99, steps=200)
    assert search.improve(problem, [0], Run(problem)) == [0]


def test_a_warm_start_is_left_as_it_was():
    problem, start = Ordering.random(6), list(range(6))
    result = solve(problem, SimulatedAnnealing(Append(), [Exchange()], steps=5), start=start)
    assert start == list(range(6))
    assert result.history[0][2] == problem.objective(start) > result.objective


def test_an_instance_without_moves():
    result = solve(Ordering.random(1), SimulatedAnnealing(Append(), [Exchange()], steps=2))
    assert (result.solution, result.iterations) == ([0], 100)


def test_a_construction_that_always_fails_ends_with_the_limit():
    class Impossible(Ladder):
        def feasible(self, solution):
            return False

    with pytest.raises(MetaheurError, match="no feasible solution was found in 100 iterations"):
        solve(Impossible(), SimulatedAnnealing(OnRung(), [Climb()]))


def test_bad_parameters_are_named():
    with pytest.raises(ConfigError, match="at least one neighbourhood"):
        AnnealingSearch([])
    with pytest.raises(ConfigError, match=r"cold \(0.5\) must not be above hot"):
        SimulatedAnnealing(OnRung(), [Climb()], cold=0.5)
