"""Shuffling a table's rows changes no network, down to the numbers of its nodes."""

import itertools
import json
import random

import networkx as nx
import numpy as np
import pytest

from metaheur_tnllp import Network
from support.formats import read_tables

NAMES = ["Ulm", "ulm 2", "Ulm 10", "Évry", "Evry", "7", "07", "東京"]
OPTIONS = [{}, {"sites": 2}, {"links": "all"}, {"demands": "gravity", "sites": 3}]


def whole(network):
    """Every array, bit for bit, and the summary."""
    arrays = {k: v.tobytes() for k, v in vars(network).items() if isinstance(v, np.ndarray)}
    assert {"ends", "fixed_cost", "volume", "positions"} <= arrays.keys()
    return network.ids, arrays, network.notes


def random_tables(rng):
    """With ties in traffic, repeats, totals, and sums that depend on their order."""
    names = rng.sample(NAMES, rng.randint(4, len(NAMES)))
    span = rng.choice([0.9, 9])  # Either side of 100 km, where the rounding of lengths changes.
    nodes = [
        [n, span * rng.random(), 50 + span * rng.random() / 2, rng.choice(["", 5])] for n in names
    ]
    pairs = [*itertools.pairwise(names), *(rng.sample(names, 2) for _ in range(4))]
    volumes = rng.choice([[1], [0.1, 0.2, 0.3, 0.7]])
    demands = [[*rng.sample(names[:4], 2), rng.choice(volumes)] for _ in range(rng.choice([3, 30]))]
    return {
        "nodes": [["name", "lon", "lat", "cost"], *nodes, ["Total", "", "", 9]],
        "links": [["from", "to", "km"], *([*pair, rng.choice(["", 10, 20])] for pair in pairs)],
        "demands": [["from", "to", "volume"], *demands, ["Total", "", 9]],
    }


def texts(tables):
    return {n: "\n".join(",".join(map(str, row)) for row in rows) for n, rows in tables.items()}


def shuffled(rows, rng):
    return rng.sample(rows, len(rows))


@pytest.mark.parametrize("seed", range(60))
def test_tables(tmp_path, seed):
    rng = random.Random(seed)
    tables, options = random_tables(rng), OPTIONS[seed % len(OPTIONS)]
    if seed % 3 == 0:
        names = [row[0] for row in tables["nodes"][1:-1]]
        tables["demands"] = [
            ["", *names],
            *([n, *rng.choices([0, 1], k=len(names))] for n in names),
        ]
    first = whole(read_tables(tmp_path, texts(tables), **options))
    for _ in range(3):
        mixed = {name: [rows[0], *shuffled(rows[1:], rng)] for name, rows in tables.items()}
        assert whole(read_tables(tmp_path, texts(mixed), **options)) == first


@pytest.mark.parametrize("seed", range(10))
def test_json_and_graphs(tmp_path, seed):
    rng, path = random.Random(seed), tmp_path / "a.json"
    network = read_tables(tmp_path, texts(random_tables(rng)))
    network.write(path)
    data = json.loads(path.read_text("utf-8"))
    for key in ("nodes", "links", "demands"):
        data[key] = shuffled(data[key], rng)
    path.write_text(json.dumps(data))
    assert whole(Network.read(path))[:2] == whole(network)[:2]

    graph = network.to_graph()
    mixed = nx.Graph(**graph.graph)
    mixed.add_nodes_from(shuffled(list(graph.nodes(data=True)), rng))
    mixed.add_edges_from(shuffled(list(graph.edges(data=True)), rng))
    assert whole(Network.from_graph(mixed))[:2] == whole(network)[:2]
