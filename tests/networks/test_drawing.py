import itertools
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from metaheur import plot, solve
from metaheur_networks.drawing.layout import arrange
from metaheur_tnllp import Network
from metaheur_tsp import TSP
from support.formats import SAMPLES, everything


def drawn(network, design):
    axes = Figure(figsize=(8, 8), layout="constrained").add_subplot()
    network.plot(design, axes)
    axes.figure.draw_without_rendering()
    return axes


def pair(names=("A", "B"), **more):
    links = [(names[0], "T", 1, 10), (names[1], "T", 2, 20), (names[0], "U", 9, 9)]
    return Network(access=names, sites={"T": 70, "U": 1}, links=links, **more)


def test_the_map_shows_sites_capacities_and_the_split_of_the_cost():
    positions = {"A": (0, 0), "B": (2, 0), "T": (1, 1), "U": (1, -1)}
    network = pair(demands=[("A", "B", 100)], positions=positions)
    axes = drawn(network, everything(network))
    texts = {text.get_text() for text in axes.texts}
    assert {"A", "B", "T", "nodes 70 (18%)", "links 30 (8%)", "capacity 300 (75%)"} <= texts
    marks = {line.get_label(): line.get_xydata().tolist() for line in axes.lines}
    assert (marks["transit node"], marks["unused site"]) == ([[1, 1]], [[1, -1]])


def test_a_busier_link_is_wider():
    network = Network.read(SAMPLES / "square.txt")
    (lines,) = drawn(network, everything(network)).collections
    ends = [tuple(sorted(map(tuple, segment))) for segment in lines.get_segments()]
    width = dict(zip(ends, lines.get_linewidths(), strict=True))
    # They carry 8, 7.5 and 1.5.
    assert width[(300, 0), (300, 400)] > width[(0, 0), (300, 0)] > width[(0, 400), (300, 400)]


def test_labels_on_a_crowded_map_do_not_overlap():
    network = Network.read("n60")
    labels = [t for t in drawn(network, everything(network)).texts if t.get_text() in network.index]
    boxes = [label.get_window_extent().padded(-1) for label in labels]
    assert len(boxes) > 70
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


def test_distances_on_the_map_are_kilometres():
    network = Network.read(SAMPLES / "towns")
    points, _ = arrange(network, network.ends)
    one, other = network.index["Bern/T"], network.index["Genève/T"]
    assert np.linalg.norm(points[one] - points[other]) == pytest.approx(130, abs=0.5)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "more",
    [
        {"demands": []},
        {"demands": [("$a^$", "<b>", 1)]},
        {"demands": [], "positions": {"T": (5, 5)}, "geographic": True},
    ],
)
def test_awkward_networks_are_drawn_and_names_stay_text(tmp_path, more):
    network = pair(("$a^$", "<b>"), name="</svg> $x^$", **more)
    plot(network, everything(network), tmp_path / "a.svg")
    assert not list(ElementTree.parse(tmp_path / "a.svg").iterfind(".//{*}b"))


def svg_texts(problem, solution, folder):
    plot(problem, solution, folder / "a.svg")
    found = ElementTree.parse(folder / "a.svg").iterfind(".//{*}text")
    return ["".join(element.itertext()) for element in found]


NAMES = {
    "東京": "東京",
    "القاهرة": "القاهرة",
    "$5 to $6 \\$": "$5 to $6 \\$",
    "<a> & ]]> -->": "<a> & ]]> -->",
    "bell\a \ud800\uffff": "bell\ufffd \ufffd\ufffd",
    "long " * 20 + "name": "long " * 20 + "name",
}


@pytest.mark.filterwarnings("error")
def test_any_name_on_a_map_can_be_found_in_the_svg(tmp_path):
    first, *others = NAMES
    network = Network(
        name="".join(NAMES)[:50],
        access=NAMES,
        sites={"T": 1},
        links=[(name, "T", 1, 1) for name in NAMES],
        demands=[(first, other, 1) for other in others],
    )
    assert set(NAMES.values()) <= set(svg_texts(network, everything(network), tmp_path))


def test_names_that_a_crowded_map_has_no_room_for_can_be_found_too(tmp_path):
    network = Network.read("n130", sites=3)
    texts = svg_texts(network, everything(network), tmp_path)
    assert set(network.ids[:130]) <= set(texts)


@pytest.mark.filterwarnings("error")
def test_names_are_text_in_the_drawing_of_any_problem(tmp_path):
    class Labelled(TSP):
        def plot(self, solution, axes):
            super().plot(solution, axes)
            for name in NAMES:
                axes.text(0, 0, name, path_effects=[withStroke(linewidth=2)])

    problem = Labelled(points=[(0, 0), (3, 0), (3, 4)], name="$京\a$")
    texts = svg_texts(
        problem, solve(problem, {"extends": "grasp", "stop": {"iterations": 1}}).solution, tmp_path
    )
    assert {*NAMES.values(), "$京\ufffd$: 3 cities, length 12"} <= set(texts)
