"""A newcomer's slips end in a message, not in a hang or a silently wrong answer."""

import math
from pathlib import Path

import numpy as np
import pytest

from metaheur import (
    ConfigError,
    Descent,
    Grasp,
    Iterations,
    Neighbourhood,
    Problem,
    Run,
    Search,
    solve,
)
from support.command import metaheur
from support.knapsack import Flip, Knapsack, Pack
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
    with pytest.warns(UserWarning, match="only calls violation"):
        type("Packing", (Problem,), {"violations": lambda *_: 0})


def test_candidates_without_scores():
    bare = type("Bare", (Append,), {"candidates": lambda *_: [0, 1, 2]})()
    with pytest.raises(ConfigError, match=r"must return \(elements, scores\)"):
        solve(Ordering.random(3), Grasp(bare))


def test_a_part_with_a_misspelt_method_is_not_passed_over(tmp_path):
    source = (Path(__file__).parents[1] / "support/toys.py").read_text()
    (tmp_path / "toys.py").write_text(source.replace("def apply", "def aply"))
    status, _, err = metaheur("solve", f"{tmp_path}/toys.py:Ordering", 1)
    assert (status, "Exchange does not define apply" in err) == (2, True)


@pytest.mark.parametrize(
    ("improve", "cause"), [(lambda *_: None, "None"), (lambda _, p, s, r: (s, 0), "a tuple")]
)
def test_a_search_that_returns_no_solution(improve, cause):
    search = type("Mine", (Search,), {"improve": improve})()
    with pytest.raises(ConfigError, match=f"Mine.improve returned {cause};"):
        solve(Ordering.random(3), Grasp(Append(), search=search))


def test_a_delta_that_ignores_feasible_is_pointed_out(caplog):
    class Careless(Neighbourhood):
        moves, apply = Flip.moves, Flip.apply

        def delta(self, problem, bag, item):
            return problem.values[item] * (-1 if bag.taken[item] else 1)

    problem, cause = Knapsack.read(Path("9")), "move that breaks feasible must be -inf"
    solve(problem, Grasp(Pack(), search=Descent([Flip()])), stop=Iterations(2))
    assert cause not in caplog.text
    solve(problem, Grasp(Pack(), search=Descent([Careless()])), stop=Iterations(2))
    assert caplog.text.count(cause) == 1
    with pytest.raises(ConfigError, match=cause):
        solve(problem, {"name": "auto", "construction": Pack(), "neighbourhoods": [Careless()]})


def test_slips_in_a_model_s_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = (Path(__file__).parents[1] / "support/toys.py").read_text()
    Path("unbound.py").write_text(source.replace("@classmethod\n    def read", "def read"))
    assert "read must be a classmethod" in metaheur("solve", "unbound.py:Ordering", 1).err
    Path("bare.py").write_text(
        "from metaheur import Search\n"
        "class Stay(Search):\n"
        "    steps: int = 3\n"
        "    def improve(self, problem, solution, run): return solution\n"
    )
    Path("a.toml").write_text(
        'construction = "Append"\nsearch = { name = "bare.py:Stay", steps = 4 }'
    )
    command = "solve", "support.toys:Ordering", 1, "-a"
    assert "put @attrs.frozen above it" in metaheur(*command, "a.toml").err
    assert "but one of the searches" in metaheur(*command, "bare.py:Stay").err


def test_auto_by_its_name_alone_takes_the_problem_s_parts():
    problem = Ordering.random(5)
    assert solve(problem, "auto", stop=Iterations(5)).objective == problem.optimum()
