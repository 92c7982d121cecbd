import itertools
import math

import numpy as np
import pytest
from scipy.stats import rankdata

from metaheur import study
from metaheur.study.reports.statistics import Comparison
from support.studies import fabricate

pytestmark = pytest.mark.usefixtures("no_figures")


def test_friedman_against_its_formula():
    """Rank sums 5, 8 and 11 give x = 12 / 48 * 210 - 48; with 2 degrees, p = e^(-x/2)."""
    comparison = Comparison(np.array([[1.0, 2, 3], [1, 2, 3], [2, 1, 3], [1, 3, 2]]))
    assert comparison.friedman() == pytest.approx((4.5, math.exp(-2.25), 4.5 / 8))


def test_wilcoxon_against_all_assignments_of_signs():
    lead = np.array([1.0, -2, 3, 4, -5, 6, 7, 8, 0])
    (pair,) = Comparison(np.column_stack([np.zeros(9), lead])).pairs()
    sums = [abs(np.dot(signs, range(1, 9))) for signs in itertools.product((1, -1), repeat=8)]
    assert (pair.wins, pair.ties, pair.losses) == (6, 1, 2)
    assert pair.p == pytest.approx(np.mean(np.array(sums) >= lead.sum()))
    assert pair.effect == pytest.approx(22 / 36)


def test_rounding_is_no_difference():
    comparison = Comparison(np.tile([0.1 + 0.2, 0.3, 0.3], (20, 1)))
    assert comparison.friedman() is None
    assert [pair.holm for pair in comparison.pairs()] == [1.0] * 3


@pytest.mark.parametrize(
    ("count", "verdict"), [(6, "too few instances"), (7, "a is better")], ids=["6", "7"]
)
def test_many_seeds_do_not_make_up_for_few_instances(tmp_path, count, verdict):
    """A clean sweep of n instances has p = 2 / 2^n, and three pairs triple it."""
    cells = [{"a": [9 + i] * 9, "b": [10 + i] * 9, "c": [12 + i] * 9} for i in range(count)]
    tables = study.report(fabricate(tmp_path, {f"i{i}": c for i, c in enumerate(cells)})).tables
    assert list(tables["pairs"].rows[0][-2:]) == [pytest.approx(6 / 2**count), verdict]
    assert ("The sample is too small" in tables["pairs"].note) == (count == 6)
    assert "The sample is too small" in tables["friedman"].note


def test_a_large_instance_does_not_outweigh_the_others(tmp_path):
    runs = {"large": {"a": [1_000_100], "b": [1_000_000]}, "small": {"a": [10], "b": [11]}}
    first, *_, effect = study.report(fabricate(tmp_path, runs)).tables["pairs"].rows[0][:6]
    assert (first, effect) == ("a", pytest.approx(1 / 3))


def by_name(table):
    return [dict(zip(table.columns, row, strict=True)) for row in table.rows]


def test_mean_ranks_are_those_of_scipy_on_complete_data():
    costs = np.random.default_rng(1).integers(4, size=(30, 5)).astype(float)
    assert Comparison(costs).ranks == pytest.approx(rankdata(costs, axis=1).mean(axis=0))


@pytest.mark.parametrize("sign", [1, -1], ids=["minimise", "maximise"])
@pytest.mark.parametrize(
    ("instances", "flaky"),
    [(8, [1] + [None] * 9), (8, [None] * 10), (8, [5] * 9 + [None]), (1, [1] + [None] * 9)],
    ids=["mostly", "always", "once", "one instance"],
)
def test_a_failed_run_counts_against_its_algorithm(tmp_path, sign, instances, flaky):
    row = {"flaky": [x and sign * x for x in flaky], "steady": [sign * 5] * 10}
    runs = {f"i{i}": row for i in range(instances)}
    tables = study.report(fabricate(tmp_path, runs, maximise=sign < 0)).tables
    assert [row[0] for row in tables["summary"].rows] == ["steady", "flaky"]
    assert by_name(tables["pairs"])[0]["verdict"] == "steady is better"
    assert ((0, 1) in tables["median"].bold) == (flaky.count(None) == 1)


@pytest.mark.parametrize("blocks", ["seeds", "instances"])
def test_each_pair_is_compared_on_all_that_it_shares(tmp_path, blocks):
    runs = {"i": {"good": list(range(1, 13)), "poor": list(range(21, 44, 2)), "exact": [0]}}
    if blocks == "instances":
        runs = {f"i{i}": {"good": [9], "poor": [10 + i], "exact": [1][i:]} for i in range(12)}
    tables = study.report(fabricate(tmp_path, runs)).tables
    pairs = {(row["A"], row["B"]): row for row in by_name(tables["pairs"])}
    assert (pairs["good", "poor"]["wins"], pairs["good", "poor"]["p"]) == (12, 2 / 2**12)
    assert pairs["exact", "good"]["verdict"] == f"too few {blocks}"
    assert [tuple(row[:2]) for row in tables["summary"].rows] == [
        ("exact", 1),
        ("good", 2),
        ("poor", 3),
    ]


@pytest.mark.parametrize(
    ("wins", "ties", "rivals", "verdict"),
    [(6, 1, 1, "a is better"), (6, 1, 2, "too few instances"), (2, 9, 2, "too many ties to tell")],
)
def test_ties_are_blamed_only_where_they_are_the_most(tmp_path, wins, ties, rivals, verdict):
    rows = [{"a": [9]} | {n: [9 + max(0, wins - i)] for n in "bc"[:rivals]} for i in range(20)]
    runs = {f"i{i}": row for i, row in enumerate(rows[: wins + ties])}
    assert by_name(study.report(fabricate(tmp_path, runs)).tables["pairs"])[0]["verdict"] == verdict
