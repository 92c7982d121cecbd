from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from matplotlib.figure import Figure

from metaheur import (
    Descent,
    InputError,
    Iterations,
    Neighbourhood,
    Run,
    load_algorithm,
    plot,
    read_problem,
    solve,
)
from metaheur.testing import check_construction, check_neighbourhood
from metaheur_tsp import TSP, DoubleBridge, LinKernighan, NearestNeighbour, OrOpt, TwoOpt
from support.data import DATA, needs_data, optima

PARTS = [TwoOpt(neighbours=3), OrOpt(neighbours=3, segment=5), DoubleBridge(segment=2)]


def scattered(size, **options):
    return TSP(np.random.default_rng(size).random((size, 2)) * 80, **options)


def edges(cities):
    return {frozenset(pair) for pair in zip(cities, np.roll(cities, 1).tolist(), strict=True)}


def reached(part, problem, tour):
    for move in part.moves(problem, tour):
        moved = problem.copy(tour)
        part.apply(problem, moved, move)
        yield frozenset(edges(moved.cities))


def test_laws_where_the_neighbour_lists_leave_cities_out():
    problem = scattered(16, fixed_edges=[(0, 1), (1, 2), (7, 9)])
    check_construction(NearestNeighbour(neighbours=2), problem, examples=3)
    for part in (*PARTS, PARTS):
        check_neighbourhood(part, NearestNeighbour(), problem, examples=3)


def test_with_full_lists_the_moves_are_those_of_the_textbook():
    problem, order = scattered(8), list(range(8))
    turns = [order[at:] + order[:at] for at in order]
    flipped = [turn[:size][::-1] + turn[size:] for turn in turns for size in range(2, 7)]
    shifted = [
        turn[size:at] + turn[:size][::way] + turn[at:]
        for turn in turns
        for size in (1, 2, 3)
        for at in range(size + 1, 8)
        for way in (1, -1)
    ]
    for part, tours in ((TwoOpt(), flipped), (OrOpt(), shifted)):
        expected = {frozenset(edges(tour)) for tour in tours}
        assert set(reached(part, problem, problem.tour(order))) == expected


def test_a_plain_neighbourhood_needs_public_names_alone():
    class Exchange(Neighbourhood):
        def moves(self, problem, tour):
            return range(1, problem.size)

        def apply(self, problem, tour, at):
            cities = tour.cities
            cities[at - 1], cities[at] = cities[at], cities[at - 1]
            problem.reorder(tour, cities)

    square = TSP([(0, 0), (3, 4), (3, 0), (0, 4)])
    assert Descent([Exchange()]).improve(square, square.tour(range(4)), Run(square)).length == 14


def test_the_double_bridge_reorders_three_segments_without_turning_them():
    problem = scattered(9)
    tour = problem.tour(range(9))
    DoubleBridge().apply(problem, tour, (1, 2, 2, 2))
    assert tour == problem.tour([0, 5, 6, 3, 4, 1, 2, 7, 8])


@settings(derandomize=True, deadline=None, max_examples=25)
@given(TSP.small_instances().filter(lambda problem: problem.size < 8))
def test_the_default_agrees_with_brute_force(problem):
    tours = (problem.tour([0, *rest]) for rest in permutations(range(1, problem.size)))
    optimum = min(tour.length for tour in tours if problem.feasible(tour))
    algorithm = load_algorithm(problem, "default", {"search.patience": 50})
    assert solve(problem, algorithm).objective == pytest.approx(optimum)


@pytest.mark.parametrize("size", [12, 200, 2000])
@pytest.mark.parametrize("depth", [1, 5])
def test_lin_kernighan_keeps_its_books_and_the_fixed_edges(size, depth):
    problem = scattered(size, fixed_edges=[(0, 1), (1, 2), (5, 6)])
    tour = problem.tour(range(size))
    before = tour.length
    LinKernighan(depth=depth).improve(problem, tour, Run(problem))
    assert problem.feasible(tour)
    assert before > tour.length == pytest.approx(problem.objective(tour))


@pytest.mark.parametrize("metric", ["EUCLIDEAN", "ATT", "MAX_2D", "MAN_2D", "GEO"])
def test_the_pruned_scan_finds_the_nearest_cities(metric):
    problem = scattered(60, metric=metric)
    for city, near in enumerate(problem._atlas(4).near):
        lengths = sorted(problem.distance(city, other) for other in range(60) if other != city)
        assert [problem.distance(city, other) for other in near] == lengths[:4]


@pytest.mark.parametrize("metric", ["EUCLIDEAN", "ATT", "MAX_2D", "GEO"])
def test_the_greedy_construction_always_takes_the_nearest_unvisited_city(metric):
    problem, construction = scattered(40, metric=metric), NearestNeighbour(neighbours=1)
    path = construction.start(problem, np.random.default_rng(0))
    last = path.ring[0, 0]
    left = set(range(40)) - {last}
    while left:
        (city,), (length,) = construction.candidates(problem, path)
        assert length == min(problem.distance(last, other) for other in left)
        construction.add(problem, path, last := city)
        left.remove(city)


def test_neighbour_lists_lead_out_of_a_cluster():
    points = np.random.default_rng(0).random((60, 2)) + np.repeat([[0, 0], [99, 99]], 30, axis=0)
    assert (TSP(points)._atlas(10).near[:30] >= 30).any()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "needs points or distances"),
        ({"points": []}, "a row for each"),
        ({"points": [[0, np.nan]]}, "city 0"),
        ({"points": [[0, 0]], "metric": "EUC2D"}, "did you mean 'EUC_2D'"),
        ({"points": [[0, 0]], "metric": "EUC_3D"}, "needs 3 coordinates"),
        ({"distances": [[0, 1], [2, 0]]}, "symmetric"),
        ({"distances": [[0, -1], [-1, 0]]}, r"distances\[0, 1\] is -1"),
        ({"distances": [[0, 1]]}, "square"),
        ({"points": np.eye(4, 2), "fixed_edges": [(0, 4)]}, "from 0 to 3"),
        ({"points": np.eye(4, 2), "fixed_edges": [(0, 1), (0, 2), (0, 3)]}, "0-3 is the third"),
        ({"points": np.eye(4, 2), "fixed_edges": [(0, 1), (1, 2), (2, 0)]}, "closes a cycle"),
    ],
)
def test_a_bad_instance_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        TSP(**arguments)


@pytest.mark.parametrize("cities", [None, [1, 2], [1, 2, 2], [0, 1, 2], [1, 2, "3"]])
def test_a_bad_stored_tour_is_refused(cities):
    with pytest.raises(InputError, match="each city from 1 to 3"):
        scattered(3).decode({"tour": cities})


@pytest.mark.parametrize(
    "arguments",
    [{"points": np.eye(3, 2), "metric": "GEO"}, {"distances": 1 - np.eye(3)}, {"distances": [[0]]}],
)
def test_every_kind_of_instance_can_be_drawn(tmp_path, arguments):
    problem = TSP(**arguments, name="<b>$x$")
    plot(problem, problem.tour(range(problem.size)), tmp_path / "tour.svg")
    assert "&lt;b&gt;$x$" in (tmp_path / "tour.svg").read_text()


def test_an_edge_across_the_date_line_is_not_drawn_across_the_map():
    problem, axes = TSP([(0, 179), (9, -179), (9, 170)], metric="GEO"), Figure().add_subplot()
    problem.plot(problem.tour(range(3)), axes)
    assert np.nanmax(abs(np.diff(axes.lines[0].get_xdata()))) == 11


@needs_data
@pytest.mark.parametrize(("preset", "margin"), [("default", 1.01), ("grasp", 1.1)])
def test_presets_come_near_a_published_optimum(preset, margin):
    optimum, _ = optima("tsplib")["pcb442"]
    result = solve(read_problem(TSP, DATA / "tsplib" / "pcb442.tsp"), preset, stop=Iterations(1))
    assert optimum <= result.objective <= margin * optimum


@needs_data
def test_the_fixed_edge_of_linhp318_is_kept():
    result = solve(read_problem(TSP, DATA / "tsplib" / "linhp318.tsp"), "grasp", stop=Iterations(3))
    assert {0, 213} in edges(result.solution.cities)
    assert 45214 <= result.objective <= 1.1 * 45214
