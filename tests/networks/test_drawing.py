import itertools
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure

from metaheur import plot
from metaheur_networks.drawing.layout import arrange
from metaheur_tnllp import Network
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
