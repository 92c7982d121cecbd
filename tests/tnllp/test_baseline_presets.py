import pytest

from metaheur import Iterations, read_problem, solve
from metaheur_tnllp import FlowShift, Network
from support.designs import least_cost, tiny_network

ITERATIONS = {
    "san": 3,
    "sal": 100,
    "grasp-sal": 2,
    "grasp-ranked": 30,
    "grasp-link-selection": 10,
    "h4b": 1,
}


@pytest.fixture(scope="module")
def solved():
    return [(network, least_cost(network)) for network in map(tiny_network, range(8))]


@pytest.mark.parametrize("preset", ITERATIONS)
def test_presets_come_near_brute_force(preset, solved):
    stop = Iterations(ITERATIONS[preset])
    ratios = [solve(network, preset, stop=stop).objective / least for network, least in solved]
    assert min(ratios) == 1
    assert sum(ratios) / len(ratios) < 1.04


@pytest.mark.parametrize("preset", ITERATIONS)
def test_presets_on_a_network_without_demands(preset):
    network = Network(access=["A", "B"], sites={"T": 1}, links=[("A", "T", 1, 1)], demands=[])
    assert solve(network, preset, stop=Iterations(2)).objective == 0


@pytest.mark.parametrize("preset", ["san", "sal"])
def test_a_seed_repeats_a_walk(preset):
    network = read_problem("tnllp", "n14")
    one, other = (solve(network, preset, stop=Iterations(10), seed=4) for _ in range(2))
    assert [row[1:] for row in one.history] == [row[1:] for row in other.history]


@pytest.mark.parametrize("rank", ["volume", "distance", "cost"])
def test_each_rank_runs(rank, solved):
    network, least = solved[1]
    config = {"extends": "grasp-ranked", "construction": {"rank": rank}}
    assert least <= solve(network, config).objective <= 1.1 * least


def test_h4b_ends_where_no_shift_gains():
    network, shift = read_problem("tnllp", "n14"), FlowShift()
    design = solve(network, "h4b").solution
    assert min(shift.delta(network, design, move) for move in shift.moves(network, design)) >= 0
