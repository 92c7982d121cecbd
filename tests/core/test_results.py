"""Results that move, their history and its picture, and what to import."""

import json
import sys
from pathlib import Path
from xml.etree import ElementTree

import attrs
import pytest

import metaheur as mh
from metaheur import ConfigError, Grasp, InputError, Iterations, Result, read_problem, solve
from metaheur.config import registry
from metaheur.result import faults
from support.command import metaheur
from support.studies import Project
from support.toys import Append, Ordering


@pytest.fixture
def result():
    return solve(Ordering.random(9), Grasp(Append(), mh.Uniform()), stop=Iterations(40))


@pytest.mark.parametrize("output", ["r.json", "out/deep/r.json.gz"])
def test_a_result_runs_and_verifies_after_its_folder_has_moved(tmp_path, monkeypatch, output):
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.chdir(Project(tmp_path / "first").path)
    Path(output).parent.mkdir(parents=True, exist_ok=True)
    options = ["-p", "scale=2", "-p", f"extra={Path('tables/numbers.txt').absolute()}"]
    command = ["solve", "model.py:Pick", "data/a.txt", "-a", "guess.toml", *options, "-o", output]
    assert metaheur(*command).status == 0
    monkeypatch.chdir(tmp_path)
    moved = Path("first").rename("moved")
    assert metaheur("verify", "moved/model.py:Pick", "moved/data/a.txt", moved / output).status == 0
    stored = Result.read(moved / output)
    problem = read_problem(stored.problem, "moved/data/a.txt", **stored.options)
    again = solve(problem, stored.algorithm, seed=stored.seed)
    assert (again.objective, again.options) == (stored.objective, stored.options)


def test_the_history_as_a_picture_and_a_frame(result, tmp_path):
    axes = attrs.evolve(result, instance="$a<b$").plot(tmp_path / "a.svg", against="iterations")
    points = [list(row[1:]) for row in result.history]
    assert axes.lines[0].get_xydata().tolist() == [*points, [40, result.objective]]
    assert "$a<b$" in ElementTree.parse(tmp_path / "a.svg").getroot().itertext()
    assert result.to_pandas()[["iteration", "objective"]].values.tolist() == points
    with pytest.raises(ConfigError, match="did not count its evaluations"):
        attrs.evolve(result, evaluations=None).plot(against="evaluations")
    with pytest.raises(ConfigError, match="'evaluations'"):
        result.plot(against="evals")


def test_the_command_plots_the_history_and_refuses_a_bad_name_first(tmp_path):
    command = ["solve", "support.toys:Ordering", "1", "--iterations", 3, "--plot-history"]
    assert metaheur(*command, tmp_path / "a.pdf", "--against", "iterations").status == 0
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    assert metaheur(*command, tmp_path / "a.txt")[:2] == (2, "")


def test_counts_that_do_not_fit_the_history_are_refused(result, tmp_path):
    (tmp_path / "r.json").write_text(json.dumps(result.to_json() | {"history_evaluations": []}))
    with pytest.raises(InputError, match="history_evaluations must hold a number for each row"):
        Result.read(tmp_path / "r.json")


@pytest.mark.parametrize("kind", ["searches", "algorithms"])
def test_every_general_method_is_imported_from_metaheur(kind):
    classes = [registry.load(kind, name) for name in registry.entries(kind) if "." not in name]
    assert [getattr(mh, cls.__name__) for cls in classes] == classes


@pytest.mark.parametrize(
    ("name", "advice"),
    [("Tabu", "import TabuSearch"), ("ILS", "import IteratedLocalSearch"), ("TwoOpt", "_tsp")],
)
def test_another_name_is_told_where_to_look(name, advice):
    with pytest.raises(ImportError, match=advice):
        exec(f"from metaheur import {name}")
    assert not hasattr(mh, name)


@pytest.mark.parametrize("unit", [1e-12, 1, 1e15])
def test_a_wrong_objective_is_found_in_any_unit(unit):
    problem = Ordering([[unit * weight for weight in row] for row in Ordering.random(5).weights])
    result = solve(problem, Grasp(Append()), stop=Iterations(2))
    assert faults(result, problem) == []
    assert len(faults(attrs.evolve(result, objective=result.objective * 0.999), problem)) == 1
