import json
import shutil
import tomllib

import pytest

from metaheur import ConfigError, study
from metaheur.study.plan.space import load_space
from metaheur.study.plan.study import load_study
from support import toys
from support.command import metaheur
from support.studies import rows

pytest.importorskip("optuna")
pytestmark = pytest.mark.usefixtures("no_figures")


def toy_study(space, **tune):
    return {
        "problem": "support.toys:Ordering",
        "instances": ["1", "2", "3"],
        "algorithms": [{"construction": "Append", "rcl": "uniform", "stop": {"iterations": 2}}],
        "seeds": 2,
        "tune": {"space": space, **tune},
    }


@pytest.mark.parametrize("problem", ["Pick", "PickMost"])
def test_the_best_is_judged_on_unseen_instances_and_solve_runs_it(project, tmp_path, problem):
    tune = {"trials": 6, "held_out": ["b"], "space": {"tries": [2, 3000]}}
    file = project.study(problem=f"model.py:{problem}", tune=tune)
    outcome = metaheur("study", "tune", file, "-o", project.path / "found/best.toml")
    assert (outcome.status, "tries = 3000" in outcome.out) == (0, True)
    folder = project.path / "found/best-tuning"
    assert {file.name[0] for file in folder.glob("runs/*trial*")} == {"a"}
    assert {row["instance"] for row in rows(folder / "runs.csv")} == {"b"}
    assert rows(folder / "tables/summary.csv")[0]["algorithm"] == "guess tuned"

    moved = shutil.move(project.path, tmp_path / "moved")
    arguments = [
        f"{moved}/model.py:{problem}",
        moved / "data/b.txt",
        "-a",
        moved / "found/best.toml",
    ]
    result = json.loads(metaheur("solve", *arguments, "-o", "-").out)
    assert result["objective"] == (501 if problem == "Pick" else 900)


def test_parts_and_their_own_parameters_are_searched_and_a_second_call_replays(tmp_path):
    space = {
        "rcl.alpha": {"low": 0.0, "high": 1.0, "when": {"rcl": "alpha"}},
        "rcl": ["alpha", "greedy"],
        "search": ["none", {"name": "descent", "neighbourhoods": ["Exchange"]}],
    }
    tuning = study.tune(toy_study(space, trials=12), tmp_path / "best.toml")
    best = tomllib.loads((tmp_path / "best.toml").read_text())
    assert best["search"]["neighbourhoods"] == [f"{toys.__name__}:Exchange"]
    tuned, untuned = (
        sum(run.objective for run in tuning.report.results(tuning.report.instances[0], label))
        for label in ("grasp tuned", "grasp")
    )
    assert tuning.held_out_gain == pytest.approx(1 - tuned / untuned)
    trials = [row["changes"] for row in rows(tmp_path / "best-tuning/trials.csv")]
    assert {("rcl=alpha" in text, "rcl.alpha" in text) for text in trials} == {
        (True, True),
        (False, False),
    }

    stored = {file: file.read_text() for file in tmp_path.glob("best-tuning/runs/*")}
    assert study.tune(toy_study(space, trials=12), tmp_path / "best.toml").config == tuning.config
    assert {file: file.read_text() for file in tmp_path.glob("best-tuning/runs/*")} == stored


@pytest.mark.parametrize(
    ("space", "tune", "message"),
    [
        ({}, {}, "tune: space is empty"),
        ({"rcl": ["alpha", "gready"]}, {}, "space.rcl: .*did you mean 'greedy'"),
        ({"rcl": ["alpha"], "rcl.alpha": {"low": 0, "high": 2.0}}, {}, "at most 1, not 2"),
        ({"rcl": ["alpha", "greedy"], "rcl.alpha": [0.1]}, {}, "unknown parameter 'alpha'"),
        ({"rcl.alpha": {"choices": [0.1], "when": {"rcl": "alpha"}}}, {}, "earlier in the space"),
        ({"bound_share": {"low": 0, "high": 0.5, "log": True}}, {}, "above 0 on a log scale"),
        ({"rcl": ["alpha"]}, {"held_out": ["1", "2", "3"]}, "but not all"),
        ({"rcl": ["alpha"]}, {"algorithm": "g"}, "the study has no algorithm 'g'"),
    ],
)
def test_a_faulty_space_is_refused_before_any_run(space, tune, message):
    with pytest.raises(ConfigError, match=message):
        load_space(load_study(toy_study(space, **tune)))
