import itertools
import math
from pathlib import Path

import numpy as np
import pytest

import metaheur as mh
from metaheur import Alpha, Descent, Grasp, Iterations, Neighbourhood, Run, solve
from metaheur.clock import CLOCK
from support.knapsack import Flip, Fractional, Knapsack, Pack
from support.toys import Append, Exchange, MaxOrdering, Ordering

GRASP = Grasp(Append(), Alpha(0.8), Descent([Exchange()]))
SENSES = pytest.mark.parametrize("cls", [Ordering, MaxOrdering])


@SENSES
@pytest.mark.parametrize("size", [0, 1, 2, 6])
def test_grasp_finds_the_optimum_of_brute_force(cls, size):
    problem = cls.random(size)
    result = solve(problem, GRASP, stop=Iterations(20))
    assert result.objective == problem.objective(result.solution) == problem.optimum()


@SENSES
def test_greedy_takes_the_best_score_in_the_problem_s_sense(cls):
    result = solve(cls([[0, 9], [1, 0]]), Grasp(Append(), mh.Greedy()), stop=Iterations(1))
    assert result.objective == (9 if cls.maximise else 1)


class Rotate(Neighbourhood):
    def moves(self, problem, order):
        return range(1, len(order))

    def apply(self, problem, order, by):
        order[:] = order[by:] + order[:by]


@SENSES
@pytest.mark.parametrize("improvement", ["first", "best"])
@pytest.mark.parametrize("order", ["sequence", "restart"])
def test_descent_ends_in_a_local_optimum_of_all_its_neighbourhoods(cls, improvement, order):
    descent = Descent([Rotate(), Exchange()], improvement=improvement, order=order)
    for seed in range(5):
        problem = cls.random(8, seed)
        solution = descent.improve(problem, list(range(8)), Run(problem))
        for part in descent.neighbourhoods:
            deltas = [part.delta(problem, solution, move) for move in part.moves(problem, solution)]
            assert min(mh.sense(problem) * delta for delta in deltas) >= 0


@pytest.mark.parametrize(("improvement", "value"), [("first", 1), ("best", 5)])
@pytest.mark.parametrize("tier", ["delta", "deltas"])
def test_first_and_best_improvement_on_either_tier(improvement, value, tier):
    class OneTier(Flip):
        delta = Flip.delta

    class ByDeltas(OneTier):
        deltas = Flip.deltas

    problem = Knapsack([1, 5, 3], [1, 1, 1], 1)
    descent = Descent([OneTier() if tier == "delta" else ByDeltas()], improvement=improvement)
    assert problem.objective(descent.improve(problem, problem.empty(), Run(problem))) == value


def test_a_descent_ends_though_rounding_makes_a_move_and_its_reverse_both_gain():
    class Rounded(Exchange):
        def delta(self, problem, order, move):
            assert next(calls) < 100
            return -1e-4

    problem, calls = Ordering([[0, 1e12], [1e12, 0]]), itertools.count()
    assert Descent([Rounded()]).improve(problem, [0, 1], Run(problem)) == [0, 1]


def test_the_fastest_tier_is_taken_unless_a_plain_part_stands_in_its_way():
    used = set()

    class Watched(Pack):
        def candidates(self, problem, bag):
            used.add("plain")
            return super().candidates(problem, bag)

        def fill(self, problem, bag, rule, run):
            used.add("fill")

    class Mine(Alpha):
        def select(self, costs, rng):
            return 0

    for rcl, tier in ((Alpha(), "fill"), (Mine(), "plain")):
        used.clear()
        solve(Knapsack.read(Path("5")), Grasp(Watched(), rcl), stop=Iterations(1))
        assert used == {tier}


@pytest.fixture
def tick(monkeypatch):
    """A clock that moves only when told to."""
    now = [0.0]
    monkeypatch.setattr(CLOCK, "source", lambda: now[0])
    return lambda seconds: now.__setitem__(0, now[0] + seconds)


@pytest.mark.parametrize("cost", [1e-3, 0.05])
def test_a_time_limit_counts_the_set_up_and_holds_inside_a_long_descent(tick, cost):
    class SlowToBound(Ordering):
        def bound(self):
            tick(0.5)
            return 0

    class Slow(Exchange):
        def delta(self, problem, order, move):
            tick(cost)
            return super().delta(problem, order, move)

    began, grasp = CLOCK.now(), Grasp(Append(), mh.Uniform(), Descent([Slow()]))
    result = solve(SlowToBound.random(30), grasp, stop=mh.Seconds(1))
    assert 1 <= result.seconds == CLOCK.now() - began <= 1.051


def test_however_short_the_time_there_is_an_answer():
    problem = Ordering.random(30)
    assert problem.feasible(solve(problem, GRASP, stop=mh.Seconds(1e-9)).solution)


@SENSES
def test_terminations_and_their_combinations(cls):
    problem = cls.random(6)

    def run(stop):
        return solve(problem, GRASP, stop=stop)

    reached = run(mh.Target(problem.optimum()) | Iterations(500))
    assert (reached.objective, reached.stopped_by) == (problem.optimum(), "target")
    stalled = run(mh.NoImprovement(7))
    assert stalled.iterations == stalled.history[-1][1] + 7
    assert run(Iterations(3) | Iterations(5)).iterations == 3
    assert run(Iterations(3) & Iterations(5)).iterations == 5


def test_a_bound_certifies_a_gap_or_an_optimum_and_a_false_one_is_refused():
    grasp = Grasp(Pack(), mh.Greedy(), bound=Fractional())
    result = solve(Knapsack([4, 2], [2, 2], 3), grasp, stop=mh.Gap(0.3) | Iterations(9))
    assert (result.bound, result.gap, result.status) == (5, 0.25, "feasible")
    assert result.stopped_by == "gap"
    assert solve(Knapsack([4, 2], [2, 2], 2), grasp).status == "optimal"

    class Boasts(Knapsack):
        def bound(self):
            return 1

    with pytest.raises(mh.MetaheurError, match="bound 1 is wrong"):
        solve(Boasts([4, 2], [2, 2], 3), Grasp(Pack()))


def test_a_callback_sees_each_iteration_and_may_end_the_run():
    seen = []
    result = solve(
        Ordering.random(5), GRASP, callback=lambda p: seen.append(p.iteration) or p.iteration == 4
    )
    assert (seen, result.stopped_by) == ([1, 2, 3, 4], "callback")


def test_a_warm_start_is_searched_from_but_not_changed_and_must_be_feasible():
    problem, start = Ordering.random(7), list(range(7))
    result = solve(problem, GRASP, start=start, stop=Iterations(1))
    assert start == list(range(7))
    assert result.solution == GRASP.search.improve(problem, start, Run(problem))
    with pytest.raises(mh.InputError, match="not a feasible"):
        solve(problem, GRASP, start=[0, 0])


def test_an_objective_of_nan_and_a_run_with_no_feasible_solution_are_errors():
    for method, value, message in (("objective", math.nan, "nan"), ("feasible", False, "no feas")):
        cls = type("Odd", (Ordering,), {method: lambda *_, value=value: value})
        with pytest.raises(mh.MetaheurError, match=message):
            solve(cls.random(3), Grasp(Append()))


def test_a_keyboard_interrupt_carries_the_best_result():
    def interrupt(progress):
        raise KeyboardInterrupt

    with pytest.raises(mh.Interrupted) as caught:
        solve(Ordering.random(5), GRASP, callback=interrupt)
    assert caught.value.result.iterations == 1


@pytest.mark.parametrize(
    ("rcl", "stop"),
    [(mh.Reactive(period=4), Iterations(30)), (mh.Uniform(), mh.NoImprovement(15))],
    ids=["learning", "stagnation"],
)
def test_workers_change_nothing_but_the_speed(rcl, stop):
    grasp, problem = Grasp(Append(), rcl), Ordering.random(12)
    one, two = (solve(problem, grasp, stop=stop, seed=3, jobs=jobs) for jobs in (1, 2))
    assert [row[1:] for row in one.history] == [row[1:] for row in two.history]
    assert (one.solution, one.iterations) == (two.solution, two.iterations)
    assert solve(problem, grasp, stop=stop, seed=4).solution != one.solution


def test_reactive_grasp_favours_the_alpha_that_paid_and_the_original_learns_nothing():
    rcl, rng = mh.Reactive(alphas=(0.0, 1.0)), np.random.default_rng(0)
    wiser = rcl.learn([(Alpha(0.0), -5.0), (Alpha(1.0), -3.0)])
    for one, share in ((wiser, 1 / (1 + math.exp(4))), (rcl, 0.5)):
        assert np.mean([one.draw(rng).alpha for _ in range(2000)]) == pytest.approx(share, abs=0.04)


def test_with_workers_a_bound_need_not_wait_for_a_long_iteration():
    class Endless(mh.Search):
        def improve(self, problem, solution, run):
            while not run.done():
                pass
            return solution

    grasp = Grasp(Pack(), search=Endless(), bound=Fractional())
    result = solve(Knapsack.read(Path("30")), grasp, stop=mh.Gap(0.99) | mh.Seconds(60), jobs=2)
    assert result.stopped_by == "gap"
