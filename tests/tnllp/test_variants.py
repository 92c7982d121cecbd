"""The paper's eight variants, and the search of `default`."""

import itertools
import subprocess
import sys

import attrs
import networkx as nx
import numpy as np
import pytest

from metaheur import RCL, Iterations, Run, Uniform, construct, load_algorithm, read_problem, solve
from metaheur.testing import check_neighbourhood
from metaheur_tnllp import DemandAllocation, HubSwitch, LinkSwap, NodeMove, NodeOpen, PathReplace
from support.data import DATA, TOOLS, needs_data
from support.designs import (
    facility_network,
    plain_cost,
    random_network,
    steiner_network,
    weighted_graph,
)

VARIANTS = [f"g{number}{plus}" for plus in ("", "+") for number in (1, 2, 3, 4)]
AWKWARD = {
    "zero lengths": random_network(0, 6, 5, top=(1, 9, 9)),
    "all free": random_network(0, 5, 4, top=(1, 1, 1)),
    "ties": random_network(0, 7, 6, top=(2, 2, 2)),
    "no demands": random_network(0, 4, 3, density=0),
    "one site": random_network(0, 5, 1),
    "sparse": random_network(0, 20, 18, density=0.1),
}


@pytest.mark.parametrize("preset", [*VARIANTS, "default"])
@pytest.mark.parametrize("kind", AWKWARD)
def test_a_result_costs_what_networkx_says_and_has_no_idle_link(kind, preset):
    network = AWKWARD[kind]
    result = solve(network, preset, stop=Iterations(3))
    assert result.objective == plain_cost(network, np.flatnonzero(result.solution.installed))
    assert all(link["capacity"] for link in result.to_json()["solution"]["links"])


@needs_data
@pytest.mark.parametrize("preset", ["g1", "g4+"])
def test_the_independent_checker_accepts_a_result(preset, tmp_path):
    path = DATA / "tnllp" / "germany50-ducts-n1-k2.json"
    solve(read_problem("tnllp", path), preset).write(tmp_path / "result.json")
    checker = [sys.executable, TOOLS / "check_design.py", path, tmp_path / "result.json"]
    assert subprocess.run(checker).returncode == 0


@pytest.mark.parametrize("preset", ["g3+", "default"])
def test_a_seed_gives_one_design_on_a_used_network_and_with_workers(preset):
    used, stop = read_problem("tnllp", "n28"), Iterations(4)
    solve(used, preset, stop=stop, seed=9)
    fresh = solve(read_problem("tnllp", "n28"), preset, stop=stop, seed=1)
    for jobs in (1, 2):
        assert solve(used, preset, stop=stop, seed=1, jobs=jobs).solution == fresh.solution


@attrs.frozen
class Last(RCL):
    def select(self, costs, rng):
        return len(costs) - 1


@pytest.mark.parametrize("node_costs", [False, True])
def test_a_plain_rcl_builds_the_paths_that_networkx_finds(node_costs):
    """Costs this varied leave no ties, so the links must be the same."""
    network = random_network(3, 6, 6, top=(10**6, 10**7, 10**7))
    count, links = network.access_count, set()
    for (source, target), volume in zip(network.demands[::-1], network.volume[::-1], strict=True):
        graph, sites = nx.DiGraph(), set(network.ends[list(links)].ravel())
        for link, ends in enumerate(network.ends):
            for tail, head in itertools.permutations(ends):
                price = volume * network.unit_cost[link]
                price += network.fixed_cost[link] * (link not in links)
                price += network.node_cost[head] * (node_costs and head not in sites)
                if head >= count or head == target:
                    graph.add_edge(tail, head, weight=price, link=link)
        path = nx.dijkstra_path(graph, source, target)
        links |= {graph.edges[hop]["link"] for hop in itertools.pairwise(path)}
    built = construct(network, DemandAllocation(node_costs=node_costs), Last(), Run(network))
    assert set(np.flatnonzero(built.installed)) == links


@pytest.mark.parametrize("seed", range(5))
def test_g1_ends_where_networkx_finds_no_link_worth_removing(seed):
    network = random_network(seed, 7, 6)
    run, search = Run(network, seed=seed), load_algorithm(network, "g1").search
    design = construct(network, DemandAllocation(), Uniform(), run)
    links = set(np.flatnonzero(search.improve(network, design, run).installed))
    assert min(plain_cost(network, links - {link}) for link in links) >= plain_cost(network, links)


def facilities(seed):
    rng = np.random.default_rng(seed)
    return facility_network(rng.integers(40, size=5), rng.integers(30, size=(18, 5)))


@pytest.mark.parametrize(
    ("moves", "networks"),
    [
        ([HubSwitch(), NodeMove(), NodeOpen()], [facilities(0), facilities(1)]),
        (
            [PathReplace(), PathReplace(stretch=3), LinkSwap(), NodeOpen()],
            [steiner_network(weighted_graph(1, size), [0, 4, 9, 13]) for size in (16, 80)],
        ),
    ],
    ids=["facility location", "Steiner trees"],
)
def test_moves_keep_the_laws_on_shapes_that_small_instances_lack(moves, networks):
    tested = check_neighbourhood(moves, DemandAllocation(), networks, examples=15)
    assert tested["delta"] and tested["local-optimum"]
