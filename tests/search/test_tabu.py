import attrs
import pytest

from metaheur import ConfigError, Descent, Neighbourhood, Problem, Run, Seconds
from metaheur_search import TabuSearch
from support.toys import Exchange, MaxOrdering, Ordering


@attrs.frozen
class Table(Problem):
    """The costs of bit strings, by hand: all others cost 9."""

    costs: dict
    visited: list = attrs.Factory(list)

    def objective(self, bits):
        return self.costs.get("".join(bits), 9)


@attrs.frozen
class Toggle(Neighbourhood):
    only: tuple | None = None

    def moves(self, problem, bits):
        return self.only or range(len(bits))

    def delta(self, problem, bits, move):
        return problem.objective(toggled(bits, move)) - problem.objective(bits)

    def apply(self, problem, bits, move):
        bits[:] = toggled(bits, move)
        problem.visited.append("".join(bits))


def toggled(bits, at):
    return [str(1 - int(bit)) if index == at else bit for index, bit in enumerate(bits)]


def walk(costs, neighbourhoods=None, **options):
    problem = Table(costs)
    search = TabuSearch(neighbourhoods or [Toggle()], **options)
    best = search.improve(problem, list(next(iter(costs))), Run(problem))
    return "".join(best), problem.visited


@pytest.mark.parametrize("neighbourhoods", [[Toggle()], [Toggle((2,)), Toggle((0, 1))]])
def test_climbs_out_of_a_local_optimum_and_returns_the_best(neighbourhoods):
    costs = {"000": 1, "100": 2, "110": 3, "111": 0, "011": 8}
    best, visited = walk(costs, neighbourhoods, tenure=(2, 2), patience=3)
    assert visited[:4] == ["100", "110", "111", "011"]
    assert (best, len(visited)) == ("111", 3 + 3)


def test_a_tabu_move_is_made_for_a_new_best_alone():
    costs = {"0000": 1, "1000": 2, "1100": 3, "1110": 4, "1111": 5}
    assert walk({**costs, "0110": 0}, tenure=(9, 9), patience=4)[1][3] == "0110"
    assert walk({**costs, "0110": 1}, tenure=(9, 9), patience=4)[1][3] == "1111"


def test_goes_on_when_every_move_is_tabu():
    assert walk({"0": 1}, tenure=(9, 9), patience=3) == ("0", ["1", "0", "1"])


def test_never_makes_an_infeasible_move():
    assert walk({"0": 1, "1": float("inf")}) == ("0", [])


@pytest.mark.parametrize("kind", [Ordering, MaxOrdering])
def test_reaches_the_optimum_from_a_local_one(kind):
    problem = kind.random(7, seed=3)
    run = Run(problem)
    stuck = Descent([Exchange()]).improve(problem, list(range(7)), run)
    found = TabuSearch([Exchange()], patience=200).improve(problem, stuck, run)
    assert problem.objective(found) == run.objective == problem.optimum()


def test_a_time_limit_ends_a_scan():
    """One scan of these 44,850 plain deltas would take minutes."""
    problem = Ordering.random(300)
    found = TabuSearch([Exchange()]).improve(problem, list(range(300)), Run(problem, Seconds(0.05)))
    assert found == list(range(300))


def test_bad_parameters():
    with pytest.raises(ConfigError, match="at least one neighbourhood"):
        TabuSearch([])
    with pytest.raises(ConfigError, match=r"tenure must be \[least, most\]"):
        TabuSearch([Toggle()], tenure=(0, 3))


class Wait(Neighbourhood):
    def moves(self, problem, bits):
        return ["wait"]

    def apply(self, problem, bits, move):
        """Nothing changes."""

    def touches(self, problem, bits, move):
        return ()


def test_a_move_that_touches_nothing_is_passed_over():
    assert walk({"00": 1, "10": 2, "11": 0}, [Wait(), Toggle()], patience=3)[0] == "11"
