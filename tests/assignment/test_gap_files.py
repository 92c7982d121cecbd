import pytest

from metaheur import InputError
from metaheur_assignment import GeneralisedAssignment
from support.command import metaheur
from support.data import DATA, needs_data, optima

CLEAN = "2 3\n1 2 3\n4 5 7.5\n2 2 2\n3 3 3\n4 6\n"
OTHER = "1 2\n8 9\n1 1\n5\n"
TABLES = [[1, 2, 3], [4, 5, 7.5]], [[2, 2, 2], [3, 3, 3]], [4, 6]


def read(tmp_path, text, encoding="utf-8", **options):
    (tmp_path / "gap.txt").write_bytes(text.encode(encoding))
    return GeneralisedAssignment.read(tmp_path / "gap.txt", **options)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("separator", [None, " ", "\r\n"])
@pytest.mark.parametrize("text", [CLEAN, f"1\n{CLEAN}", f"2\n\n{CLEAN}{OTHER}"])
def test_numbers_wrap_freely_with_a_count_or_without(tmp_path, text, separator, encoding):
    problem = read(tmp_path, separator.join(text.split()) if separator else text, encoding)
    assert (problem.costs.tolist(), problem.needs.tolist(), problem.capacities.tolist()) == TABLES


def test_a_file_of_several_instances(tmp_path):
    text = f"2\n{CLEAN}{OTHER}"
    assert "instance 1 of 2" in read(tmp_path, text).describe()[1]
    second = read(tmp_path, text, instance=2)
    assert (second.name, second.costs.tolist()) == ("gap-2", [[8, 9]])
    with pytest.raises(InputError, match="instance must be from 1 to 2, not 0"):
        read(tmp_path, text, instance=0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: the file ends where the number of agents"),
        ("2 999999\n1", "line 1: the number of jobs must be at most 5,000"),
        (CLEAN[:-3], "line 6: the file ends where a capacity"),
        (f"2\n{CLEAN}", "line 7: the file ends where the number of agents"),
        (CLEAN.replace("3 3 3", "3 -3 3"), "line 5: a resource need must be at least 0"),
        (CLEAN.replace("7.5", "nan"), "line 3: expected a cost"),
        (CLEAN + "9", "line 7: unexpected '9'"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=f"gap.txt, {message}"):
        read(tmp_path, text)


def test_the_command_maximises_a_chosen_instance_and_verifies_it(tmp_path, monkeypatch):
    monkeypatch.setenv("METAHEUR_JIT", "0")
    path, result = tmp_path / "gap.txt", tmp_path / "result.json"
    path.write_text(f"2\n{OTHER}{CLEAN}")
    options = "-p", "instance=2", "-p", "maximise=true", "-a", "grasp"
    assert metaheur("solve", "assignment", path, *options, "-o", result).status == 0
    assert '"objective": 13.5' in result.read_text()
    assert metaheur("verify", "assignment", path, result).status == 0


@needs_data
@pytest.mark.parametrize(("name", "reference"), optima("gap").items())
def test_the_bound_is_just_below_each_published_value(name, reference):
    bound = GeneralisedAssignment.read(DATA / "gap" / f"{name}.txt").bound()
    assert 0.98 * reference[0] < bound <= reference[0]
