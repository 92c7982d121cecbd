import itertools
from xml.etree import ElementTree

import numpy as np
import pytest

from metaheur import Evaluations, InputError, Target, plot, solve
from metaheur_flowshop import FlowShop, InsertJobs, Reinsert
from support.data import DATA, needs_data

PRESETS = ["default", "iterated-greedy", "alns", "grasp"]


@pytest.fixture(autouse=True)
def plain(monkeypatch):
    monkeypatch.setenv("METAHEUR_JIT", "0")


def makespan(times, order):
    ends = np.zeros((len(order) + 1, times.shape[1] + 1))
    for place, machine in np.ndindex(len(order), times.shape[1]):
        ready = max(ends[place, machine + 1], ends[place + 1, machine])
        ends[place + 1, machine + 1] = ready + times[order[place], machine]
    return ends[-1, -1]


def random_times(seed, jobs=6, machines=4):
    return np.random.default_rng(seed).integers(0, 30, (jobs, machines)) * (1, 0.1)[seed % 2]


@pytest.mark.parametrize("seed", range(8))
def test_presets_reach_the_optimum_by_brute_force_and_the_bound_stays_below(seed):
    times = random_times(seed)
    optimum = min(makespan(times, order) for order in itertools.permutations(range(6)))
    problem = FlowShop(times)
    assert problem.bound() <= optimum + 1e-9
    for preset in PRESETS[:3]:
        result = solve(problem, preset, stop=Evaluations(20_000) | Target(optimum + 1e-9))
        assert makespan(times, result.solution.order) == pytest.approx(optimum)
        assert result.objective == pytest.approx(optimum)


@pytest.mark.parametrize("preset", [*PRESETS, "neh"])
@pytest.mark.parametrize(("times", "value"), [([[2, 3]], 5), ([[2], [4]], 6), ([[0], [0]], 0)])
def test_one_job_one_machine_or_no_work(preset, times, value):
    result = solve(FlowShop(times), preset)
    assert (result.objective, result.status) == (value, "optimal")


@pytest.mark.parametrize("seed", range(4))
def test_scores_are_true_rises_while_jobs_come_and_go(seed):
    """Heads and tails are refreshed only in part, so a stale row would show here."""
    times, rng, parts = random_times(seed), np.random.default_rng(seed), InsertJobs(window=3)
    problem = FlowShop(times)
    partial = parts.start(problem, rng)
    for _ in range(40):
        order = partial.order[: partial.count].tolist()
        ways, scores = parts.candidates(problem, partial)
        longer = [makespan(times, [*order[:at], job, *order[at:]]) for job, at in ways]
        assert scores == pytest.approx([each - makespan(times, order) for each in longer])
        if ways and (not order or rng.random() < 0.7):
            parts.add(problem, partial, ways[rng.integers(len(ways))])
        else:
            parts.remove(problem, partial, rng.permutation(parts.placed(problem, partial))[:2])


def test_reinsert_finds_the_best_other_place():
    times = random_times(0, jobs=8)
    problem = FlowShop(times)
    schedule = problem.decode({"order": list(range(8))})
    for job in range(8):
        order = schedule.order.tolist()
        rest = [other for other in order if other != job]
        others = [[*rest[:at], job, *rest[at:]] for at in range(8) if at != order.index(job)]
        Reinsert().apply(problem, schedule, job)
        assert makespan(times, schedule.order) == min(makespan(times, each) for each in others)


@needs_data
def test_neh_and_the_bound_have_their_published_values():
    result = solve(FlowShop.read(DATA / "flowshop" / "ta001.txt"), "neh")
    assert (result.objective, result.bound) == (1286, 1232)


def test_compiled_or_not_a_seed_gives_the_same_schedule(monkeypatch):
    problem = FlowShop.read("r12x8")
    slow = solve(problem, stop=Evaluations(500), seed=3)
    monkeypatch.delenv("METAHEUR_JIT")
    fast = solve(problem, stop=Evaluations(500), seed=3)
    assert fast.compiled == "yes"
    assert fast.solution.order.tolist() == slow.solution.order.tolist()


@pytest.mark.parametrize("times", [[], [1, 2], [[1], [2, 3]], [[-1]], [[np.nan]], [["x"]]])
def test_bad_times_are_refused(times):
    with pytest.raises(InputError, match="times"):
        FlowShop(times)


@pytest.mark.parametrize("order", [[0, 0], [0], [1, 2], [0.5, 1], "ab", None])
def test_a_bad_order_is_refused(order):
    with pytest.raises(InputError, match="jobs 0 to 1, each once"):
        FlowShop([[1], [2]]).decode({"order": order})


def test_the_gantt_chart_has_each_operation_at_its_time(tmp_path):
    from matplotlib.figure import Figure

    problem, axes = FlowShop([[3, 2], [1, 4]], "<$a$>"), Figure().add_subplot()
    schedule = problem.decode({"order": [1, 0]})
    problem.plot(schedule, axes)
    bars = [[tuple(p.get_extents().intervalx) for p in row.get_paths()] for row in axes.collections]
    assert bars == [[(0, 1), (1, 4)], [(1, 5), (5, 7)]]
    plot(problem, schedule, tmp_path / "a.svg")
    assert "<$a$>: 2 jobs, makespan 7" in ElementTree.parse(tmp_path / "a.svg").getroot().itertext()
