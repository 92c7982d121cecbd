import itertools
import json

import networkx as nx
import numpy as np
import pytest

from metaheur import InputError, Iterations, Run, Target, solve
from metaheur_maxcut import Flip, MaxCut
from metaheur_maxcut.kernels import tabu
from support.command import metaheur

PRESETS = ["default", "grasp", "grasp-reactive", "grasp-relinking", "vns", "tabu"]


def signed_graph(size, seed):
    graph, rng = nx.gnp_random_graph(size, 0.5, seed=seed), np.random.default_rng(seed)
    nx.set_edge_attributes(graph, {edge: rng.normal() for edge in graph.edges}, "weight")
    return nx.relabel_nodes(graph, lambda node: f"n{node}")


@pytest.mark.parametrize("preset", PRESETS)
def test_presets_reach_the_optimum_by_brute_force(preset):
    graph = signed_graph(10, seed=1)
    halves = (half for size in range(6) for half in itertools.combinations(graph, size))
    optimum = max(nx.cut_size(graph, half, weight="weight") for half in halves)
    problem = MaxCut.from_graph(graph)
    result = solve(problem, preset, stop=Iterations(100) | Target(optimum - 1e-9))
    found = nx.cut_size(graph, *problem.partition(result.solution), weight="weight")
    assert result.objective == pytest.approx(found) == optimum


@pytest.mark.parametrize("preset", PRESETS)
def test_a_single_node(preset):
    assert solve(MaxCut(1, []), preset, stop=Iterations(2)).objective == 0


def test_parallel_edges_add_up_and_loops_are_never_cut():
    cut = MaxCut(2, [(0, 1), (1, 0), (1, 1)], [2, 3, 7]).cut([0, 1])
    assert (cut.weight, cut.gains.tolist()) == (5, [-5, -5])


def test_a_mirror_image_is_the_same_cut():
    problem = MaxCut(5, [])
    cut, guide = problem.cut([0, 0, 1, 1, 1]), problem.cut([1, 1, 0, 0, 1])
    assert problem.distance_between(cut, guide) == 1
    assert list(problem.towards(guide).moves(problem, cut)) == [4]


@pytest.mark.parametrize("tenure", [1, 7, 30])
def test_the_compiled_tabu_walk_takes_the_steps_of_the_definition(tenure):
    """With no ties and a fixed tenure the walk is determined, however it is cut into calls."""
    problem = MaxCut.from_graph(signed_graph(30, seed=2))
    plain, fast = problem.cut([0] * 30), problem.cut([0] * 30)
    walk, at = tabu.begin(fast.sides, fast.gains, tenure), (0, 0, 0.0, 0.0, 0.0)
    state = problem._graph, fast.sides, fast.gains, walk
    last_tabu_step, best = np.zeros(30), problem.copy(plain)
    for step in range(1, 300):
        allowed = (last_tabu_step < step) | (plain.weight + plain.gains > best.weight + 1e-9)
        node = np.where(allowed | ~allowed.any(), plain.gains, -np.inf).argmax()
        problem.flip(plain, node)
        last_tabu_step[node] = step + tenure
        best = problem.copy(plain) if plain.weight > best.weight + 1e-9 else best
        at = tabu.advance(
            *state, at, step, 999, (tenure, tenure), problem._noise, np.zeros(1, np.uint64)
        )
        assert (fast.sides == plain.sides).all()
        assert (walk.best == best.sides).all()


def test_a_target_ends_an_endless_tabu_walk():
    problem = MaxCut.read("torus400")
    run, cut = Run(problem, Target(200)), problem.cut([0] * 400)
    assert Flip().tabu(problem, cut, 10**15, (10, 50), run) == problem.objective(cut) >= 200


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: MaxCut(0, []), "1 to 2,000,000 nodes"),
        (lambda: MaxCut(2, [(0, 2)]), "pair of nodes from 0 to 1"),
        (lambda: MaxCut(2, [(0, 1, 1)]), "pair of nodes"),
        (lambda: MaxCut(2, [("a", "b")]), "arrays of numbers"),
        (lambda: MaxCut(2, [(0, 1)], [np.nan]), "one weight"),
        (lambda: MaxCut(2, []).decode({"sides": [0, 2]}), "a side, 0 or 1"),
        (lambda: MaxCut(2, []).decode({"sides": [0]}), "each of the 2 nodes"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_the_command_solves_converts_and_verifies_the_built_in_instance(tmp_path):
    result, graph = tmp_path / "result.json", tmp_path / "torus.txt"
    assert metaheur("solve", "maxcut", "torus400", "-a", "grasp", "-o", result).status == 0
    assert metaheur("convert", "maxcut", "torus400", graph).status == 0
    assert metaheur("verify", "maxcut", graph, result).status == 0
    assert len(json.loads(result.read_text())["solution"]["sides"]) == 400


def test_the_summary_says_what_was_summed_and_dropped():
    assert MaxCut(3, [(0, 1), (1, 2)]).describe() == ["3 nodes, 2 edges"]
    (line,) = MaxCut(3, [(0, 1), (1, 0), (0, 1), (1, 2), (2, 2)]).describe()
    assert line == "3 nodes, 5 edges; parallel edges summed: 2; loops dropped: 1"
