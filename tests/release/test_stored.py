"""Files of the releases, which every later one must open. Add files; never edit these."""

import json
import shutil
from pathlib import Path

import pytest

from metaheur import Alpha, Descent, Grasp, Result, load_algorithm, read_problem, solve, study
from metaheur.study.plan.space import load_space
from metaheur.study.plan.study import load_study
from metaheur_qap import AssignFacilities, Swap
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


@pytest.mark.parametrize("name", ["priced", "priced.json", "priced.xlsx"])
def test_an_instance_with_prices_states_and_limits(name):
    backbone = read_problem("backbone", STORED / name, protect="link")
    sites, routes, modules = 3 * 1000, 3 * 50 * 10, 3 * (200 + 50 * 2)
    assert solve(backbone, "mip").objective == sites + routes + modules
    terms = backbone.terms
    assert (min(terms.max_km), min(terms.max_hops), sum(~terms.allowed)) == (120, 3, 1)


def test_a_result_with_modules():
    path = STORED / "backbone.result.json"
    result = Result.read(path)
    assert json.loads(path.read_bytes()).items() <= result.to_json().items()
    files = STORED / "network.json", path
    assert metaheur("verify", "backbone", *files, "-p", "modules=2:2,8:5").status == 0
    assert load_algorithm("backbone", result.algorithm).search.packing


def test_a_config_with_ruins_repairs_and_an_acceptance():
    alns = load_algorithm("flowshop", STORED / "alns.toml").search
    assert (alns.ruins[1].sample, alns.repairs[1].depth, alns.acceptance.length) == (3, 3, 20)


def test_a_config_of_auto():
    assert load_algorithm("qap", STORED / "auto.toml").neighbourhoods == (Swap(),)


def test_a_study_by_evaluations_resumes_with_nothing_to_do(tmp_path):
    folder = shutil.copytree(STORED / "counted-study", tmp_path / "study")
    runs = study.report(folder).results("floor20", "auto")
    assert [run.stopped_by for run in runs] == ["evaluations", "evaluations"]
    assert study.run(STORED / "counted.study.toml", folder).made == 0


def test_a_study_of_objects_resumes_with_nothing_to_do(tmp_path):
    folder = shutil.copytree(STORED / "object-study", tmp_path / "study")
    plan = {
        "instances": {"floor": read_problem("qap", "floor20")},
        "algorithms": {"mine": Grasp(AssignFacilities(), Alpha(0.3), Descent([Swap()]))},
        "stop": {"iterations": 2},
    }
    report = study.run(plan, folder)
    assert (report.made, report.results("floor", "mine")[0].objective) == (0, 1956)
