"""What a failure shows, how it is replayed, and how the checks take their arguments."""

import pickle
import subprocess
import sys

import pytest

from metaheur import ConfigError
from metaheur.testing import LawViolation, check_neighbourhood
from support.knapsack import Flip, Knapsack, Pack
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
    ],
)
def test_a_wrong_call_is_neither_a_pass_nor_the_part_s_fault(arguments, options, message):
    with pytest.raises(ConfigError, match=message):
        check_neighbourhood(*arguments, **options)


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
