"""A newcomer's slips end in a message, not in a hang or a silently wrong answer."""

import math
from pathlib import Path

import numpy as np
import pytest

from metaheur import ConfigError, Descent, Grasp, Neighbourhood, Problem, Run, solve
from support.command import metaheur
from support.toys import Append, Exchange, MaxOrdering, Ordering


def claiming(delta, tier):
    def deltas(self, problem, order):
        return [(0, 1)], np.array([delta])

    methods = {"deltas": deltas, "delta": lambda *_: delta, "sweep": lambda *_: delta}
    return type("Liar", (Exchange,), {tier: methods[tier]})()


@pytest.mark.parametrize("tier", ["delta", "deltas", "sweep"])
def test_a_delta_that_always_gains_does_not_hang_the_descent(tier):
    problem, search = Ordering.random(3), Descent([claiming(-1.0, tier)] * 2)
    with pytest.raises(ConfigError, match=r"Liar claimed .* metaheur check"):
        search.improve(problem, [0, 1, 2], Run(problem))


@pytest.mark.parametrize("tier", ["delta", "deltas"])
def test_the_wrong_infinity_for_a_problem_that_maximises(tier):
    with pytest.raises(ConfigError, match="maximises, so an infeasible move's delta is -inf"):
        solve(MaxOrdering.random(3), Grasp(Append(), search=Descent([claiming(math.inf, tier)])))


def test_a_long_descent_with_true_deltas_passes_its_audits():
    class Count(Problem):
        def objective(self, box):
            return box[0]

    class Down(Neighbourhood):
        def moves(self, problem, box):
            return [1] * (box[0] > 0)

        def apply(self, problem, box, move):
            box[0] -= move

    assert Descent([Down()]).improve(Count(), [2000], Run(Count())) == [0]


def test_near_misses_of_optional_names():
    with pytest.raises(ConfigError, match="spell it maximise"):
        type("Profit", (Ordering,), {"maximize": True})
    with pytest.warns(UserWarning, match="only calls feasible"):
        type("Packing", (Problem,), {"is_feasible": lambda *_: True})


def test_candidates_without_scores():
    bare = type("Bare", (Append,), {"candidates": lambda *_: [0, 1, 2]})()
    with pytest.raises(ConfigError, match=r"must return \(elements, scores\)"):
        solve(Ordering.random(3), Grasp(bare))


def test_a_part_with_a_misspelt_method_is_not_passed_over(tmp_path):
    source = (Path(__file__).parents[1] / "support/toys.py").read_text()
    (tmp_path / "toys.py").write_text(source.replace("def apply", "def aply"))
    status, _, err = metaheur("solve", f"{tmp_path}/toys.py:Ordering", 1)
    assert (status, "Exchange does not define apply" in err) == (2, True)
