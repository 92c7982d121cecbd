import itertools

import numpy as np
import pytest

from metaheur import InputError, Iterations, Run, Target, solve
from metaheur_qap import QAP, AssignFacilities, Swap
from metaheur_qap.kernels import tabu
from support.command import metaheur

PRESETS = ["default", "grasp", "grasp-reactive", "grasp-relinking", "vns", "tabu"]


def random_problem(size, symmetric=(False, False)):
    matrices = np.random.default_rng(size).normal(size=(2, size, size))
    return QAP(*(m + m.T if wanted else m for m, wanted in zip(matrices, symmetric, strict=True)))


def cost(problem, locations):
    placed = [(facility, at) for facility, at in enumerate(locations) if at >= 0]
    return sum(problem.flows[f, g] * problem.distances[a, b] for f, a in placed for g, b in placed)


@pytest.mark.parametrize("preset", PRESETS)
def test_presets_reach_the_optimum_by_brute_force(preset):
    problem = random_problem(6)
    optimum = min(cost(problem, order) for order in itertools.permutations(range(6)))
    result = solve(problem, preset, stop=Iterations(100) | Target(optimum + 1e-9))
    assert result.objective == pytest.approx(cost(problem, result.solution.locations)) == optimum


@pytest.mark.parametrize("preset", PRESETS)
def test_a_single_facility(preset):
    assert solve(QAP([[2]], [[3]]), preset, stop=Iterations(2)).objective == 6


@pytest.mark.parametrize("symmetric", list(itertools.product([False, True], repeat=2)))
def test_scores_and_deltas_are_true_differences(symmetric):
    """Each kind of symmetry has its own layers of terms."""
    problem, construction = random_problem(6, symmetric), AssignFacilities()
    rng = np.random.default_rng(0)
    partial = construction.start(problem, rng)
    for _ in range(6):
        elements, scores = construction.candidates(problem, partial)
        before, index = cost(problem, partial.locations), rng.integers(len(elements))
        construction.add(problem, partial, elements[index])
        assert cost(problem, partial.locations) - before == pytest.approx(scores[index])
    solution = construction.finish(problem, partial)
    for move in Swap().moves(problem, solution):
        expected = cost(problem, solution.locations) + Swap().delta(problem, solution, move)
        Swap().apply(problem, solution, move)
        assert cost(problem, solution.locations) == pytest.approx(expected) == solution.cost


@pytest.mark.parametrize("tenure", [1, 7, 100])
def test_the_compiled_tabu_walk_takes_the_steps_of_the_definition(tenure):
    problem = random_problem(9)
    plain, fast = problem.assignment(range(9)), problem.assignment(range(9))
    kept, at = fast.locations.copy(), (0, 0, fast.cost, fast.cost)
    state = problem._terms, fast.locations, fast.prices, np.zeros((9, 9), np.int64), kept
    last_tabu_step, best = np.zeros(36), problem.copy(plain)
    for step in range(1, 200):
        moves = list(Swap().moves(problem, plain))
        deltas = np.array([Swap().delta(problem, plain, move) for move in moves])
        allowed = (last_tabu_step < step) | (plain.cost + deltas < best.cost - 1e-9)
        index = np.where(allowed | ~allowed.any(), deltas, np.inf).argmin()
        problem.swap(plain, *moves[index])
        last_tabu_step[index] = step + tenure
        best = problem.copy(plain) if plain.cost < best.cost - 1e-9 else best
        at = tabu.advance(
            problem.flows,
            problem.distances,
            *state,
            at,
            step,
            999,
            (tenure, tenure),
            np.zeros(1, np.uint64),
        )
        assert (fast.locations == plain.locations).all()
        assert (kept == best.locations).all()


def test_a_target_ends_an_endless_tabu_walk():
    problem = QAP.read("floor20")
    solution = problem.assignment(range(20))
    target = 0.9 * solution.cost
    Swap().tabu(problem, solution, 10**15, (5, 30), Run(problem, Target(target)))
    assert cost(problem, solution.locations) == solution.cost <= target


def test_steps_towards_a_guide_list_a_mutual_swap_once():
    problem = random_problem(6)
    solution, guide = problem.assignment(range(6)), problem.assignment([1, 0, 2, 4, 5, 3])
    moves = problem.towards(guide).moves(problem, solution)
    assert sorted(moves.tolist()) == [[0, 1], [3, 4], [3, 5], [4, 5]]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: QAP([], []), "square matrix"),
        (lambda: QAP([[1, 2]], [[1]]), "square matrix"),
        (lambda: QAP([[1, 2], [3]], [[1]]), "matrix of numbers"),
        (lambda: QAP(np.eye(2), np.eye(3)), "2 facilities for 3 locations"),
        (lambda: QAP([[1]], [[np.nan]]), "distances must be numbers within"),
        (lambda: random_problem(2).decode({"locations": [1, 1]}), "0 to 1, each once"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_the_command_solves_exports_and_verifies_the_built_in_instance(tmp_path):
    result, exported = tmp_path / "result.json", tmp_path / "floor.sln"
    command = "solve", "qap", "floor20", "-a", "grasp", "-o", result, "--export"
    assert metaheur(*command, exported).status == 0
    assert metaheur("verify", "qap", "floor20", result).status == 0
    assert exported.read_text().startswith("20 ")
    assert "ends in .sln" in metaheur(*command, tmp_path / "floor.csv").err


def test_workers_do_not_change_the_result_of_path_relinking():
    problem = random_problem(25)
    alone, shared = (
        solve(problem, "grasp-relinking", stop=Iterations(12), jobs=jobs) for jobs in (1, 2)
    )
    assert [row[1:] for row in alone.history] == [row[1:] for row in shared.history]
