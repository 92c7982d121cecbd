import contextlib
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metaheur import InputError, read_problem
from metaheur_setcover import SetCover

BY_ROWS = "2 3\n 7 1 2.5 \n2\n1 2\n2 1\n3\n"
BY_COLUMNS = "2 3\n7 2 1 2\n1 1 1\n2.5 1 2\n"


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("orlib") / "case.txt"


def content(problem):
    return problem.costs, problem.rows_of, len(problem.columns_of)


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", [BY_ROWS, BY_COLUMNS])
def test_both_layouts_are_recognised(path, text, encoding):
    path.write_text(text, encoding, newline="\r\n")
    assert content(SetCover.read(path)) == ((7, 1, 2.5), ((0, 1), (0,), (1,)), 2)


@pytest.mark.parametrize(
    ("text", "layout", "message"),
    [
        ("", None, "line 1: the file ends where the number of rows"),
        (BY_ROWS[:-3], None, "line 5: the file ends where a column of row 2"),
        (BY_ROWS + "9", None, "line 7: unexpected '9'"),
        (BY_ROWS.replace("\n3", "\n4"), None, "line 6: a column of row 2 must be at most 3"),
        (BY_ROWS.replace("7", "-7"), None, "line 2: a column's cost must be at least 0"),
        ("1 1\n5\n0\n", "rows", "line 3: the number of columns that cover row 1 must be at least"),
        ("2 1\n5 1 1\n", "columns", "no column covers row 2"),
        ("9 99999999999", None, "line 1: the number of columns must be at most"),
    ],
)
def test_a_fault_is_named_with_its_line(path, text, layout, message):
    path.write_text(text)
    with pytest.raises(InputError, match=message):
        read_problem(SetCover, path, layout=layout)


@settings(derandomize=True, deadline=None)
@given(problem=SetCover.small_instances())
def test_round_trip(path, problem):
    problem.write(path)
    assert content(SetCover.read(path)) == content(problem)


@settings(derandomize=True, deadline=None)
@given(at=st.integers(0, 25), cut=st.integers(0, 4), new=st.text("0129-.e \nxn", max_size=4))
def test_a_damaged_file_reads_or_gives_our_error(path, at, cut, new):
    for text in (BY_ROWS, BY_COLUMNS):
        path.write_text(text[:at] + new + text[at + cut :])
        with contextlib.suppress(InputError):
            problem = SetCover.read(path)
            assert problem.feasible(problem.cover(range(len(problem.costs))))


def test_the_default_runs_without_numba():
    code = (
        "import sys; sys.modules['numba'] = None; from metaheur import read_problem, solve; "
        "print(solve(read_problem('setcover', 'r30')).instance)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "r30\n"


@pytest.mark.parametrize(
    ("text", "layout", "remarks"),
    [
        (BY_ROWS, "rows", []),
        (BY_COLUMNS, None, ["layout guessed: columns"]),
        ("1 1\n5 1 1\n", None, ["layout guessed: rows; the file also fits -p layout=columns"]),
        ("1 2\n5 6\n2 1 1\n", "rows", ["repeated entries counted once: 1"]),
    ],
)
def test_the_summary_says_what_was_guessed_and_repeated(path, text, layout, remarks):
    path.write_text(text)
    assert SetCover.read(path, layout=layout).describe()[1:] == remarks
