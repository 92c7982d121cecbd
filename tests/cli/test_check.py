import shlex
from pathlib import Path

import pytest

from support.command import metaheur

KNAPSACK, ORDERING = "support.knapsack:Knapsack", "support.toys:Ordering"


@pytest.fixture(autouse=True)
def _with_a_faulty_part(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(
        "from support.knapsack import Flip\n"
        "class Off(Flip):\n"
        "    def delta(self, problem, bag, item):\n"
        "        return problem.gain(bag, item) + 1\n"
    )
    Path("mine.toml").write_text(
        'construction = "Pack"\n'
        'search = { name = "descent", neighbourhoods = ["Flip", "mine.py:Off"] }\n'
    )


def verdicts(out):
    return {line.split()[2]: line.split()[0] for line in out.splitlines()[:-2] if line[:1].strip()}


def test_all_parts_of_a_problem_on_an_instance_and_no_litter():
    status, out, _ = metaheur("check", ORDERING, 4, "-p", "size=4", "--examples", 3)
    found = verdicts(out)
    assert (status, found["Exchange"], found["Append"], found["tabu"]) == (0, "ok", "ok", "ok")
    assert found["path-relinking"] == "skipped"
    assert sorted(path.name for path in Path().iterdir()) == ["mine.py", "mine.toml"]


def test_a_config_s_faulty_part_is_reported_once_with_a_command_that_replays_it():
    status, out, err = metaheur("check", KNAPSACK, 3, "-a", "mine.toml", "--examples", 3)
    assert (status, verdicts(out)["Flip"], verdicts(out)["Off"]) == (1, "ok", "FAILED")
    assert "mine.py:3: Off breaks" in err
    assert err.count("Off breaks the law 'delta'") == 1
    command = next(line for line in err.splitlines() if line.startswith("  replay"))
    again = metaheur(*shlex.split(command)[2:])
    assert again.status == 1
    assert again.err.strip() in err


def test_a_part_may_be_the_problem_s_class_by_its_bare_name():
    status, out, _ = metaheur("check", KNAPSACK, "--part", "Knapsack", "--examples", 3)
    assert (status, list(verdicts(out).values())) == (0, ["ok"])


def test_a_checked_solve_stops_with_status_1():
    status, _, err = metaheur("solve", KNAPSACK, 9, "-a", "mine.toml", "--checked")
    assert status == 1
    assert "Off breaks the law 'delta'" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([ORDERING], "give an instance"),
        ([KNAPSACK, "--part", "Flop"], "did you mean 'Flip'"),
        ([KNAPSACK, "--replay", "0:AA"], "needs the one --part"),
        ([KNAPSACK, "--part", "Flip", "--replay", "junk"], "no case"),
        ([KNAPSACK, "--waive", "delta"], "needs a reason"),
        ([KNAPSACK, "-p", "size=3"], "none is given"),
    ],
)
def test_bad_usage(arguments, message):
    status, out, err = metaheur("check", *arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_a_class_in_a_file_is_checked_with_or_without_its_config():
    for config in ([], ["-a", "mine.toml"]):
        status, _, err = metaheur("check", KNAPSACK, 3, "--part", "mine.py:Off", *config)
        assert (status, "Off breaks the law 'delta'" in err) == (1, True)


def test_a_waiver_is_printed_and_verbose_lists_the_laws_that_held():
    arguments = "--part", "mine.py:Off", "--examples", 5, "--waive", "delta=a rough guess", "-v"
    status, out, _ = metaheur("check", KNAPSACK, *arguments)
    laws = [line.split()[0] for line in out.splitlines() if line.startswith(" ")]
    assert (status, "waived: delta (a rough guess)" in out) == (0, True)
    assert "sample-listed" in laws and "delta" not in laws


def test_a_neighbourhood_that_never_had_a_move_has_not_passed():
    status, out, _ = metaheur("check", ORDERING, 1, "-p", "size=1", "--part", "Exchange")
    assert (status, out.split()[0]) == (0, "untried")
    assert "0 passed" in out


def test_a_misspelt_tier_is_pointed_out():
    Path("typo.py").write_text(
        "from support.toys import Exchange\nclass Typo(Exchange):\n    def sweeps(self): ...\n"
    )
    status, _, err = metaheur("check", ORDERING, 4, "--part", "typo.py:Typo", "--examples", 1)
    assert (status, "is it sweep?" in err) == (0, True)
