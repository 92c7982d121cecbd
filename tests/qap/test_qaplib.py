import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metaheur import InputError
from metaheur_qap import QAP
from support.data import DATA, needs_data, optima

CLEAN = "2\n\n0 1\n2 3\n\n4 5\n6 7.5\n"
SOLUTION = "3 8\n2 3 1\n"
ONE_WAY = QAP([[0, 1, 0], [0, 0, 0], [0, 0, 0]], [[0, 1, 2], [3, 0, 8], [5, 6, 0]])
seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("qaplib") / "file"


def content(problem):
    return problem.flows.tolist(), problem.distances.tolist()


@needs_data
@pytest.mark.parametrize(("name", "reference"), optima("qaplib").items())
def test_every_published_permutation_has_its_value(name, reference):
    problem = QAP.read(DATA / "qaplib" / f"{name}.dat")
    solution = problem.read_solution(DATA / "qaplib" / f"{name}.sln")
    assert problem.objective(solution) == reference[0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", [CLEAN, " ".join(CLEAN.split()), "\r\n".join(CLEAN.split())])
def test_numbers_wrap_freely(path, text, encoding):
    path.write_bytes(text.encode(encoding))
    assert content(QAP.read(path)) == ([[0, 1], [2, 3]], [[4, 5], [6, 7.5]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: the file ends where the size"),
        ("100000\n1 2", "line 1: the size must be at most 1,000"),
        (CLEAN[:-6], "line 6: the file ends where an entry of the second matrix"),
        (CLEAN.replace("3", "inf"), "line 4: expected an entry of the first matrix"),
        (CLEAN + "9", "line 8: unexpected '9'"),
    ],
)
def test_a_fault_is_named_with_its_line(path, text, message):
    path.write_text(text)
    with pytest.raises(InputError, match=f"file, {message}"):
        QAP.read(path)


@pytest.mark.parametrize("text", [SOLUTION, "3 8\n1,2,0", "3 8\n3 1 2", "3 999\n2 3 1"])
def test_solutions_from_zero_inverted_or_misstated(path, text):
    path.write_text(text)
    assert ONE_WAY.read_solution(path).locations.tolist() == [1, 2, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 8\n1 2", "line 1: this solution has the size 2"),
        ("3 8\n1 2\n2", "line 3: the location 2 is there twice"),
        ("3 8\n0 1 3", "line 2: a location must be at most 2"),
        ("3 8\n1 2", "line 2: the file ends"),
    ],
)
def test_a_faulty_solution(path, text, message):
    path.write_text(text)
    with pytest.raises(InputError, match=message):
        ONE_WAY.read_solution(path)


@seeded
@given(QAP.small_instances(), st.data())
def test_round_trips(path, problem, data):
    problem.write(path)
    assert content(QAP.read(path)) == content(problem)
    locations = data.draw(st.permutations(range(problem.size)))
    problem.export(problem.assignment(locations), path)
    assert problem.read_solution(path).locations.tolist() == locations


@seeded
@pytest.mark.parametrize(("text", "read"), [(CLEAN, QAP.read), (SOLUTION, ONE_WAY.read_solution)])
@given(at=st.integers(0, 22), cut=st.integers(0, 5), noise=st.text("0129 \n.-e,xé", max_size=4))
def test_damage_gives_no_error_but_ours_with_a_line(path, text, read, at, cut, noise):
    path.write_bytes((text[:at] + noise + text[at + cut :]).encode())
    try:
        read(path)
    except InputError as error:
        assert "file, line " in str(error)
