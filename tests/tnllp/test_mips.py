import gzip
import itertools
import os
import signal
import threading

import highspy
import numpy as np
import pytest

from metaheur import (
    ConfigError,
    Interrupted,
    MetaheurError,
    Run,
    Seconds,
    read_problem,
    solve,
)
from metaheur_networks.highs import solver, worker
from metaheur_tnllp import Design, MipLinkPath, MipNodeLink, MipStrong, Network
from metaheur_tnllp.mips import mip
from support.data import DATA, needs_data, optima
from support.designs import least_cost, tiny_network
from support.toys import Ordering

MIPS = [MipLinkPath, MipNodeLink, MipStrong]


def complete_network(access, sites, seed=0):
    rng = np.random.default_rng(seed)
    access, sites = [f"A{i}" for i in range(access)], [f"T{i}" for i in range(sites)]
    at = {node: rng.random(2) * 100 for node in access + sites}
    ends = [*itertools.product(access, sites), *itertools.combinations(sites, 2)]
    lengths = [np.hypot(*(at[a] - at[b])) for a, b in ends]
    return Network(
        access=access,
        sites=dict.fromkeys(sites, 1000),
        links=[(*end, length, 300 * length) for end, length in zip(ends, lengths, strict=True)],
        demands=[(*pair, rng.integers(1, 20)) for pair in itertools.combinations(access, 2)],
    )


def model_optimum(algorithm, network):
    """The model's own value: a run's objective comes from rerouting, which could hide a fault."""
    highs = worker.load(algorithm._model(network).arrays())
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.run()
    return highs.getInfo().objective_function_value


@pytest.fixture
def solvers(monkeypatch):
    """The solver processes that a test's runs start."""
    started = []

    def watched():
        started.append(solver.Solver())
        return started[-1]

    monkeypatch.setattr(mip, "Solver", watched)
    return started


@pytest.mark.parametrize("seed", range(20))
def test_the_models_agree_with_brute_force(seed):
    network = tiny_network(seed)
    values = [model_optimum(kind(), network) for kind in MIPS]
    assert values == pytest.approx([least_cost(network)] * 3)


@pytest.mark.parametrize("kind", MIPS)
@pytest.mark.parametrize(("money", "traffic"), [(1, 1), (1e-12, 1e12), (1e19, 1e-9)])
def test_a_run_proves_the_optimum_in_any_units(kind, money, traffic):
    network = tiny_network(5, money=money, traffic=traffic)
    result, least = solve(network, kind()), least_cost(network)
    assert result.status == "optimal"
    assert (result.objective / least, result.bound / least) == pytest.approx((1, 1))


@needs_data
@pytest.mark.parametrize(
    ("name", "preset"),
    [
        *itertools.product(["n7-n3-k5"], ["mip-link-path", "mip-node-link", "mip-strong"]),
        ("n14-n4-k4", "mip-strong"),
    ],
)
def test_reference_optima(name, preset):
    result = solve(read_problem("tnllp", DATA / "tnllp" / f"{name}.json"), preset)
    assert (result.objective, result.status) == (optima("tnllp")[name][0], "optimal")


def test_the_paths_are_all_the_simple_ones():
    network = complete_network(3, 4)
    for max_links, each in [(2, 4), (3, 4 + 12), (None, 4 + 12 + 24 + 24)]:
        stems = MipLinkPath(max_links=max_links)._stems(network)
        assert sum(level.exits.sum() for level in stems) == 3 * each


def test_limited_paths_prove_nothing():
    """The best two-link path costs 200 and the three-link one 3, so its bound would be wrong."""
    network = Network(
        access=["A", "B"],
        sites={"S": 0, "T": 0, "U": 0},
        links=[
            *[("A", "S", 0, 100), ("B", "S", 0, 100)],
            *[("A", "T", 1, 0), ("T", "U", 1, 0), ("B", "U", 1, 0)],
        ],
        demands=[("A", "B", 1)],
    )
    result = solve(network, MipLinkPath(max_links=2))
    assert (result.objective, result.status) == (200, "feasible")
    assert result.bound is None or result.bound <= 3
    assert solve(network, MipLinkPath()).objective == 3


def test_a_limit_that_leaves_a_demand_without_a_path():
    links = [("A", "T", 1, 1), ("T", "U", 1, 1), ("B", "U", 1, 1)]
    network = Network(access="AB", sites={"T": 0, "U": 0}, links=links, demands=[("A", "B", 1)])
    with pytest.raises(ConfigError, match="no path of at most 2 links joins 'A' and 'B'"):
        solve(network, MipLinkPath(max_links=2))


@pytest.mark.parametrize("kind", MIPS)
def test_a_network_without_demands(kind):
    result = solve(Network(access=["A"], sites={}, links=[], demands=[]), kind())
    assert (result.objective, result.status) == (0, "optimal")


@pytest.mark.parametrize("kind", MIPS)
def test_a_refusal_gives_the_size_that_the_model_has(kind):
    network = complete_network(12, 5)
    size = len(kind()._model(network).arrays()["values"])
    kind(max_size=int(1.1 * size)).check_needs(network)
    with pytest.raises(ConfigError, match=r"too large.* [\d,]+ variables.* use "):
        solve(network, kind(max_size=int(0.75 * size)))


def test_astronomically_many_paths_are_refused():
    with pytest.raises(ConfigError, match="set a low max_links"):
        solve(complete_network(2, 60), "mip-link-path")


def test_other_problems_are_refused():
    with pytest.raises(ConfigError, match="MipStrong solves TNLLP, not Ordering"):
        solve(Ordering.random(3), MipStrong())


def test_highs_starts_from_the_warm_start():
    network = complete_network(6, 4)
    start = network.design((node, "T3") for node in network.ids[:6])
    offered = []

    class Watched(Run):
        def offer(self, solution):
            offered.append(solution)
            return super().offer(solution)

    run = Watched(network)
    run.start = start
    MipNodeLink().run(network, run)
    assert offered[1] == start
    assert run.bound == pytest.approx(model_optimum(MipStrong(), network))


def test_a_time_limit_ends_the_solver_and_leaves_a_design(solvers):
    network = complete_network(30, 12)
    result = solve(network, MipStrong(), stop=Seconds(0.3))
    assert (result.stopped_by, result.status) == ("seconds", "feasible")
    assert result.objective < network.objective(Design(np.ones(len(network.ends))))
    assert solvers[0]._process.poll() is not None


def when_solving(solvers, action):
    def wait():
        while not (solvers and solvers[0]._talk):
            threading.Event().wait(0.01)
        action()

    threading.Thread(target=wait, daemon=True).start()


def test_ctrl_c_ends_the_solver_and_keeps_the_best(solvers):
    network = complete_network(30, 12)
    when_solving(solvers, lambda: os.kill(os.getpid(), signal.SIGINT))
    with pytest.raises(Interrupted) as caught:
        solve(network, MipNodeLink())
    assert network.feasible(caught.value.result.solution)
    assert solvers[0]._process.poll() is not None


def test_a_solver_that_dies_is_reported(solvers):
    when_solving(solvers, lambda: solvers[0]._process.kill())
    with pytest.raises(MetaheurError, match="its process died"):
        solve(complete_network(30, 12), MipNodeLink())


@pytest.mark.parametrize("kind", MIPS)
@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_a_written_model_has_the_same_optimum(kind, name, tmp_path):
    network = tiny_network(1)
    kind().write_model(network, tmp_path / name)
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / name))
    highs.run()
    values = dict(zip(highs.allVariableNames(), highs.allVariableValues(), strict=True))
    design = Design([values[f"link_{a}_{b}"] > 0.5 for a, b in network.ends])
    assert highs.getObjectiveValue() == pytest.approx(least_cost(network))
    assert network.objective(design) == least_cost(network)


def test_a_run_writes_its_model_however_short_the_time(tmp_path):
    path = tmp_path / "model.lp.gz"
    solve(tiny_network(1), {"extends": "mip-strong", "model_file": str(path)}, stop=Seconds(1e-9))
    assert b"site_4" in gzip.decompress(path.read_bytes())
    with pytest.raises(ConfigError, match=r"must end in \.lp or \.mps"):
        MipStrong(model_file="model.txt")
