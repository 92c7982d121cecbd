import attrs
import numpy as np
import pytest

from metaheur import ConfigError, Grasp, Neighbourhood, Problem, Run, solve
from metaheur_search import PathRelinking
from metaheur_search.elite import ElitePool
from support.toys import Append, Ordering


@attrs.frozen
class Line(Problem):
    """A solution is [x], a place on a line with the given costs."""

    costs: tuple
    visited: list = attrs.Factory(list)

    def objective(self, place):
        return self.costs[place[0]]

    def distance_between(self, one, other):
        return abs(one[0] - other[0])

    def towards(self, guide):
        return Step(guide[0])


class MaxLine(Line):
    maximise = True

    def objective(self, place):
        return -self.costs[place[0]]


@attrs.frozen
class Step(Neighbourhood):
    goal: int

    def moves(self, problem, place):
        return [int(np.sign(self.goal - place[0]))] if place[0] != self.goal else []

    def delta(self, problem, place, move):
        return problem.objective([place[0] + move]) - problem.objective(place)

    def apply(self, problem, place, move):
        place[0] += move
        problem.visited.append(place[0])


def relink(problem, first, second, **options):
    search, run = PathRelinking(**options), Run(problem)
    assert search.improve(problem, [first], run) == [first]
    return search.improve(problem, [second], run)[0]


@pytest.mark.parametrize("kind", [Line, MaxLine])
@pytest.mark.parametrize("ends", [(0, 8), (8, 0)])
@pytest.mark.parametrize(
    ("direction", "path"),
    [
        ("forward", [7, 6, 5, 4, 3, 2]),
        ("backward", [1, 2, 3, 4, 5, 6]),
        ("mixed", [1, 7, 2, 6, 3, 5, 4, 4]),
    ],
)
def test_each_direction_finds_the_best_point_outside_the_margins(kind, ends, direction, path):
    problem = kind((3, 0, 9, 9, 9, 2, 9, 0, 4))
    assert relink(problem, *ends, direction=direction) == 5
    assert problem.visited == path


def test_without_a_margin_every_inner_point_counts():
    assert relink(Line((3, 9, 2, 9, 1, 4)), 0, 5, margin=0) == 4


def test_never_returns_worse_and_skips_infeasible_steps():
    assert relink(Line((3, 9, 9, 9, 4)), 0, 4) == 4
    assert relink(Line((3, np.inf, 0, 9, 4)), 0, 4) == 4


def test_the_pool_belongs_to_the_run():
    problem, search = Line((3, 9, 0, 9, 4)), PathRelinking()
    search.improve(problem, [0], Run(problem))
    assert search.improve(problem, [4], Run(problem)) == [4]


def test_names_what_the_problem_lacks():
    with pytest.raises(ConfigError, match="distance_between, towards, which Ordering lacks"):
        solve(Ordering.random(3), Grasp(Append(), intensify=PathRelinking()))


@pytest.mark.parametrize(
    ("newcomer", "kept"),
    [
        (10, [0, 10, 20]),  # There already.
        (11, [0, 10, 20]),  # Better than two members, but like a better one.
        (9, [0, 9, 20]),  # Like a worse one.
        (15, [0, 10, 15]),  # Replaces the nearest of the worse, not the worst.
        (5, [0, 10, 20]),  # Worse than all.
    ],
)
def test_admission_to_a_full_pool(newcomer, kept):
    costs = {0: 8, 10: 2, 20: 7, 11: 3, 9: 1, 15: 5, 5: 9}
    pool = ElitePool(Line(costs), size=3, spacing=0.1)
    for place in (0, 10, 20, newcomer):
        pool.admit([place])
    assert sorted(member.solution[0] for member in pool.members) == kept


def test_partners_are_drawn_in_proportion_to_their_distance():
    pool, rng = ElitePool(Line((0,) * 4), size=3, spacing=0), np.random.default_rng(0)
    for place in (0, 1, 3):
        pool.admit([place])
    drawn = [pool.partner([0], rng)[0] for _ in range(1000)]
    assert np.bincount(drawn) / 1000 == pytest.approx([0, 0.25, 0, 0.75], abs=0.04)
