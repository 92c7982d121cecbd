"""Studies of objects, whose classes no worker can import."""

import functools
import subprocess
import sys
import threading
from pathlib import Path

import attrs
import networkx as nx
import numpy as np
import pytest

from metaheur import (
    Alpha,
    ConfigError,
    Descent,
    Grasp,
    Iterations,
    Search,
    Seconds,
    read_problem,
    solve,
    study,
)
from metaheur.study.execution import mirror
from metaheur.study.execution.dispatch import tasks_of
from metaheur.study.plan.contents import Contents
from metaheur.study.plan.study import load_study
from support.toys import Append, Exchange, MaxOrdering, Ordering

pytestmark = pytest.mark.usefixtures("no_figures")

GRASP = Grasp(Append(), Alpha(0.8), Descent([Exchange()]))
STOP = {"iterations": 2}
CELL = """
import attrs
from metaheur import Algorithm, Problem

@attrs.frozen
class Level(Problem):
    base: int
    tags: frozenset = frozenset(["red", "green", "blue"])

    @classmethod
    def read(cls, path):
        return cls(int(path.read_text()))

    def objective(self, number):
        return self.base + number

class Fixed(Algorithm):
    def run(self, problem, run):
        run.offer(3)

def step():
    return 7

class Stepped(Algorithm):
    def run(self, problem, run):
        run.offer(step())
"""


def plan(**changes):
    return {"instances": {"a": Ordering.random(6)}, "algorithms": {"mine": GRASP}} | changes


def keys(table):
    return {
        (task.instance.label, task.variant.label): task.key for task in tasks_of(load_study(table))
    }


def executed(source):
    """As a notebook runs a cell."""
    names = {"__name__": "__main__"}
    exec(source, names)
    return names


def test_a_run_is_what_solve_gives_and_is_made_once(tmp_path):
    table = plan(instances={"a": MaxOrdering.random(6), "b": MaxOrdering.random(7)}, seeds=range(2))
    report = study.run(table | {"stop": Iterations(2)}, tmp_path, jobs=2)
    frame = report.to_pandas()
    assert list(frame.columns[:5]) == ["instance", "algorithm", "seed", "objective", "seconds"]
    for row in frame.itertuples():
        again = solve(table["instances"][row.instance], GRASP, stop=Iterations(2), seed=row.seed)
        assert (row.objective, row.iterations) == (again.objective, 2)
    assert frame.groupby("instance").gap_percent.min().tolist() == [0, 0]
    assert (report.made, study.run(table | {"stop": STOP}, tmp_path).made) == (4, 0)


def test_a_change_makes_just_the_runs_concerned_and_the_older_ones_stay(tmp_path):
    def run(source, second=20):
        names = executed(source)
        table = {
            "instances": {"a": names["Level"](10), "b": names["Level"](second)},
            "algorithms": [names["Fixed"](), names["Stepped"]()],
        }
        report = study.run(table, tmp_path)
        return report.made, report.to_pandas().objective.tolist()

    assert run(CELL) == (4, [13, 17, 23, 27])
    assert run("# Moved down.\n" + CELL) == (0, [13, 17, 23, 27])
    assert run(CELL, 30) == (2, [13, 17, 33, 37])
    assert run(CELL.replace("return 7", "return 8")) == (2, [13, 18, 23, 28])
    assert run(CELL) == (0, [13, 17, 23, 27])


def test_a_script_resumes_under_another_hash_seed_with_its_classes_named_or_given(tmp_path):
    (tmp_path / "one.txt").write_text("100")
    (tmp_path / "script.py").write_text(
        CELL
        + """
from metaheur.study.execution.dispatch import tasks_of
from metaheur.study.execution.task import Performer
from metaheur.study.plan.study import load_study
for problem in ("__main__:Level", Level):
    table = {"problem": problem, "instances": ["one.txt", Level(5)]}
    study = load_study(table | {"algorithms": ["__main__:Stepped", Fixed]})
    print(*(task.key for task in tasks_of(study) if task.instance.packed and task.variant.packed))
"""
    )
    run = functools.partial(subprocess.check_output, [sys.executable, "script.py"], cwd=tmp_path)
    lines = [line for seed in "12" for line in run(env={"PYTHONHASHSEED": seed}).splitlines()]
    assert (len(lines), len(set(lines)), len(set(lines[0].split()))) == (4, 1, 4)


def test_a_class_reads_files_and_what_runs_is_the_code_in_memory(tmp_path, monkeypatch):
    """The file of a module is edited, but the module is not loaded again."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    Path("levels.py").write_text(CELL)
    Path("one.txt").write_text("100")
    import levels

    monkeypatch.setitem(sys.modules, "levels", sys.modules.pop("levels"))
    Path("levels.py").write_text(CELL.replace("return 7", "return 888"))
    table = {"problem": levels.Level, "instances": Path("one.txt"), "algorithms": levels.Stepped()}
    assert study.run(table, "out").results("one", "Stepped")[0].objective == 107


def test_objects_reach_a_worker_that_shares_no_disk(monkeypatch):
    names = executed(CELL)
    loaded = load_study({"instances": [names["Level"](10)], "algorithms": [names["Stepped"]()]})
    (task,) = tasks_of(loaded)
    files = [inputs.read() for inputs in task.inputs]
    del loaded
    assert not Path(task.instance.packed).exists()
    monkeypatch.setattr(mirror, "_mirror", None)
    assert '"objective": 17' in mirror.perform("study", task, *files).text
    mirror._mirror.close()


def test_an_algorithm_of_shipped_parts_is_one_run_however_it_is_written():
    config = {"construction": "nearest-neighbour", "rcl": {"name": "alpha", "alpha": 0.25}}
    table = {"problem": "tsp", "instances": "r50", "stop": STOP}
    from metaheur_tsp import NearestNeighbour

    forms = [config, config | {"rcl": Alpha(0.25)}, Grasp(NearestNeighbour(), Alpha(0.25))]
    assert len({str(keys(table | {"algorithms": form})) for form in forms}) == 1


@pytest.mark.parametrize(
    ("name", "instance"),
    [
        ("tnllp", "n7"),
        ("qap", "floor20"),
        ("maxcut", "torus400"),
        ("setcover", "r30"),
    ],
)
def test_solving_an_instance_does_not_change_what_it_is_known_by(name, instance):
    problem = read_problem(name, instance)
    before = Contents(problem).key
    solve(problem, stop=Iterations(1) | Seconds(0.05))
    assert Contents(problem).key == before == Contents(read_problem(name, instance)).key


def test_contents_tell_apart_what_differs_and_nothing_else():
    large = np.zeros(5000)
    values = [
        *(1, 1.0, True, "1", [1], (1,), {1}, {1: 1}, {1: 2}, [[1], 2], [1, [2]]),
        *(
            large,
            np.where(np.arange(5000) == 2500, 1.0, 0),
            large.reshape(50, 100),
            large.astype(int),
        ),
        *(nx.path_graph(4), nx.star_graph(3), functools.partial(max, 1), functools.partial(max, 2)),
        *(min, np.abs, [1].count, [2].count, Alpha(0.1), Alpha(0.2), lambda x: x, lambda x: -x),
    ]
    assert len({Contents(value).key for value in values}) == len(values)
    used, loop = nx.path_graph(4), []
    assert nx.is_connected(used) and used.edges
    loop.append(loop)
    square = np.arange(4).reshape(2, 2)
    for one, other in [(used, nx.path_graph(4)), (square, np.asfortranarray(square)), (loop, loop)]:
        assert Contents(one).key == Contents(other).key


def test_grids_and_tuning_reach_into_objects(tmp_path):
    entry = {"extends": GRASP, "grid": {"rcl.alpha": np.array([0, 0.5])}}
    variants = load_study(plan(algorithms={"mine": entry}, stop=STOP)).variants
    assert [(v.label, v.resolved["rcl"]["alpha"], v.resolved["stop"]) for v in variants] == [
        ("mine rcl.alpha=0", 0, STOP),
        ("mine rcl.alpha=0.5", 0.5, STOP),
    ]
    table = {
        "instances": [Ordering.random(9, seed) for seed in range(3)],
        "algorithms": {"mine": Grasp(Append(), Alpha(1.0))},
        "stop": STOP,
        "tune": {"trials": 4, "space": {"search": ["none", Descent([Exchange()])]}},
    }
    tuning = study.tune(table, tmp_path / "best.toml")
    assert tuning.algorithm == Grasp(Append(), Alpha(1.0), GRASP.search, stop=Iterations(2))
    assert tuning.held_out_gain > 0
    assert study.tune(table, tmp_path / "best.toml").report.made == 0
    problem = table["instances"][0]
    assert (
        solve(problem, tmp_path / "best.toml").solution == solve(problem, tuning.algorithm).solution
    )


class Secretive(Search):
    def __init__(self, depth):
        self.depth = depth

    def improve(self, problem, solution, run):
        return solution


@pytest.mark.parametrize("label", ["name", "search", "path"])
def test_a_label_may_be_spelt_like_a_key(label):
    table = {"instances": {label: Ordering.random(3)}, "algorithms": {label: GRASP}}
    assert list(keys(table)) == [(label, label)]


def test_a_parameter_of_an_ordinary_class_counts():
    found = [keys(plan(algorithms=Grasp(Append(), search=Secretive(n)))) for n in (1, 1, 2)]
    assert found[0] == found[1] != found[2]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"instances": {"a": Ordering(threading.Lock())}}, "instances.a: it must pickle"),
        ({"instances": [Ordering.random(3), MaxOrdering.random(3)]}, "'MaxOrdering 2' maximises"),
        ({"instances": [Ordering.random(3), read_problem("tsp", "r50")]}, "one instance is a TSP"),
        ({"instances": {"a": np.zeros(3)}}, "problem is missing"),
        ({"algorithms": {"mine": GRASP.search}}, "algorithms.mine: a Descent is no Algorithm"),
        ({"algorithms": [GRASP, GRASP]}, "2 algorithms are labelled 'grasp'"),
        ({"best_known": {"a": "12"}}, "best_known.a must be a number"),
        (
            {
                "algorithms": {
                    "extends": attrs.evolve(GRASP, search=Secretive(1)),
                    "grid": {"search.depth": [2]},
                }
            },
            "does not tell its depth",
        ),
    ],
)
def test_mistakes_are_named_before_any_run(tmp_path, changes, message):
    with pytest.raises(ConfigError, match=message):
        study.run(plan(**changes), tmp_path / "out")
    assert not (tmp_path / "out").exists()
