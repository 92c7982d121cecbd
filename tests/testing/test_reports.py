"""What a failure shows, how it is replayed, and how the checks take their arguments."""

import inspect
import pickle
import re
import subprocess
import sys

import attrs
import numpy as np
import pytest
from hypothesis import strategies as st

from metaheur import ConfigError, Descent, Neighbourhood, Search
from metaheur.testing import LawViolation, check_construction, check_neighbourhood, check_search
from support.knapsack import Flip, Knapsack, Pack
from support.planted.assignment import MayGetStuck, Strict
from support.planted.flow_shop import FlowShop, Inserts, Swaps
from support.toys import Append, Exchange, Ordering


class Stale(Flip):
    def apply(self, problem, bag, item):
        weight = bag.totals[1]
        problem.flip(bag, item)
        bag.totals[1] = weight


def failure(*arguments, **options):
    with pytest.raises(LawViolation) as caught:
        check_neighbourhood(*arguments, **options)
    return caught.value


@pytest.fixture(scope="module")
def stale():
    return failure(Stale(), Pack(), Knapsack)


def test_a_failure_shows_a_shrunk_instance_the_moves_and_both_values(stale):
    assert len(stale.problem.values) == 1
    labels = [line.split()[0] for line in str(stale).splitlines()[1:]]
    assert " ".join(labels) == "instance start applied move fault expected actual replay"


def test_replay_runs_the_one_case_and_passes_once_the_bug_is_gone(stale, capsys):
    assert str(failure(Stale(), Pack(), Knapsack, replay=stale.replay)) == str(stale)
    assert check_neighbourhood(Flip(), Pack(), Knapsack, replay=stale.replay)["stateless"] == 1
    assert capsys.readouterr().out == ""


def test_a_failure_crosses_from_a_worker(stale):
    assert str(pickle.loads(pickle.dumps(stale))) == str(stale)


def test_every_listed_instance_is_tried_and_the_smallest_that_fails_is_shown():
    class WrongFromNine(Exchange):
        def delta(self, problem, order, move):
            return super().delta(problem, order, move) + (len(order) >= 9)

    problems = [Ordering.random(size) for size in (11, *[2] * 20, 9, 10)]
    assert failure(WrongFromNine(), Append(), problems, examples=2).problem is problems[-2]


def test_an_exception_is_the_cause_of_the_violation_and_its_own_part_is_blamed():
    class Broken(Pack):
        def add(self, problem, bag, item):
            raise KeyError(item)

    error = failure(Flip(), Broken(), [Knapsack([1], [1], 1)])
    assert (error.law, error.part, type(error.__cause__)) == ("no-error", "Broken", KeyError)
    assert "Broken.add raised KeyError: 0" in str(error)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((Flip, Pack(), Knapsack), {}, r"write Flip\(\)"),
        ((Pack(), Flip(), Knapsack), {}, "instance of Neighbourhood"),
        ((Flip(), Pack(), []), {}, "no instances"),
        ((Flip(), Pack(), [3]), {}, "instance of Problem"),
        ((Exchange(), Append(), Ordering), {}, "no small_instances"),
        ((Flip(), Pack(), Knapsack), {"examples": 0}, "at least 1"),
        ((Flip(), Pack(), Knapsack), {"replay": "0:nonsense"}, "no case"),
        ((Flip(), Pack(), Knapsack), {"replay": "0"}, "no case"),
        ((Flip(), Pack(), Knapsack), {"waive": {"detla": "why"}}, "did you mean 'delta'"),
        ((Flip(), Pack(), Knapsack), {"waive": {"delta": " "}}, "needs a reason"),
        ((Flip(), Pack(), Knapsack), {"waive": ["delta"]}, "to a reason"),
    ],
)
def test_a_wrong_call_is_neither_a_pass_nor_the_part_s_fault(arguments, options, message):
    with pytest.raises(ConfigError, match=message):
        check_neighbourhood(*arguments, **options)


def test_a_failure_starts_at_the_method_at_fault_or_at_the_line_that_raised():
    class Off(Flip):
        def delta(self, problem, bag, item):
            return problem.gain(bag, item) + 1

    class Raises(Flip):
        def delta(self, problem, bag, item):
            return self.look_up(item)

        def look_up(self, item):
            return np.take([], item)

    for part, method, offset in ((Off(), Off.delta, 0), (Raises(), Raises.look_up, 1)):
        error = failure(part, Pack(), Knapsack([1], [1], 1))
        line = inspect.getsourcelines(method)[1] + offset
        assert str(error).partition(" ")[0].endswith(f"test_reports.py:{line}:")
    assert error.__cause__.__traceback__.tb_frame.f_code is Raises.delta.__code__


def test_the_largest_instance_on_offer_is_tried_and_its_failure_shrunk_and_replayed():
    class WrongFrom58(Flip):
        def delta(self, problem, bag, item):
            return problem.gain(bag, item) + (len(bag.taken) >= 58)

    problems = st.integers(0, 60).map(lambda n: Knapsack([1] * n, [1] * n, 2))
    error = failure(WrongFrom58(), Pack(), problems, examples=1)
    assert len(error.problem.values) == 58
    assert str(failure(WrongFrom58(), Pack(), problems, replay=error.replay)) == str(error)


def test_a_report_counts_cases_and_moves_and_names_what_was_never_tried():
    class Off(Flip):
        def delta(self, problem, bag, item):
            return problem.gain(bag, item)

    report = check_neighbourhood(Off(), Pack(), Knapsack([3, 4, 5], [1] * 3, 2), examples=1)
    assert (report.cases["delta"], report.moves["feasible-move"]) == (1, 2)  # The third won't fit.
    empty = check_neighbourhood(Flip(), Pack(), Knapsack([], [], 0), examples=3)
    assert not {"delta", "touches", "metropolis", "tenure"} & set(empty)
    assert re.search(r"not tried: .*delta.*touches \(no solution had a move\)", str(empty))
    assert {"metropolis", "tenure", "local-optimum"} <= set(empty.skipped)


def test_a_waived_law_is_printed_and_not_counted_and_the_others_still_hold(caplog):
    class Estimates(Flip):
        def delta(self, problem, bag, item):
            return 2 * problem.gain(bag, item)

    class AlsoCrashes(Estimates):
        def touches(self, problem, bag, item):
            raise KeyError

    options = {"waive": {"delta": "it is an estimate"}, "examples": 10}
    report = check_neighbourhood(Estimates(), Pack(), Knapsack, **options)
    assert "delta" not in report and "waived: delta (it is an estimate)" in str(report)
    assert "it is an estimate" in caplog.text
    assert failure(AlsoCrashes(), Pack(), Knapsack, **options).law == "no-error"


def test_dead_ends_are_legal_and_counted():
    """Job 0 on agent 0 leaves no room for job 1."""
    problem = Strict(np.ones((2, 2), int), np.array([[1, 1], [1, 2]]), np.array([1, 1]))
    assert "came to a dead end" in str(check_construction(MayGetStuck(), problem, examples=5))


def test_a_marked_part_is_compared_with_its_machine_code_or_the_report_says_why_not(monkeypatch):
    arguments = Swaps(), Inserts(), FlowShop.random(4)
    assert check_neighbourhood(*arguments, examples=2).cases["compiled"] == 2
    monkeypatch.setenv("METAHEUR_JIT", "0")
    assert "switched off" in check_neighbourhood(*arguments, examples=2).skipped["compiled"]


def test_the_pytest_plugin_imports_nothing_in_a_run_that_does_not_use_it(tmp_path):
    (tmp_path / "test_other.py").write_text(
        "import sys\n"
        "def test_it():\n"
        "    assert 'pytest_metaheur' in sys.modules\n"
        "    assert not {'metaheur', 'numpy', 'numba', 'hypothesis'} & set(sys.modules)\n"
    )
    command = [sys.executable, "-m", "pytest", "-p", "no:hypothesispytest"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "1 passed" in done.stdout, done.stdout


@attrs.frozen
class Walk(Search):
    """It kicks a local optimum, and does not keep it."""

    neighbourhood: Neighbourhood

    def improve(self, problem, order, run):
        start = problem.objective(order)
        order = Descent([self.neighbourhood]).improve(problem, order, run)
        if problem.objective(order) == start:
            self.neighbourhood.apply(problem, order, (0, 1))
        return order


class Unseeded(Walk):
    def improve(self, problem, order, run):
        np.random.random()
        return order


@pytest.mark.parametrize(("search", "law"), [(Walk, "no-worse"), (Unseeded, "seeded")])
def test_a_search_is_tried_from_a_local_optimum_and_held_to_its_generator(search, law):
    with pytest.raises(LawViolation) as caught:
        check_search(search(Exchange()), Append(), Ordering.random(12), examples=3)
    assert caught.value.law == law
