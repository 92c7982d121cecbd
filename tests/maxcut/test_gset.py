import gzip

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metaheur import InputError
from metaheur_maxcut import MaxCut
from support.data import DATA, needs_data

CLEAN = "4 3 \n1 2 1\n2 3 -1\n1 3 2.5\n"
seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("gset") / "graph.txt"

    def read(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return MaxCut.read(path)

    read.path = path
    return read


def content(problem):
    return problem.size, problem.edges.tolist(), problem.weights.tolist()


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN,
        CLEAN.rstrip(),
        CLEAN.replace("\n", "\r\n\r\n").replace(" ", "\t").encode("utf-16"),
        "# A title\n\n" + CLEAN.replace("-1", "-1 % a remark"),
        CLEAN.replace(" ", "\N{NO-BREAK SPACE}"),
        gzip.compress(CLEAN.encode(), mtime=0),
    ],
)
def test_reads_files_however_they_were_saved(read, saved):
    assert content(read(saved)) == (4, [[0, 1], [1, 2], [0, 2]], [1, -1, 2.5])


def test_weights_may_be_left_out(read):
    assert content(read("3 2\n1 2\n2 3\n")) == (3, [[0, 1], [1, 2]], [1, 1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: the file ends where the number of nodes"),
        ("3\n1 2 1\n", "line 1: expected the numbers of nodes and edges"),
        ("1 2 1\n2 3 1\n", "line 1: unexpected '1'"),
        ("9999999999 1\n", "line 1: the number of nodes must be at most 2,000,000"),
        ("3 9999999\n1 2 1\n\n", "line 2: the file ends after 1 of 9,999,999 edges"),
        ("3 1\n1 2 1\n\n2 3 1\n", "line 4: there are more edges"),
        ("3 3\n1 2 1\n2 3\n1 3 1\n", "line 3: expected two nodes and a weight, found '2 3'"),
        ("3 2\n1 2\n2 3 1\n", "line 3: expected two nodes, as in the first edge"),
        ("# title\n3 1\n0 2 1\n", "line 3: a node must be at least 1"),
        ("3 1\n1 4 1\n", "line 2: a node must be at most 3"),
        ("3 1\n1 1.5 1\n", "line 2: a node must be a whole number"),
        ("3 1\n1 2 nan\n", "line 2: expected a weight"),
        ("3 1\n1 2 1,5\n", "line 2: expected a weight, found '1,5'"),
    ],
)
def test_a_fault_is_named_with_its_line(read, text, message):
    with pytest.raises(InputError, match=f"graph.txt, {message}"):
        read(text)


def test_the_line_is_right_far_into_a_file(read):
    with pytest.raises(InputError, match="line 50002: expected a node, found 'x'"):
        read("2 50001\n" + "1 2 1\n" * 50_000 + "x 2 1\n")


@seeded
@given(MaxCut.small_instances())
def test_round_trip(read, problem):
    problem.write(read.path)
    assert content(MaxCut.read(read.path)) == content(problem)


@seeded
@given(st.integers(0, len(CLEAN)), st.integers(0, 5), st.text("0129 \n\f.-e#xé", max_size=4))
def test_damage_gives_a_line_or_a_sound_graph(read, at, cut, noise):
    try:
        problem = read(CLEAN[:at] + noise + CLEAN[at + cut :])
    except InputError as error:
        assert "graph.txt, line " in str(error)
    else:
        assert np.isfinite(problem.cut(np.arange(problem.size) % 2).gains).all()


@needs_data
@pytest.mark.parametrize(("name", "size"), [("G11", 800), ("G55", 5000)])
def test_public_graphs_read_as_in_networkx(name, size):
    """G11 has negative weights, and G55 isolated nodes."""
    path = DATA / "gset" / f"{name}.txt"
    graph = nx.parse_edgelist(
        path.read_text().splitlines()[1:], nodetype=int, data=[("weight", int)]
    )
    sides = np.random.default_rng(0).integers(2, size=size)
    chosen = [node for node in graph if sides[node - 1]]
    assert MaxCut.read(path).cut(sides).weight == nx.cut_size(graph, chosen, weight="weight")
