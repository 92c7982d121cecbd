"""Files of the first release, which every later one must open. Add files; never edit these."""

import json
import shutil
from pathlib import Path

import pytest

from metaheur import Result, load_algorithm, read_problem, solve, study
from metaheur.study.plan.space import load_space
from metaheur.study.plan.study import load_study
from support.command import metaheur

STORED = Path(__file__).with_name("stored")
OPTIMUM = 50 + (12 + 15 + 12.5) + 3 * (4 + 5) + 2 * (4 + 4)


@pytest.mark.parametrize("name", ["network.json", "network.graphml", "network.xlsx", "tables"])
def test_an_instance(name):
    network = read_problem("tnllp", STORED / name)
    assert set(network.ids) == {"west", "east", "Łódź", "hub", "spare"}
    assert network.positions[network.index["spare"]].tolist() == [6, 3]
    assert (len(network.ends), solve(network, "ex").objective) == (5, OPTIMUM)


@pytest.mark.parametrize("problem", ["tnllp", "maxcut", "qap", "tsp", "setcover"])
def test_a_result_is_whole_and_verifies_and_its_algorithm_loads(problem):
    path = STORED / f"{problem}.result.json"
    result = Result.read(path)
    assert json.loads(path.read_bytes()).items() <= result.to_json().items()
    instance = STORED / "network.json" if problem == "tnllp" else result.instance
    assert metaheur("verify", problem, instance, path).status == 0
    assert load_algorithm(problem, result.algorithm).stop


def test_a_config():
    grasp = load_algorithm("tnllp", STORED / "config.toml")
    assert (grasp.construction.rank, grasp.rcl.alpha) == ("volume", 0.3)
    assert grasp.search.neighbourhoods[2].nearest == 2


def test_a_study_folder_reports_and_resumes_with_nothing_to_do(tmp_path):
    folder = shutil.copytree(STORED / "study", tmp_path / "study")
    runs = sorted((folder / "runs").iterdir())
    assert study.report(folder).results("trio", "config")[0].objective == OPTIMUM
    assert study.run(STORED / "study.toml", folder).finished == 4
    assert sorted((folder / "runs").iterdir()) == runs


def test_a_tuning_table():
    assert len(load_space(load_study(STORED / "study.toml")).held_out) == 1


def test_a_result_with_evaluations_and_processor_time():
    path = STORED / "counted.result.json"
    stored, result = json.loads(path.read_bytes()), Result.read(path)
    assert stored.items() <= result.to_json().items()
    assert result.history.to_pandas().evaluations.tolist() == stored["history_evaluations"]
    assert metaheur("verify", "qap", "floor20", path).status == 0
    assert load_algorithm("qap", result.algorithm).stop.count == 2000


@pytest.mark.parametrize(("problem", "instance"), [("flowshop", "r20x5"), ("assignment", "r5x40")])
def test_a_result_with_operators(problem, instance):
    path = STORED / f"{problem}.result.json"
    result = Result.read(path)
    assert json.loads(path.read_bytes()).items() <= result.to_json().items()
    assert result.operators["RandomRuin"][0] > 0
    assert metaheur("verify", problem, instance, path).status == 0
    assert load_algorithm(problem, result.algorithm).stop
