"""The search on networks too large for brute force, where its short cuts come into play."""

import random

import networkx as nx
import numpy as np
import pytest

from metaheur import Descent, Iterations, Run, solve
from metaheur_backbone import Backbone, LinkSwap, Rehome, Sift, SiteMove, SiteOpen, TwoStage
from metaheur_backbone.smoothing import smoothed
from metaheur_backbone.tariff import Tariff
from support.backbones import cheapest_mix

MOVES = [Rehome(), LinkSwap(), SiteMove(), SiteOpen()]


@pytest.mark.parametrize("seed", range(20))
def test_a_tariff_has_the_cheapest_mix_for_every_load(seed):
    rng = random.Random(seed)
    offer = tuple((rng.randint(1, 30), rng.randint(1, 30)) for _ in range(rng.randint(1, 4)))
    tariff = Tariff(*zip(*offer, strict=True), most=300)
    for load in range(300):
        capacity, price = np.array(tariff.mix(load)) @ np.array(offer)
        assert capacity >= load
        assert price == cheapest_mix(offer, load)


@pytest.mark.parametrize("protect", ["link", "node"])
def test_over_given_links_each_demand_has_the_cheapest_flow_of_two_units(protect):
    problem = Backbone.read("n14", protect=protect)
    network = problem.network
    links = [(network.ids[a], network.ids[b]) for a, b in network.ends]
    costs = dict(zip(map(frozenset, links), map(int, network.unit_cost), strict=True))
    for route in problem.encode(problem.design(links))["routes"][::9]:
        graph = nx.DiGraph()
        for site in network.ids[network.access_count :]:
            graph.add_edge((site, "in"), (site, "out"), capacity=1 + (protect == "link"))
        for (a, b), cost in costs.items():
            graph.add_edge((a, "out"), (b, "in"), capacity=1, weight=cost)
            graph.add_edge((b, "out"), (a, "in"), capacity=1, weight=cost)
        graph.add_node((route["source"], "out"), demand=-2)
        graph.add_node((route["target"], "in"), demand=2)
        hops = [hop for key in ("path", "backup") for hop in nx.utils.pairwise(route[key])]
        assert sum(costs[frozenset(hop)] for hop in hops) == nx.min_cost_flow_cost(graph)


def test_a_sweep_leaves_no_gain_and_sifting_leaves_little():
    problem = Backbone.read("n14", protect="node")
    design = Sift(MOVES).improve(problem, problem.design(), Run(problem))
    sifted = problem.objective(design)
    design = Descent(MOVES).improve(problem, design, Run(problem))
    assert problem.objective(design) <= sifted < 1.01 * problem.objective(design)
    assert sifted < 0.99 * problem.objective(problem.design())
    for moves in MOVES:
        assert min(moves.delta(problem, design, m) for m in moves.moves(problem, design)) > -1e-3


def test_the_line_through_fine_modules_is_their_rate():
    problem = Backbone.read("n7", modules="1:3")
    linear = smoothed(problem, problem.design(), span=2, waste=1)
    assert not linear.terms.coupled
    assert linear.terms.scale == pytest.approx(3 * problem.network.unit_cost, rel=1e-3)


def test_the_line_through_one_huge_module_is_its_price():
    problem = Backbone.read("n7", modules="1e9:500")
    linear = smoothed(problem, problem.design(), span=2, waste=1)
    network = problem.network
    assert linear.terms.scale == pytest.approx(0, abs=1e-9)
    assert linear.terms.fixed == pytest.approx(network.fixed_cost + 500 * network.unit_cost)


def test_the_first_stage_hands_its_designs_to_the_run_and_ends_with_it():
    problem = Backbone.read("n14", protect="link", modules="2500:2500,10000:6250")
    start = problem.design()
    run = Run(problem)
    TwoStage(Sift(MOVES)).improve(problem, problem.copy(start), run)
    assert run.objective < problem.objective(start)
    ended = Run(problem, Iterations(1))
    ended.end_iteration()
    assert TwoStage(Sift(MOVES)).improve(problem, start, ended) is start


def test_a_folded_mip_with_modules_proves_nothing():
    problem = Backbone.of(
        access=["A", "B"],
        sites={"S": 0, "T": 0},
        links=[(node, site, 1, 0) for node in "AB" for site in "ST"],
        demands=[("A", "B", 5), ("B", "A", 5)],
        modules="5:5,20:6",
    )
    folded = solve(problem, {"name": "mip", "fold": True})
    assert (folded.objective, folded.status) == (12, "feasible")
    assert solve(problem, "mip").status == "optimal"


def test_a_sweep_takes_a_move_that_gains_only_once_its_last_demand_has_opened_a_link():
    costs = {"T1": (6, 21, 8, 26, 2, 42), "T2": (5, 3, 6, 14, 6, 6), "T3": (0, 19, 7, 15, 5, 54)}
    access = ["A1", "A2", "A3"]
    problem = Backbone.of(
        access=access,
        sites={"T1": 136, "T2": 82, "T3": 58},
        links=[
            *((a, t, *costs[t][2 * i : 2 * i + 2]) for i, a in enumerate(access) for t in costs),
            *[("T1", "T2", 8, 23), ("T1", "T3", 2, 58), ("T2", "T3", 5, 34)],
        ],
        demands=[
            ("A1", "A2", 2),
            ("A1", "A3", 6),
            ("A2", "A1", 6),
            ("A2", "A3", 1),
            ("A3", "A1", 1),
        ],
    )
    design = problem.design((node, "T2") for node in access)
    assert problem.objective(design) == 282
    assert Rehome().sweep(problem, design, Run(problem)) == -33
    assert problem.objective(design) == 249  # All three at T3.
