from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import linprog

from metaheur import InputError, Iterations, Run, read_problem, solve
from metaheur.testing import check_construction, check_neighbourhood, check_problem
from metaheur_setcover import AddColumns, DropColumn, Lagrangian, SetCover, SwapColumn
from support.data import DATA, needs_data, optima


def brute_force(problem):
    columns = range(len(problem.costs))
    subsets = (
        set(some) for size in range(len(columns) + 1) for some in combinations(columns, size)
    )
    covers = (some for some in subsets if all(some & set(row) for row in problem.columns_of))
    return min(sum(problem.costs[column] for column in cover) for cover in covers)


def test_laws_on_an_instance_with_long_columns():
    problem, parts = read_problem(SetCover, "r30"), [DropColumn(), SwapColumn()]
    check_problem(AddColumns(), problem, neighbourhoods=parts, examples=4)
    for part in (*parts, parts):
        check_neighbourhood(part, AddColumns(), problem, examples=4)


def test_laws_of_the_lagrangian_score():
    check_construction(AddColumns(score="lagrangian"), SetCover, examples=30)


@settings(derandomize=True, deadline=None, max_examples=25)
@given(SetCover.small_instances())
def test_the_bounds_and_the_default_agree_with_brute_force(problem):
    optimum = brute_force(problem)
    assert problem.bound() <= optimum
    assert next(Lagrangian().steps(problem, Run(problem))) <= optimum
    assert solve(problem, stop=Iterations(1)).objective == pytest.approx(optimum)


def test_the_lagrangian_bound_comes_near_the_linear_relaxation():
    problem = read_problem(SetCover, "r200")
    matrix = np.zeros((200, len(problem.costs)))
    for row, columns in enumerate(problem.columns_of):
        matrix[row, columns] = 1
    relaxed = linprog(problem.costs, -matrix, -np.ones(200)).fun
    assert 0.99 * relaxed <= next(Lagrangian().steps(problem, Run(problem))) <= np.ceil(relaxed)


def test_a_swap_keeps_one_of_two_freed_columns_that_alone_share_a_row():
    problem = SetCover([5, 4, 1], [[0, 2], [1, 2], [0, 1]])
    cover = problem.cover([0, 1])
    assert SwapColumn().deltas(problem, cover)[1].tolist() == [-4]
    SwapColumn().apply(problem, cover, 2)
    assert cover.columns == [1, 2]


@pytest.mark.parametrize(
    ("costs", "rows", "message"),
    [
        ([1], [[0], []], "no column covers row 1"),
        ([1], [[1]], "row 0 names a column outside"),
        ([1], [[-1]], "row 0 names a column outside"),
        ([1], [[0.5]], "column numbers"),
        ([-1], [[0]], "column 0 costs -1"),
        ([float("nan")], [[0]], "column 0 costs nan"),
    ],
)
def test_a_bad_instance_is_refused(costs, rows, message):
    with pytest.raises(InputError, match=message):
        SetCover(costs, rows)


@pytest.mark.parametrize("data", [[1], {"columns": [0]}, {"columns": [3]}, {"columns": ["1"]}])
def test_a_bad_stored_cover_is_refused(data):
    with pytest.raises(InputError):
        SetCover([1, 1], [[0, 1]]).decode(data)


@needs_data
@pytest.mark.parametrize(("preset", "margin"), [("default", 1.015), ("grasp", 1.05)])
def test_presets_come_near_a_published_optimum(preset, margin):
    optimum, _ = optima("scp")["scp42"]
    problem = read_problem(SetCover, DATA / "scp" / "scp42.txt")
    result = solve(problem, preset, stop=Iterations(5))
    assert result.bound <= optimum <= result.objective <= margin * optimum
