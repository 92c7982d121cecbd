import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metaheur import InputError, Result
from metaheur_tsp import TSP
from support.command import metaheur
from support.data import DATA, needs_data, optima

POINTS = """NAME: three
TYPE : TSP
DIMENSION:3
EDGE_WEIGHT_TYPE : EUC_2D
FIXED_EDGES_SECTION
1 2
-1
NODE_COORD_SECTION
001 0 0
3 3.0e0 -4
2 3 0
EOF
"""
MATRIX = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {}\nEDGE_WEIGHT_SECTION\n{}"
FULL = MATRIX.format("FULL_MATRIX", "9999 1 2 3\n1 9999 4 5\n2 4 9999 6\n3 5 6 9999\n")


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("tsplib") / "case.tsp"


def read(path, text, encoding="ascii"):
    path.write_text(text, encoding)
    return TSP.read(path)


def matrix(problem):
    return [[problem.distance(a, b) for b in range(problem.size)] for a in range(problem.size)]


@needs_data
@pytest.mark.parametrize("name", optima("tsplib"))
def test_published_instances_read_and_their_tours_have_the_published_length(name):
    problem = TSP.read(DATA / "tsplib" / f"{name}.tsp")
    assert name.endswith(str(problem.size))
    if (tour := DATA / "tsplib" / f"{name}.opt.tour").exists():
        assert problem.read_solution(tour).length == optima("tsplib")[name][0]


@pytest.mark.parametrize(
    ("metric", "point", "expected"),
    [
        ("EUC_2D", "1.5 2", 3),
        ("EUC_2D", "1 1", 1),
        ("CEIL_2D", "1 1", 2),
        ("EUCLIDEAN", "1.5 2", 2.5),
        ("EUC_3D", "2 3 -6", 7),
        ("MAN_2D", "1.3 -1.3", 3),
        ("MAN_3D", "1 2 -3", 6),
        ("MAX_2D", "1 -2.6", 3),
        ("MAX_3D", "1 2 -5", 5),
        ("ATT", "10 0", 4),
        ("ATT", "30 10", 10),
        ("GEO", "0 -0.30", 56),  # Half a degree of the equator is 55.66 km.
        ("XRAY1", "358 1 1", 200),
        ("XRAY2", "358 3 1", 200),
    ],
)
def test_weight_types_by_worked_example(path, metric, point, expected):
    origin = " 0" * len(point.split())
    text = f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n1{origin}\n2 {point}"
    assert read(path, text).distance(0, 1) == expected


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "0123104524063560"),
        ("UPPER_ROW", "123456"),
        ("LOWER_COL", "123456"),
        ("LOWER_ROW", "124356"),
        ("UPPER_COL", "124356"),
        ("UPPER_DIAG_ROW", "0123045060"),
        ("LOWER_DIAG_COL", "0123045060"),
        ("LOWER_DIAG_ROW", "0102403560"),
        ("UPPER_DIAG_COL", "0102403560"),
    ],
)
def test_every_matrix_layout(path, layout, numbers):
    problem = read(path, MATRIX.format(layout, " ".join(numbers)))
    assert matrix(problem) == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text", [POINTS, POINTS.lower().replace(" ", "\t"), POINTS.replace("\n", " \r\n\r\n ")[:-10]]
)
def test_a_file_reads_however_it_was_saved(path, text, encoding):
    problem = read(path, text, encoding)
    assert matrix(problem) == [[0, 3, 5], [3, 0, 4], [5, 4, 0]]
    assert problem.fixed_edges == ((0, 1),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        (POINTS[:-10], r"line 10: the file ends where a city's number \(2 of 3 read\)"),
        (POINTS[:-7], "line 11: expected 2 coordinates"),
        (POINTS.replace("2 3 0", "3 3 0"), "line 11: city 3 is given twice"),
        (POINTS.replace("2 3 0", "2 3 nan"), "line 11: expected 2 coordinates"),
        (POINTS.replace("EOF", "4 1 1"), "line 12: expected a keyword, found '4'"),
        (POINTS.replace(": TSP", ": ATSP"), "line 2: TYPE is 'ATSP'"),
        (POINTS.replace(":3", ":3000000000"), "line 3: DIMENSION must be from 1 to 100,000"),
        (POINTS.replace("DIMENSION", "DIMENSON"), "line 3: .* did you mean 'DIMENSION'"),
        (POINTS.replace("EUC_2D", "SPECIAL"), "line 4: EDGE_WEIGHT_TYPE cannot be 'SPECIAL'"),
        (POINTS.replace("1 2\n", "2 2\n"), "line 7: the fixed edge 2-2 closes a cycle"),
        (POINTS.partition("NODE")[0], "line 7: the file ends without its NODE_COORD_SECTION"),
        (FULL.replace("2 4 9", "2 7 9"), "line 7: the two distances between cities 2 and 3"),
        (FULL.replace(": 4", ": 5001"), "line 4: a matrix may have at most 5,000 cities"),
        (FULL[:-10], "line 8: the file ends where a distance of city 4"),
    ],
)
def test_a_fault_is_named_with_its_line(path, text, message):
    with pytest.raises(InputError, match=message):
        read(path, text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("TOUR_SECTION\n1 2\n2", "line 3: city 2 is visited twice"),
        ("TOUR_SECTION\n1 2\n-1", "line 3: city number 3 of the tour must be at least 1"),
        ("DIMENSION: 4\nTOUR_SECTION\n1 2 3 4", "line 2: the tour has 4 cities, the instance 3"),
        (POINTS, "line 2: TYPE is 'TSP'"),
        ("NAME: x", "without its TOUR_SECTION"),
    ],
)
def test_a_fault_in_a_tour_is_named_with_its_line(path, text, message):
    path.write_text(text)
    with pytest.raises(InputError, match=message):
        TSP(np.eye(3)).read_solution(path)


@settings(derandomize=True, deadline=None)
@given(problem=TSP.small_instances())
def test_round_trip(path, problem):
    problem.write(path)
    again = TSP.read(path)
    assert matrix(again) == matrix(problem)
    assert set(map(frozenset, again.fixed_edges)) == set(map(frozenset, problem.fixed_edges))


@settings(derandomize=True, deadline=None, max_examples=150)
@given(at=st.integers(0, 140), cut=st.integers(0, 9), new=st.text("0129-.e \n:x", max_size=4))
def test_a_damaged_file_reads_or_gives_our_error(path, at, cut, new):
    for text in (POINTS, FULL):
        with contextlib.suppress(InputError):
            assert np.isfinite(matrix(read(path, text[:at] + new + text[at + cut :]))).all()


def test_the_command_line_exports_the_tour_of_its_result(tmp_path):
    stored, exported = tmp_path / "result.json", tmp_path / "best.tour"
    command = ["solve", "tsp", "r50", "-a", "grasp", "--iterations", 2, "-o", stored, "--export"]
    assert metaheur(*command, exported).status == 0
    assert metaheur("verify", "tsp", "r50", stored).status == 0
    problem = TSP.read("r50")
    assert problem.read_solution(exported) == Result.read(stored, problem).solution
    assert "must end in .tour" in metaheur(*command, tmp_path / "best.csv").err
