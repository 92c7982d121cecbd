"""Max-cut, QAP, TSP and set cover on data in any unit and of any type, with huge entries too."""

from decimal import Decimal
from itertools import permutations, product

import numpy as np
import pytest

from metaheur import Evaluations, InputError, Iterations, Run, load_algorithm, solve
from metaheur_maxcut import Flip, MaxCut
from metaheur_qap import QAP, Swap
from metaheur_setcover import SetCover
from metaheur_tsp import TSP, LinKernighan, OrOpt, TwoOpt

HUGE = 1e15
SHORT = {
    ("maxcut", "default"): {"steps": 2000},
    ("maxcut", "grasp-relinking"): {},
    ("maxcut", "tabu"): {"search.patience": 200},
    ("qap", "default"): {"search.strength": [2, 4]},
    ("qap", "grasp"): {},
    ("tsp", "default"): {"search.patience": 30},
    ("tsp", "grasp"): {},
    ("matrix", "default"): {"search.patience": 30},
    ("setcover", "default"): {"search.patience": 10},
    ("setcover", "san"): {"steps": 100},
}


@pytest.fixture(autouse=True)
def plain(monkeypatch):
    monkeypatch.setenv("METAHEUR_JIT", "0")


def made(kind, table):
    size = len(table)
    if kind == "maxcut":
        pairs = np.argwhere(np.triu(np.ones((size, size)), 1))[::2]
        return MaxCut(size, pairs, table[tuple(pairs.T)])
    if kind == "qap":
        return QAP(table, table.T[::-1])
    if kind == "setcover":
        rng = np.random.default_rng(0)
        return SetCover(table[:3].ravel(), [rng.permutation(3 * size)[:6] for _ in range(40)])
    upper = np.triu(table, 1)
    return TSP(table[:, :2]) if kind == "tsp" else TSP(distances=upper + upper.T)


def solved(problem, kind, preset, iterations=3):
    algorithm = load_algorithm(problem, preset, SHORT[kind, preset])
    return solve(problem, algorithm, stop=Iterations(iterations))


@pytest.mark.parametrize("whole", [True, False])
@pytest.mark.parametrize(("kind", "preset"), SHORT)
def test_a_power_of_two_changes_no_solution(kind, preset, whole):
    table = np.random.default_rng(whole).random((16, 16)) * 50
    problems = [made(kind, (table.round() if whole else table) * 2.0**n) for n in (0, -45, -1, 40)]
    first, *others = (each.encode(solved(each, kind, preset).solution) for each in problems)
    assert others == [first] * 3


@pytest.mark.parametrize("dtype", [np.uint8, np.int8, np.uint64, np.float16, Decimal, bool])
@pytest.mark.parametrize("kind", ["maxcut", "qap", "tsp", "matrix", "setcover"])
def test_the_type_of_the_numbers_does_not_matter(kind, dtype):
    table = np.random.default_rng(0).integers(2 if dtype is bool else 120, size=(8, 8))
    typed = table.astype(object) * Decimal(1) if dtype is Decimal else table.astype(dtype)
    one, other = (solved(made(kind, each), kind, "default") for each in (typed, table * 1.0))
    assert one.objective == other.objective


def with_huge_entries(size, seed):
    rng = np.random.default_rng(seed)
    table = rng.random((size, size))
    table[rng.random((size, size)) < 0.1] = HUGE
    return table


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("preset", ["default", "grasp"])
def test_forbidden_edges_hide_no_short_tour(preset, seed):
    problem = made("matrix", with_huge_entries(8, seed))
    tours = np.array([(0, *rest) for rest in permutations(range(1, 8))])
    best = problem.distances[tours, np.roll(tours, 1, axis=1)].sum(axis=1).min()
    assert solved(problem, "tsp", preset, 20).objective == pytest.approx(best)


@pytest.mark.parametrize("part", [LinKernighan(), TwoOpt(), OrOpt()])
def test_a_tour_that_sheds_forbidden_edges_knows_its_length(part):
    problem = made("matrix", with_huge_entries(60, 0))
    tour = problem.tour(range(60))
    assert tour.length > HUGE
    getattr(part, "improve" if isinstance(part, LinKernighan) else "sweep")(
        problem, tour, Run(problem)
    )
    cities = np.array(tour.cities)
    assert 15 > tour.length == pytest.approx(problem.distances[cities, np.roll(cities, 1)].sum())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("preset", ["default", "grasp"])
def test_forbidden_distances_hide_no_cheap_assignment(preset, seed):
    rng = np.random.default_rng(seed)
    problem = QAP(rng.random((7, 7)) * (rng.random((7, 7)) < 0.4), with_huge_entries(7, seed))
    orders = permutations(range(7))
    best = min((problem.flows * problem.distances[np.ix_(p, p)]).sum() for p in orders)
    assert solved(problem, "qap", preset, 40).objective == pytest.approx(best)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("preset", ["tabu", "grasp-relinking"])
def test_edges_that_must_not_be_cut_hide_no_heavy_cut(preset, seed):
    table = with_huge_entries(12, seed)
    problem = made("maxcut", np.where(table == HUGE, -HUGE, table))
    sides, (tails, heads) = np.array(list(product([0, 1], repeat=12))), problem.edges.T
    best = ((sides[:, tails] != sides[:, heads]) * problem.weights).sum(axis=1).max()
    assert solved(problem, "maxcut", preset, 30).objective == pytest.approx(best)


@pytest.mark.parametrize("seed", range(3))
def test_a_cut_that_sheds_huge_edges_knows_its_weight(seed):
    table = with_huge_entries(12, seed)
    problem = made("maxcut", np.where(table == HUGE, -HUGE, table))
    cut, (tails, heads) = problem.cut([0, 1] * 6), problem.edges.T
    Flip().anneal(problem, cut, 0.1, 2000, np.random.default_rng(seed))
    assert cut.weight == pytest.approx(problem.weights[cut.sides[tails] != cut.sides[heads]].sum())


def test_a_matrix_may_be_asymmetric_by_its_own_rounding_and_no_more(tmp_path):
    table = np.array([[0, 0.1 + 0.2, 1], [0.3, 0, 1], [1, 1, 0]])
    path = tmp_path / "three.tsp"
    head = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
    path.write_text(f"{head}EDGE_WEIGHT_SECTION\n{' '.join(map(str, table.ravel()))}\n")
    single = table.astype(np.float32)
    single[0, 1] = np.nextafter(single[1, 0], np.float32(1))
    for problem in (TSP(distances=table), TSP.read(path), TSP(distances=single)):
        assert problem.distance(0, 1) == problem.distance(1, 0) == pytest.approx(0.3)
        assert "mirror images: 1" in problem.describe()[0]
    with pytest.raises(InputError, match="symmetric"):
        TSP(distances=np.array([[0, 1], [1.000001, 0]]) * 1e-20)


def test_a_bound_is_rounded_up_to_the_unit_of_the_costs():
    """The relaxation takes half of each of three columns, and a cover two."""
    for unit in (1, 300, 2.0**-40):
        assert SetCover([unit] * 3, [[0, 1], [1, 2], [0, 2]]).bound() == 2 * unit


@pytest.mark.parametrize(("kind", "preset"), SHORT)
def test_every_preset_counts_its_evaluations(kind, preset):
    problem = made(kind, np.random.default_rng(0).random((16, 16)))
    assert solved(problem, kind, preset).evaluations > 0
    assert solve(problem, preset, stop=Evaluations(3000)).evaluations < 6000


@pytest.mark.parametrize(("kind", "part", "moves"), [("maxcut", Flip(), 9), ("qap", Swap(), 36)])
def test_a_tabu_step_counts_a_whole_neighbourhood(kind, part, moves):
    problem = made(kind, np.zeros((9, 9)))
    run, start = Run(problem), solved(problem, kind, "default").solution
    part.tabu(problem, start, 25, (1, 3), run)
    assert run.evaluations == 25 * moves
