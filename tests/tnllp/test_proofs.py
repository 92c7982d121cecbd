"""A wrong "optimal" is the worst fault: every bound is held against an independent optimum."""

import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

from metaheur import Iterations, Run, Seconds, read_problem, solve
from metaheur_tnllp import BranchAndBound, Design, Lagrangian, Network
from metaheur_tnllp.bounds import branch_and_bound
from metaheur_tnllp.kernels import relaxation
from support.data import DATA, needs_data, optima
from support.designs import (
    facility_network,
    least_cost,
    random_network,
    steiner_network,
    tiny_network,
    weighted_graph,
)


def assert_proves(network, optimum):
    """Each bound starts from the dearest design and has no search, so it must find the best."""
    for bound in (Lagrangian(), BranchAndBound()):
        run = Run(network)
        run.offer(Design(np.ones(len(network.ends))))
        values = list(bound.steps(network, run))
        assert max(values) <= optimum * (1 + 1e-12)
    assert run.objective == pytest.approx(optimum, rel=1e-6, abs=0)
    assert values[-1] >= run.objective * (1 - 1e-6)

    result = solve(network, "ex")
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum, rel=1e-6, abs=0)


def highs(network):
    result = solve(network, "mip-strong")
    assert result.status == "optimal"
    return result.objective


@pytest.mark.parametrize("seed", range(24))
def test_against_brute_force_in_any_units(seed):
    money, traffic = [(1, 1), (1e-9, 1), (1e12 / 7, 1e-3), (0.1, 1e9)][seed % 4]
    network = tiny_network(seed, money=money, traffic=traffic)
    assert_proves(network, least_cost(network))


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(Network.small_instances().filter(lambda network: len(network.ends) <= 9))
def test_against_brute_force_with_zeros_and_ties(network):
    assert_proves(network, least_cost(network))


@pytest.mark.parametrize(
    ("access", "sites", "density", "top"),
    [
        (6, 6, 1.0, (3, 60, 1)),
        (7, 5, 1.0, (1, 20, 20)),
        (8, 7, 0.5, (9, 400, 300)),
        (18, 4, 0.4, (9, 200, 900)),  # Kernels take access nodes and sites 16 at a time.
        (35, 4, 0.1, (9, 50, 100)),
        (5, 19, 0.2, (4, 30, 9)),
    ],
)
def test_against_highs(access, sites, density, top):
    network = random_network(access, access, sites, density=density, top=top)
    assert_proves(network, highs(network))


@pytest.mark.parametrize("saved", [0, 10**6], ids=["depth first", "best first"])
@pytest.mark.parametrize("seed", range(4))
def test_facility_location_whose_relaxation_leaves_a_gap(seed, saved, monkeypatch):
    monkeypatch.setattr(branch_and_bound, "_SAVED_BYTES", saved)
    rng = np.random.default_rng(seed)
    serving = np.where(rng.random((40, 10)) < 0.3, rng.integers(5, size=(40, 10)), 500.0)
    choices = (list(c) for size in range(1, 11) for c in itertools.combinations(range(10), size))
    optimum = min(300 * len(chosen) + serving[:, chosen].min(axis=1).sum() for chosen in choices)
    assert_proves(facility_network([300] * 10, serving), optimum)


@pytest.mark.parametrize("seed", range(4))
def test_steiner_trees(seed):
    graph, terminals, others = (
        weighted_graph(seed, 14),
        [0, 3, 5, 8, 11],
        [1, 2, 4, 6, 7, 9, 10, 12, 13],
    )
    chosen = (c for size in range(10) for c in itertools.combinations(others, size))
    parts = filter(nx.is_connected, (graph.subgraph([*terminals, *c]) for c in chosen))
    optimum = min(nx.minimum_spanning_tree(part).size("weight") for part in parts)
    assert_proves(steiner_network(graph, terminals), optimum)


def test_a_network_too_large_for_the_relaxation_gets_the_bound_of_its_shortest_paths(monkeypatch):
    monkeypatch.setattr(relaxation, "MAX_BYTES", 0)
    network = tiny_network(1)
    result = solve(network, stop=Iterations(2))
    assert 0 < result.bound < least_cost(network)
    assert result.status == "feasible"


def test_two_jobs_prove_the_same_optimum():
    network = read_problem("tnllp", "n14", link_factor=1e5)
    one, two = (solve(network, "ex", jobs=jobs) for jobs in (1, 2))
    assert (two.status, two.objective) == ("optimal", one.objective)


PROVED = {name: value for name, (value, kind) in optima("tnllp").items() if kind == "optimal"}


@needs_data
@pytest.mark.parametrize("name", PROVED)
def test_the_known_optima_are_proved_and_an_early_stop_gives_a_valid_bound(name):
    network = read_problem("tnllp", DATA / "tnllp" / f"{name}.json")
    result = solve(network, "ex")
    assert (result.status, result.objective) == ("optimal", PROVED[name])
    early = solve(network, "ex", stop=Seconds(0.005))
    assert (early.bound or 0) <= PROVED[name] <= early.objective
