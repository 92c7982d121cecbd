"""The compiled moves against their plain twins. Costs are random reals, so no choice is a tie."""

import math

import numpy as np
import pytest

import metaheur_tnllp as compiled
from metaheur import Evaluations, Run, Seconds, offers, read_problem, solve
from metaheur_tnllp import Design, Network, plain
from support.designs import facility_network, plain_cost, random_network

CASES = [(name, {}) for name in plain.__all__] + [
    ("LinkSwap", {"nearest": 1}),
    ("NodeMove", {"nearest": 1}),
    ("NodeOpen", {"nearest": 1}),
    ("PathReplace", {"stretch": 3}),
]


def without_ties(network, rng):
    ids, count = network.ids, network.access_count
    return Network(
        access=ids[:count],
        sites={site: 100 * rng.random() for site in ids[count:]},
        links=[(ids[a], ids[b], 9 * rng.random(), 200 * rng.random()) for a, b in network.ends],
        demands=[(ids[a], ids[b], 5 * rng.random()) for a, b in network.demands],
    )


def designs():
    """Feasible ones, from lean to wasteful, on dense, sparse and facility networks."""
    rng = np.random.default_rng(0)
    shapes = [
        random_network(1, 4, 5),
        random_network(2, 5, 6),
        random_network(3, 5, 9, density=0.3),
    ]
    shapes += [random_network(4, 4, 12, density=0.2), facility_network([1] * 4, np.ones((4, 4)))]
    for shape in shapes:
        network = without_ties(shape, rng)
        design = Design(np.ones(len(network.ends)))
        order = rng.permutation(len(network.ends))
        for part in np.split(order, [2 * len(order) // 3]):
            for link in part:
                design.installed[link] = False
                design.installed[link] = not network.feasible(design)
            yield network, network.copy(design)


@pytest.mark.parametrize(("name", "parameters"), CASES)
def test_a_compiled_move_does_what_the_plain_one_does(name, parameters):
    fast, slow = (getattr(module, name)(**parameters) for module in (compiled, plain))
    changes = 0
    for network, design in designs():
        moves = fast.moves(network, design)
        assert sorted(moves) == sorted(slow.moves(network, design))
        for move in moves:
            got, expected = network.copy(design), network.copy(design)
            fast.apply(network, got, move)
            slow.apply(network, expected, move)
            assert got == expected or not (network.feasible(got) or network.feasible(expected))
            changes += got != design and network.feasible(got)
    assert changes


def test_the_deltas_of_rehome_are_those_of_networkx():
    rehome, kinds = compiled.Rehome(), set()
    assert offers(rehome, "deltas")
    for network, design in designs():
        before = plain_cost(network, np.flatnonzero(design.installed))
        moves, deltas = rehome.deltas(network, design)
        assert moves == rehome.moves(network, design)
        for move, delta in zip(moves, deltas, strict=True):
            trial = network.copy(design)
            plain.Rehome().apply(network, trial, move)
            after = plain_cost(network, np.flatnonzero(trial.installed))
            assert delta == pytest.approx(after - before, abs=1e-9)
            kinds.add(math.isfinite(delta))
    assert kinds == {True, False}


def test_a_sweep_that_finds_nothing_counts_each_move_once():
    network, off = random_network(1, 6, 5), compiled.LinkOff()
    design, run = Design(np.ones(len(network.ends))), Run(network)
    off.sweep(network, design, Run(network))
    assert off.sweep(network, design, run) == 0
    assert run.evaluations == len(off.moves(network, design)) > 0


@pytest.mark.parametrize("preset", ["g1+", "default"])
def test_a_limit_of_evaluations_ends_a_run(preset):
    network = read_problem("tnllp", "n100")
    result = solve(network, preset, stop=Evaluations(3000) | Seconds(60))
    assert 3000 <= result.evaluations < 3000 + 3 * len(network.ends)
