import itertools
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.optimize import linprog

from metaheur import (
    Evaluations,
    InputError,
    Iterations,
    MetaheurError,
    Target,
    plot,
    solve,
)
from metaheur_assignment import GeneralisedAssignment

PRESETS = ["default", "grasp", "tabu", "alns"]


@pytest.fixture(autouse=True)
def plain(monkeypatch):
    monkeypatch.setenv("METAHEUR_JIT", "0")


def random_problem(seed, room):
    rng = np.random.default_rng(seed)
    costs, needs = rng.integers(1, 20, (2, 3, 6))
    return GeneralisedAssignment(costs, needs, [room] * 3, maximise=bool(seed % 2))


def judged(problem, agents):
    """The total overload, and the total cost."""
    chosen = np.eye(len(problem.costs))[:, list(agents)]
    over = (chosen * problem.needs).sum(axis=1) - problem.capacities
    return over.clip(0).sum(), (chosen * problem.costs).sum()


def all_plans(problem):
    return [judged(problem, agents) for agents in itertools.product(range(3), repeat=6)]


@pytest.mark.parametrize("seed", range(8))
def test_the_optimum_by_brute_force_at_the_tightest_capacity_that_has_one(seed, monkeypatch):
    """One unit less leaves no feasible plan, and the run says how near the best of them is."""
    monkeypatch.delenv("METAHEUR_JIT")
    needs = random_problem(seed, 0).needs
    plans = itertools.product(range(3), repeat=6)
    room = min(np.bincount(plan, needs[plan, range(6)]).max() for plan in plans)
    for problem in random_problem(seed, room), random_problem(seed, room + 6):
        best = max if problem.maximise else min
        optimum = best(cost for over, cost in all_plans(problem) if not over)
        assert best(problem.bound(), optimum) == problem.bound()
        result = solve(problem, stop=Iterations(100) | Target(optimum))
        assert judged(problem, result.solution.agents) == (0, optimum)
    impossible = random_problem(seed, room - 1)
    nearest = min(over for over, _ in all_plans(impossible))
    with pytest.raises(MetaheurError, match=f"no feasible .* least violation was {nearest:g}$"):
        solve(impossible, stop=Iterations(20))


@pytest.mark.parametrize("preset", PRESETS)
def test_one_agent_or_one_job(preset):
    stop = Evaluations(300)
    assert solve(GeneralisedAssignment([[2, 3]], [[1, 1]], [2]), preset, stop=stop).objective == 5
    one_job = GeneralisedAssignment([[1], [4]], [[3], [3]], [2, 3])
    assert solve(one_job, preset, stop=stop).objective == 4
    with pytest.raises(MetaheurError, match="least violation was 1"):
        solve(GeneralisedAssignment([[2, 3]], [[1, 1]], [1]), preset, stop=stop)


def test_rounding_does_not_overload_an_agent():
    assert solve(GeneralisedAssignment([[1, 1]], [[0.1, 0.2]], [0.3]), "grasp").objective == 2


def test_the_bound_is_near_the_linear_relaxations():
    problem = GeneralisedAssignment.read("r5x40")
    rows = np.kron(np.eye(5), np.ones(40)) * problem.needs.ravel()
    exact = linprog(
        problem.costs.ravel(), rows, problem.capacities, np.tile(np.eye(40), 5), np.ones(40)
    )
    assert 0.999 * exact.fun <= problem.bound() <= np.ceil(exact.fun)


def test_compiled_or_not_a_seed_gives_the_same_plan(monkeypatch):
    problem = GeneralisedAssignment.read("r3x20")
    slow = solve(problem, stop=Evaluations(25_000), seed=3)
    monkeypatch.delenv("METAHEUR_JIT")
    fast = solve(problem, stop=Evaluations(25_000), seed=3)
    assert fast.compiled == "yes"
    assert fast.solution.agents.tolist() == slow.solution.agents.tolist()


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (([1], [1], [1]), "the costs must be a table"),
        (([[1, 2]], [[1]], [1]), r"the needs must have the shape \(1, 2\)"),
        (([[1]], [[1]], [1, 2]), "the capacities must have the shape"),
        (([[1, 2]], [[1, -1]], [1]), r"needs\[0, 1\] must be from 0"),
        (([[np.inf]], [[1]], [1]), r"costs\[0, 0\] must be"),
        (([["x"]], [[1]], [1]), "must be numbers"),
    ],
)
def test_bad_tables_are_refused(tables, message):
    with pytest.raises(InputError, match=message):
        GeneralisedAssignment(*tables)


@pytest.mark.parametrize("agents", [[0] * 5, [-1] * 6, [3] * 6, [0.5] * 6, "abcdef", None])
def test_a_bad_plan_is_refused(agents):
    with pytest.raises(InputError, match="each of 6 jobs an agent from 0 to 2"):
        random_problem(0, 9).decode({"agents": agents})


def test_the_picture_stacks_each_agents_jobs(tmp_path):
    from matplotlib.figure import Figure

    problem = GeneralisedAssignment([[1, 2, 3]] * 2, [[4, 5, 6], [1, 2, 3]], [11, 2], "<$a$>")
    plan, axes = problem.decode({"agents": [0, 1, 0]}), Figure().add_subplot()
    problem.plot(plan, axes)
    bars = [[tuple(p.get_extents().intervalx) for p in row.get_paths()] for row in axes.collections]
    assert bars == [[(0, 4), (4, 10)], [(0, 2)], [(11, 11), (2, 2)]]
    plot(problem, plan, tmp_path / "a.svg")
    assert "<$a$>: total 6" in ElementTree.parse(tmp_path / "a.svg").getroot().itertext()
