"""For the tests of the network readers and writers."""

import itertools
import shutil
from pathlib import Path

import numpy as np

from metaheur_tnllp import Design, Network

SAMPLES = Path(__file__).parents[1] / "networks" / "samples"


def sites(network):
    count = network.access_count
    return dict(zip(network.ids[count:], network.node_cost[count:].tolist(), strict=True))


def links(network):
    """{(id, id) in order of the alphabet: (unit cost, fixed cost)}"""
    rows = zip(network.ends, network.unit_cost.tolist(), network.fixed_cost.tolist(), strict=True)
    return {tuple(sorted(network.ids[end] for end in ends)): (c, k) for ends, c, k in rows}


def demands(network):
    rows = zip(network.demands, network.volume.tolist(), strict=True)
    return {(network.ids[a], network.ids[b]): volume for (a, b), volume in rows}


def content(network):
    """All that bears on a design's cost, whatever the order of the file."""
    access = set(network.ids[: network.access_count])
    return access, sites(network), links(network), demands(network)


def optimum(network):
    """By trying every set of links."""
    choices = itertools.product([False, True], repeat=len(network.ends))
    return min(network.objective(Design(np.array(choice))) for choice in choices)


def everything(network):
    """The design of shortest paths."""
    design = Design(np.ones(len(network.ends), bool))
    network.tidy(design)
    return design


def read_tables(folder, tables, **options):
    """The network in CSV texts, by the names of their files."""
    folder.mkdir(exist_ok=True)
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text, "utf-8")
    return Network.read(folder, **options)


def changed(sample, folder, old, new, table=None):
    """A copy of a sample with one piece of text replaced."""
    copy = folder / sample
    (shutil.copytree if table else shutil.copy)(SAMPLES / sample, copy)
    file = copy / f"{table}.csv" if table else copy
    text = file.read_text("utf-8")
    assert old in text
    file.write_text(text.replace(old, new, 1), "utf-8")
    return copy
