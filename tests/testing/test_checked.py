from pathlib import Path

import pytest

from metaheur import (
    Alpha,
    Descent,
    Evaluations,
    Grasp,
    Iterations,
    load_algorithm,
    read_problem,
    solve,
)
from metaheur.testing import LawViolation
from metaheur.testing.checked import check_steps
from support.knapsack import Flip, Fractional, Knapsack, Pack
from support.marked import Assign, Assignment, Late
from support.planted import assignment, flow_shop, rules

PROBLEM = Knapsack.read(Path("12"))


class Empty(Pack):
    def candidates(self, problem, bag):
        return [], []


@pytest.mark.parametrize(
    "search",
    [
        {"name": "descent"},
        {"name": "descent", "improvement": "best"},
        {"name": "tabu"},
        {"name": "annealing"},
    ],
    ids=str,
)
def test_a_checked_run_is_the_same_run(search):
    search = {**search, "neighbourhoods": [Flip()]}
    config = {"construction": Pack(), "search": search, "bound": Fractional()}
    assert_same_when_checked(PROBLEM, load_algorithm(PROBLEM, config))


@pytest.mark.parametrize("preset", ["g1", "g3+", "default", "sal", "san"])
def test_so_is_one_of_compiled_parts(preset):
    network = read_problem("tnllp", "n7")
    assert_same_when_checked(network, load_algorithm(network, preset), iterations=1)


def assert_same_when_checked(problem, algorithm, iterations=3):
    plain, checked = (
        solve(problem, one, stop=Iterations(iterations))
        for one in (algorithm, check_steps(problem, algorithm))
    )
    assert [row[1:] for row in checked.history] == [row[1:] for row in plain.history]
    assert checked.solution == plain.solution


class BreaksAtItemThree(Flip):
    def apply(self, problem, bag, item):
        problem.flip(bag, item)
        bag.totals[0] += item == 3


class SweepBreaksAlike(BreaksAtItemThree):
    def sweep(self, problem, bag, run):
        before = bag.totals[0]
        for item in range(len(bag.taken)):
            if problem.gain(bag, item) > 0:
                self.apply(problem, bag, item)
        return bag.totals[0] - before


class HidesAGain(Flip):
    def delta(self, problem, bag, item):
        return -1 if item == 3 else problem.gain(bag, item)


@pytest.mark.parametrize(
    ("part", "law"),
    [
        (BreaksAtItemThree(), "cached-objective"),
        (SweepBreaksAlike(), "cached-objective"),
        (HidesAGain(), "delta"),
    ],
    ids=lambda value: value if isinstance(value, str) else type(value).__name__,
)
def test_it_stops_at_the_move_that_broke(part, law):
    problem = Knapsack([5, 6, 7, 8, 9], [1] * 5, 5)
    with pytest.raises(LawViolation, match=r"step +\d+\n  move +3\n") as caught:
        solve(problem, check_steps(problem, Grasp(Empty(), Alpha(), Descent([part]))))
    assert (caught.value.law, caught.value.part) == (law, type(part).__name__)


CONSTRAINED, SHOP = Assignment.random(4, 12, tightness=1.1), flow_shop.FlowShop.random(6)


def alns(ruin, repair, acceptance):
    search = {"name": "alns", "construction": flow_shop.Inserts(), "patience": 20}
    search |= {"ruins": [ruin], "repairs": [repair], "acceptance": acceptance}
    return load_algorithm(SHOP, {"construction": flow_shop.Inserts(), "search": search})


def tabu(neighbourhood):
    search = {"name": "tabu", "neighbourhoods": [neighbourhood], "patience": 10}
    return load_algorithm(CONSTRAINED, {"construction": Assign(), "search": search})


def test_a_checked_run_is_the_same_under_a_penalty_and_with_ruins(monkeypatch):
    monkeypatch.setenv("METAHEUR_JIT", "0")
    own = Grasp(Assign(), search=Late(assignment.Shifts(), steps=100))
    for problem, algorithm, stop in (
        (CONSTRAINED, tabu(assignment.Shifts()), Iterations(3)),
        (CONSTRAINED, own, Evaluations(1500)),
        (SHOP, alns(flow_shop.TakesSome(), flow_shop.PutsBack(), rules.Cools()), Iterations(2)),
    ):
        plain = solve(problem, algorithm, stop=stop)
        checked = solve(problem, check_steps(problem, algorithm), stop=stop)
        assert [row[1:] for row in checked.history] == [row[1:] for row in plain.history]
        assert checked.evaluations == plain.evaluations


def test_it_stops_at_a_wrong_violation_delta_ruin_or_acceptance():
    class Silent(rules.Cools):
        def accepts(self, *arguments):
            super().accepts(*arguments)

    sound = flow_shop.TakesSome(), flow_shop.PutsBack(), rules.Cools()
    for problem, algorithm, blamed in (
        (CONSTRAINED, tabu(assignment.ForgetsTheAgentLeft()), "Left .* 'violation-delta'"),
        (SHOP, alns(flow_shop.ShufflesTheSolution(), *sound[1:]), "Solution .* 'read-only'"),
        (SHOP, alns(*sound[:2], Silent()), "Silent .* 'acceptance'"),
    ):
        with pytest.raises(LawViolation, match=blamed):
            solve(problem, check_steps(problem, algorithm), stop=Iterations(2))


def test_a_violation_comes_back_from_a_worker():
    problem = Knapsack([5, 6, 7, 8, 9], [1] * 5, 5)

    class Nothing(Pack):  # Local, so that it is pickled by value.
        def candidates(self, problem, bag):
            return [], []

    class Wrong(Flip):
        def delta(self, problem, bag, item):
            return 1

    with pytest.raises(LawViolation, match="Wrong breaks the law 'delta'"):
        solve(problem, check_steps(problem, Grasp(Nothing(), search=Descent([Wrong()]))), jobs=2)
