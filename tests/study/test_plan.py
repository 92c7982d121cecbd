import re
import shutil

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from metaheur import MetaheurError
from metaheur.study.execution.dispatch import tasks_of
from metaheur.study.plan.space import load_space
from metaheur.study.plan.study import load_study
from support.command import metaheur


def keys(file):
    return {(t.instance.label, t.variant.label, t.seed): t.key for t in tasks_of(load_study(file))}


def test_grids_multiply_and_name_their_points(project):
    study = load_study(
        project.study(
            instances=[
                {"path": "data/*.txt", "label": "{name}x{scale}", "grid": {"scale": [1, 2]}}
            ],
            algorithms=[
                {"extends": "guess.toml", "grid": {"tries": [1, 2], "stop": {"iterations": [7]}}}
            ],
        )
    )
    assert [(i.label, i.options["scale"]) for i in study.instances] == [
        ("ax1", 1),
        ("ax2", 2),
        ("bx1", 1),
        ("bx2", 2),
    ]
    assert [(v.label, v.resolved["tries"], v.resolved["stop"]) for v in study.variants] == [
        ("guess tries=1 stop.iterations=7", 1, {"iterations": 7}),
        ("guess tries=2 stop.iterations=7", 2, {"iterations": 7}),
    ]


def test_the_studys_stop_and_seeds_yield_only_to_an_entrys_own(project):
    own = {"label": "own", "extends": "guess.toml", "stop": {"iterations": 9}, "seeds": [0]}
    study = load_study(project.study(algorithms=["guess.toml", own], stop={"seconds": 1}))
    assert [(v.resolved["stop"], v.seeds) for v in study.variants] == [
        ({"seconds": 1.0}, (1, 2, 3)),
        ({"iterations": 9}, (0,)),
    ]


def test_instances_of_one_name_are_told_apart(project):
    project.write("more/a.txt", "1 2")
    twice = [{"path": "ten", "options": {"scale": scale}} for scale in (1, 2)]
    study = load_study(project.study(instances=["data/a.txt", "*/a.txt", "tables", *twice]))
    labels = [instance.label for instance in study.instances]
    assert labels == ["data/a.txt", "more/a.txt", "tables", "ten scale=1", "ten scale=2"]


@pytest.mark.parametrize(
    ("file", "changed"),
    [
        ("data/a.txt", {"a"}),
        ("tables/numbers.txt", {"tables"}),
        ("extra.txt", {"ten"}),
        ("model.py", {"a", "tables", "ten"}),
        ("scoring.py", {"a", "tables", "ten"}),
        ("unrelated.py", set()),
    ],
)
def test_an_edited_file_changes_the_runs_that_use_it(project, file, changed):
    project.write("extra.txt", "4")
    extra = {"path": "ten", "options": {"extra": "extra.txt"}}
    study = project.study(instances=["data/a.txt", "tables", extra])
    before = keys(study)
    with (project.path / file).open("a") as edited:
        edited.write("\n7\n")
    assert {run[0] for run, key in keys(study).items() if key != before[run]} == changed


def test_a_moved_project_and_a_spelled_out_default_keep_their_runs(project, tmp_path):
    before = keys(project.study())
    project.study(algorithms=[{"extends": "guess.toml", "tries": 1}])
    assert keys(shutil.move(project.path, tmp_path / "moved") / "study.toml") == before


def test_the_parameters_of_a_plain_class_tell_runs_apart(project):
    project.write(
        "plain.py",
        "from metaheur import Termination\n"
        "class After(Termination):\n"
        "    def __init__(self, count): self.count = count\n"
        "    def done(self, progress): return progress.iteration >= self.count\n",
    )
    grid = {"stop": [{"plain.py:After": 1}, {"plain.py:After": 2}]}
    one, two = load_study(
        project.study(algorithms=[{"extends": "guess.toml", "grid": grid}])
    ).variants
    assert one.key != two.key


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"seed": 3}, "unknown key 'seed'; did you mean 'seeds'?"),
        ({"seeds": 0}, "seeds must be a list, or a count"),
        ({"seeds": [1, -1]}, "seeds must be whole numbers from 0 up"),
        ({"seeds": 10**6}, "more than the limit of 1,000,000 runs"),
        ({"instances": []}, "instances is empty"),
        ({"instances": ["data/*.json"]}, "instances.0: no file matches 'data/*.json'"),
        ({"instances": ["ten", "data/c.txt"]}, "instance 'c.txt': data/c.txt: cannot be read"),
        ({"instances": ["ten", "guess.toml"]}, "Pick.read failed"),
        ({"instances": [{"path": "data/*", "label": "x"}]}, "2 instances are labelled 'x'"),
        ({"options": {"scal": 2}}, "unknown option 'scal'; did you mean 'scale'?"),
        ({"algorithms": ["guess.toml", "gone.toml"]}, "algorithms.1: "),
        ({"algorithms": ["guess.toml"] * 2}, "2 algorithms are labelled 'guess'"),
        (
            {"algorithms": [{"extends": "guess.toml", "grid": {"tries": [1, "x"]}}]},
            "algorithm 'guess tries=x': tries must be a whole number",
        ),
        (
            {"algorithms": [{"extends": "guess.toml", "grid": {k: [1] * 99 for k in "abcdef"}}]},
            "the grid has more than the limit",
        ),
        ({"stop": {"gap": 0.1}}, "algorithm 'guess' on 'a': stopping at a gap needs a bound"),
        ({"stop": {"second": 1}}, "did you mean 'seconds'?"),
        ({"best_known": "gone.csv"}, "gone.csv: cannot be read"),
        ({"report": {"target_gap": 5}}, "report: target_gap must be a fraction"),
        ({"report": {"plot": ["c"]}}, "plot: unknown instance 'c'"),
    ],
)
def test_a_fault_is_named_before_anything_is_written(project, changes, message):
    outcome = metaheur("study", "run", project.study(**changes), "-o", project.out)
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert "study.toml: " in outcome.err
    assert message in outcome.err
    assert not project.out.exists()


WORDS = st.sampled_from(
    re.findall(
        r"\S+",
        "path label options grid seeds extends name stop iterations tries scale plot ten guess.toml"
        " target_gap space low high log when choices held_out algorithm tries.0 a.b \0 { [ :",
    )
)
VALUES = st.recursive(
    WORDS | st.integers(-1, 3) | st.booleans() | st.floats() | st.just(""),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(WORDS, inner, max_size=3),
    max_leaves=5,
)
KEYS = ["problem", "instances", "options", "algorithms", "stop", "best_known", "report", "tune"]


@settings(derandomize=True, deadline=None, max_examples=100, suppress_health_check=[*HealthCheck])
@given(key=st.sampled_from(KEYS), value=VALUES)
def test_a_damaged_study_gives_our_error(project, key, value):
    with pytest.raises(MetaheurError, match=r"study\.toml: "):  # None of them has a sound [tune].
        load_space(load_study(project.study(**{key: value})))
