import attrs
import pytest

from metaheur import ConfigError, Descent, Neighbourhood, Problem, Run
from metaheur_search import VariableNeighbourhoodSearch
from support.toys import Exchange, MaxOrdering, Ordering


@attrs.frozen
class Words(Problem):
    """A solution is the letters that kicks have written; all but one word cost the same."""

    prize: str
    tried: list = attrs.Factory(list)

    def objective(self, letters):
        return {"": 1, self.prize: 0}.get("".join(letters), 2)

    def cached_objective(self, letters):
        self.tried.append("".join(letters))
        return self.objective(letters)


@attrs.frozen
class Write(Neighbourhood):
    letter: str

    def moves(self, problem, letters):
        return [self.letter]

    def delta(self, problem, letters, move):
        return 0.0

    def apply(self, problem, letters, move):
        letters.append(move)


def test_shakes_grow_until_a_gain_and_then_start_again():
    problem = Words("aa")
    search = VariableNeighbourhoodSearch(
        kicks=[Write("a"), Write("b")], strength=(1, 2), patience=1
    )
    assert search.improve(problem, [], Run(problem)) == ["a", "a"]
    assert list(dict.fromkeys(problem.tried)) == ["", "a", "b", "aa", "aaa", "aab", "aaaa", "aabb"]


@pytest.mark.parametrize("kind", [Ordering, MaxOrdering])
def test_reaches_the_optimum_and_offers_it(kind):
    problem = kind.random(7, seed=3)
    run = Run(problem)
    search = VariableNeighbourhoodSearch(Descent([Exchange()]), [Exchange()], patience=20)
    found = search.improve(problem, list(range(7)), run)
    assert problem.objective(found) == run.objective == problem.optimum()


def test_needs_kicks():
    with pytest.raises(ConfigError, match="needs kicks"):
        VariableNeighbourhoodSearch(Descent([Exchange()]))
