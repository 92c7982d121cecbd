import random
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import roar_net_api.algorithms

from metaheur import (
    ConfigError,
    Grasp,
    Greedy,
    Iterations,
    MetaheurError,
    Result,
    import_reference,
    solve,
)
from metaheur.testing import LawViolation, check_construction, check_neighbourhood, check_problem
from metaheur_roar import RoarConstruction, RoarNeighbourhood, RoarProblem, RoarRuin
from support.command import metaheur

MODELS = Path(__file__).parent / "models"
Scheduling = import_reference(f"{MODELS}/scheduling.py:Problem")
Swap = import_reference(f"{MODELS}/scheduling.py:Swap")
Knapsack = import_reference(f"{MODELS}/packing.py:Knapsack")

JOBS = [(3, 1), (1, 4), (4, 9), (2, 1), (5, 8), (9, 2), (6, 7)]
ITEMS = [(9, 5), (6, 3), (6, 3), (-2, 1), (1, 9)]
FARES, FINES = range(3, 15), range(20, 140, 10)
DESCENT = {"name": "descent", "neighbourhoods": ["local"]}
ALGORITHMS = {
    "default": "default",
    "annealing": {"name": "simulated-annealing", "neighbourhoods": ["local"]},
    "tabu": {"search": {"name": "tabu", "neighbourhoods": ["local"], "patience": 20}},
    "ils": {"search": {"name": "ils", "search": DESCENT, "kicks": ["local"], "patience": 20}},
}


def algorithm(name):
    config = ALGORITHMS[name]
    return config if name == "default" else {"construction": "construction", **config}


def smiths_rule(jobs):
    jobs = sorted(jobs, key=lambda job: job[0] / job[1])
    return sum(job[1] * sum(time for time, _ in jobs[: at + 1]) for at, job in enumerate(jobs))


@pytest.mark.parametrize(
    "model", [Scheduling(JOBS), Scheduling(JOBS[:1]), Knapsack(ITEMS, 7), Knapsack([], 0)]
)
def test_laws(model):
    problem = RoarProblem(model)
    check_problem(RoarConstruction(), problem, examples=10)
    check_construction(RoarConstruction(), problem, examples=10)
    check_neighbourhood(RoarNeighbourhood(), RoarConstruction(), problem, examples=10)
    if isinstance(model, Scheduling):
        check_construction(RoarRuin(), problem, examples=10)


def test_the_law_kit_finds_a_wrong_increment_in_a_model(monkeypatch):
    monkeypatch.setattr(Swap, "objective_value_increment", lambda *_: -1)
    with pytest.raises(LawViolation, match="delta"):
        check_neighbourhood(RoarNeighbourhood(), RoarConstruction(), RoarProblem(Scheduling(JOBS)))


def test_the_model_is_one_that_the_package_itself_runs():
    model = Scheduling(JOBS)
    start = roar_net_api.algorithms.greedy_construction(model)
    ours = solve(RoarProblem(model), Grasp(RoarConstruction(), Greedy()))
    assert ours.solution.value.order == start.order


@pytest.mark.parametrize("name", ALGORITHMS)
def test_algorithms_reach_the_optimum(name):
    result = solve(RoarProblem(Scheduling(JOBS)), algorithm(name), stop=Iterations(30))
    assert result.objective == smiths_rule(JOBS)


def test_none_is_skipped_and_a_returned_solution_is_kept():
    """Both items of weight 3 beat the greedy choice, and tabu search must worsen to get there."""
    result = solve(RoarProblem(Knapsack(ITEMS, 7)), algorithm("tabu"), stop=Iterations(1))
    assert result.solution.value.items == {1, 2}


def test_a_construction_ends_at_the_best_solution_on_its_way():
    result = solve(RoarProblem(Knapsack(ITEMS, 7)), Grasp(RoarConstruction(), Greedy()))
    assert result.solution.value.items == {0}


def test_ruin_and_recreate_improves_on_the_greedy_solution():
    problem = RoarProblem(Scheduling(JOBS))
    plain = {"construction": "construction", "rcl": "greedy", "stop": {"iterations": 1}}
    search = {"name": "ils", "ruin": "ruin", "rcl": "uniform"}
    assert solve(problem, {**plain, "search": search}).objective < solve(problem, plain).objective


@pytest.mark.parametrize("name", ALGORITHMS)
def test_the_seed_alone_decides_the_run(name):
    jobs = [(1 + job * 7 % 11, 1 + job * 5 % 13) for job in range(15)]

    def outcome(global_seed):
        random.seed(global_seed)
        result = solve(RoarProblem(Scheduling(jobs)), algorithm(name), stop=Iterations(2))
        return [row[1:] for row in result.history], random.random()

    assert outcome(1) == outcome(2)


def test_a_model_needs_no_more_than_a_random_solution():
    class Bare:
        def random_solution(self):
            solution = Scheduling(JOBS[:3]).empty_solution()
            solution.order = random.sample(range(3), 3)
            return solution

    assert solve(RoarProblem(Bare()), stop=Iterations(50)).objective == smiths_rule(JOBS[:3])
    with pytest.raises(ConfigError, match="local_neighbourhood, which the model's Bare lacks"):
        solve(RoarProblem(Bare()), algorithm("tabu"))


def test_a_missing_operation_is_named_before_the_run():
    with pytest.raises(ConfigError, match="destruction_neighbourhood"):
        solve(RoarProblem(Knapsack(ITEMS, 7)), Grasp(RoarRuin()))
    with pytest.raises(ConfigError, match="construction_neighbourhood or random_solution"):
        solve(RoarProblem(object()))


def test_the_command_line(tmp_path):
    instance, stored, exported = tmp_path / "jobs.txt", tmp_path / "r.json", tmp_path / "order.txt"
    instance.write_text("".join(f"{time} {weight}\n" for time, weight in JOBS), "utf-16")
    command = ["solve", "roar", instance, "-p", f"model={MODELS / 'scheduling.py'}"]
    assert metaheur(*command, "--jobs", 2, "-o", stored, "--export", exported).status == 0
    assert Result.read(stored).objective == smiths_rule(JOBS)
    assert exported.read_text() == "1 2 4 6 3 0 5\n"
    assert "-p model=" in metaheur(*command[:3]).err
    instance.write_text("1 2\n3 x\n4 5\n")
    outcome = metaheur(*command)
    assert outcome.status == 2
    assert "failed by line 2: ValueError" in outcome.err


class Tickets:
    """Keeps its value and its bound up to date by the increments, as many models do."""

    def __init__(self, bought, value):
        self.bought, self.value = bought, value

    def objective_value(self):
        return self.value if len(self.bought) == len(FARES) else None

    def lower_bound(self):
        return sum(FARES[at] if paid else FINES[at] for at, paid in enumerate(self.bought))

    def copy_solution(self):
        return type(self)(self.bought.copy(), self.value)


class PrintedTickets(Tickets):
    def to_textio(self, file):
        print(*self.bought, file=file)


@dataclass
class Decide:
    buy: int
    error: int

    def lower_bound_increment(self, tickets):
        return (FARES if self.buy else FINES)[len(tickets.bought)] + self.error * self.buy

    def apply_move(self, tickets):
        tickets.bought.append(self.buy)
        tickets.value = tickets.lower_bound()
        return tickets


@dataclass
class Toggle:
    at: int
    error: int

    def objective_value_increment(self, tickets):
        saving = FINES[self.at] - FARES[self.at]
        return saving if tickets.bought[self.at] else self.error - saving

    def apply_move(self, tickets):
        tickets.value += self.objective_value_increment(tickets)
        tickets.bought[self.at] ^= 1
        return tickets


@dataclass
class Trips:
    kind: type = PrintedTickets
    in_bound: int = 0
    in_value: int = 0

    def empty_solution(self):
        return self.kind([], 0)

    def construction_neighbourhood(self):
        both = [Decide(0, self.in_bound), Decide(1, self.in_bound)]
        return SimpleNamespace(moves=lambda tickets: both * (len(tickets.bought) < len(FARES)))

    def local_neighbourhood(self):
        toggles = [Toggle(at, self.in_value) for at in range(len(FARES))]
        return SimpleNamespace(moves=lambda tickets: toggles)


def broken(model):
    return " ".join(RoarProblem(model).broken_laws(np.random.default_rng(0)))


def test_increments_are_held_against_values_that_they_did_not_make():
    for sound in (Trips(), Trips(Tickets), Scheduling(JOBS), Knapsack(ITEMS, 7)):
        assert broken(sound) == ""
    assert "Decide.lower_bound_increment is 4, but lower_bound goes from 0 to 3" in broken(
        Trips(in_bound=1)
    )
    for kind in (Tickets, PrintedTickets):
        assert "apply_move of Toggle is wrong" in broken(Trips(kind, in_value=-1))


def test_a_run_refuses_a_false_value_but_not_a_bound_that_only_guides():
    with pytest.raises(ConfigError, match="when moves lead back to it"):
        solve(RoarProblem(Trips(in_value=-1)))
    assert solve(RoarProblem(Trips(in_bound=1))).objective == sum(FARES)


@pytest.mark.parametrize("name", ALGORITHMS)
def test_a_heuristic_may_find_nothing(name):
    @dataclass
    class Unlucky:
        chance: float

        def heuristic_solution(self):
            return Tickets([0] * len(FARES), sum(FINES)) if random.random() < self.chance else None

        def local_neighbourhood(self):
            return Trips().local_neighbourhood()

    result = solve(RoarProblem(Unlucky(0.3)), algorithm(name), stop=Iterations(30))
    assert result.objective == sum(FARES)
    with pytest.raises(MetaheurError, match="no feasible solution"):
        solve(RoarProblem(Unlucky(0)), algorithm(name), stop=Iterations(2))
