import attrs
import pytest

from metaheur import (
    ConfigError,
    Descent,
    Grasp,
    Iterations,
    Run,
    Search,
    Target,
    Uniform,
    load_algorithm,
    solve,
)
from metaheur_search import IteratedLocalSearch
from support.toys import Append, Exchange, MaxOrdering, Ordering


class Reappend(Append):
    def reopen(self, problem, solution):
        return list(solution)

    def placed(self, problem, partial):
        return list(partial)

    def remove(self, problem, partial, elements):
        partial[:] = [item for item in partial if item not in elements]


class ZeroFirst(Ordering):
    def feasible(self, order):
        return order[0] == 0


@attrs.frozen
class Watch(Search):
    seen: list = attrs.Factory(list)

    def improve(self, problem, solution, run):
        self.seen.append(list(solution))
        return solution


@pytest.mark.parametrize("kind", [Ordering, MaxOrdering])
@pytest.mark.parametrize("kicks", [{"kicks": [Exchange()]}, {"ruin": Reappend(), "rcl": Uniform()}])
def test_reaches_the_optimum_and_offers_it(kind, kicks):
    problem = kind.random(7, seed=3)
    run = Run(problem)
    search = IteratedLocalSearch(Descent([Exchange()]), patience=500, **kicks)
    found = search.improve(problem, list(range(7)), run)
    assert problem.objective(found) == run.objective == problem.optimum()


def test_infeasible_kicks_are_skipped():
    problem, watch = ZeroFirst.random(5), Watch()
    IteratedLocalSearch(watch, [Exchange()]).improve(problem, list(range(5)), Run(problem))
    assert {order[0] for order in watch.seen} == {0}
    assert len(set(map(tuple, watch.seen))) > 5


def test_patience_counts_steps_even_where_no_move_exists():
    problem, watch = Ordering.random(1), Watch()
    IteratedLocalSearch(watch, [Exchange()], patience=7).improve(problem, [0], Run(problem))
    assert len(watch.seen) == 1 + 7


@pytest.mark.parametrize(("slack", "strays"), [(0, False), (10, True)])
def test_slack_lets_the_walk_leave_the_optimum(slack, strays):
    problem, watch = Ordering.random(6), Watch()
    best = solve(problem, Grasp(Append(), Uniform(), Descent([Exchange()]))).solution
    search = IteratedLocalSearch(watch, [Exchange()], strength=(1, 1), slack=slack)
    assert search.improve(problem, list(best), Run(problem)) == best
    farthest = max(sum(a != b for a, b in zip(seen, best, strict=True)) for seen in watch.seen)
    assert (farthest > 2) == strays


def test_a_target_ends_an_endless_search():
    problem = Ordering.random(7)
    search = IteratedLocalSearch(Descent([Exchange()]), [Exchange()], patience=10**9)
    result = solve(problem, Grasp(Append(), Uniform(), search), stop=Target(problem.optimum()))
    assert result.stopped_by == "target"


def test_ruin_names_the_methods_that_it_lacks():
    grasp = Grasp(Append(), search=IteratedLocalSearch(ruin=Append()))
    with pytest.raises(ConfigError, match="reopen, placed, remove, which Append lacks"):
        solve(Ordering.random(3), grasp, stop=Iterations(1))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"strength": [3, 1]}, "least, most"),
        ({"kicks": []}, "needs kicks"),
        ({"slack": -1}, "slack"),
    ],
)
def test_bad_parameters(change, message):
    search = {"name": "ils", "kicks": [Exchange()], **change}
    with pytest.raises(ConfigError, match=message):
        load_algorithm(Ordering, {"construction": Append(), "search": search})
