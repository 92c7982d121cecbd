import errno
import json
import signal
import subprocess
import sys
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pytest

import metaheur as library
from metaheur import study
from metaheur.interfaces.part import parameters
from metaheur.study.execution.dispatch import tasks_of
from metaheur.study.execution.progress import Tally
from metaheur.study.execution.task import Performer
from metaheur.study.folder import claim
from metaheur.study.plan.study import load_study
from support.command import COMMAND, metaheur
from support.studies import rows, timeless, wait_for

pytestmark = pytest.mark.usefixtures("no_figures")


def test_a_run_is_what_solve_gives_and_only_new_ones_are_added(project):
    first = study.run(project.study(), project.out)
    assert (first.finished, first.failed, first.waiting) == (6, 0, 0)
    result = first.results("b", "guess")[2]
    problem = library.read_problem(result.problem, project.path / "data/b.txt")
    again = library.solve(problem, result.algorithm, seed=3)
    assert (result.objective, result.solution) == (again.objective, again.solution)
    before = project.stored()
    versions = json.loads(next(iter(before.values())))["versions"]
    assert str(project.path) not in "".join(before.values())
    assert (versions["numpy"], versions["metaheur"]) == (np.__version__, library.__version__)

    project.write("data/a.txt", "5")
    damaged = next(name for name in before if name.startswith("b_guess_1"))
    project.write(f"out/runs/{damaged}", before.pop(damaged)[:-9])
    renamed = {"extends": "guess.toml", "label": "renamed"}
    study.run(project.study(seeds=4, algorithms=[renamed]), project.out)
    assert before.items() <= project.stored().items()
    assert len(project.stored()) == 6 + 4 + 1
    table = rows(project.out / "runs.csv")
    assert [row["objective"] for row in table if row["instance"] == "a"] == ["5"] * 4
    assert [row["algorithm"] for row in table] == ["renamed"] * 8


def test_failures_are_recorded_and_retried_while_the_rest_go_on(project):
    algorithms = [project.troubled(trouble) | {"label": trouble} for trouble in ("raise", "die")]
    file = project.study(instances=["ten"], algorithms=algorithms)
    outcome = metaheur("study", "run", file, "-o", project.out)
    assert (outcome.status, "4 finished, 2 failed" in outcome.out) == (1, True)
    assert [tuple(row.values()) for row in rows(project.out / "tables/failures.csv")] == [
        ("ten", "raise", "2", "RuntimeError: no luck"),
        ("ten", "die", "2", "the worker died: it crashed, was killed or ran out of memory"),
    ]
    assert "in misbehave" in next(project.out.glob("failures/ten_raise*")).read_text()

    project.marker.unlink()
    outcome = metaheur("study", "run", file, "-o", project.out)
    assert (outcome.status, "2 to do, 4 done before" in outcome.err) == (0, True)
    assert [*project.out.glob("failures/*"), *project.out.glob("tables/failures.*")] == []


def alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True).stdout
    return bool(state.strip()) and not state.strip().startswith("Z")


@pytest.mark.parametrize(("number", "status"), [(signal.SIGKILL, -9), (signal.SIGTERM, 143)])
def test_a_killed_study_resumes_to_the_runs_of_an_unbroken_one(project, number, status):
    file = project.study(algorithms=[project.troubled("hang")])
    command = [*COMMAND, "study", "run", file, "-o", project.out]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            wait_for(lambda: (project.path / "marker.pid").exists() and len(project.stored()) == 2)
        finally:
            process.send_signal(number)
    assert process.returncode == status
    wait_for(lambda: not alive((project.path / "marker.pid").read_text()), 30)
    assert study.report(project.out).waiting == 4
    if number == signal.SIGKILL:
        project.marker.unlink()
        study.run(file, project.out)
        assert study.run(file, project.path / "unbroken", jobs=2).finished == 6
        assert timeless(project.out) == timeless(project.path / "unbroken")


def test_a_file_edited_during_a_study_fails_its_runs(project):
    task = tasks_of(load_study(project.study()))[0]
    project.write("data/a.txt", "5")
    reply = Performer().perform(task)
    assert reply.failed
    assert "a.txt: changed while the study was running" in reply.text


def test_a_folder_in_use_or_of_other_files_is_refused(project):
    with claim(project.out), pytest.raises(library.InputError, match="another study is running"):
        study.run(project.study(), project.out)
    with pytest.raises(library.InputError, match="is no study's folder, yet has a tables"):
        study.run(project.study(), project.path)


def test_the_lock_on_windows_with_a_stand_in_for_msvcrt(project, monkeypatch):
    """`msvcrt.locking` is documented to fail with EACCES on a region that is locked already."""
    locking = mock.Mock(side_effect=[None, OSError(errno.EACCES, "Permission denied")])
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=locking, LK_NBLCK=2))
    monkeypatch.setattr("metaheur.study.folder.sys", SimpleNamespace(platform="win32"))
    with claim(project.out), pytest.raises(library.InputError, match="another study is running"):
        study.run(project.study(), project.out)
    assert locking.call_args.args[1:] == (2, 1)


@pytest.mark.parametrize(
    ("module", "extra", "command"),
    [("distributed", "cluster", ["run", "--scheduler", "unused"]), ("optuna", "tune", ["tune"])],
)
def test_a_missing_extra_is_named(project, monkeypatch, module, extra, command):
    monkeypatch.setitem(sys.modules, module, None)
    outcome = metaheur("study", *command, project.study(), "-o", project.out)
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert f'pip install "metaheur[{extra}]"' in outcome.err


def test_the_time_left_ignores_the_runs_done_before(monkeypatch):
    now = [0.0]
    monkeypatch.setattr("time.monotonic", lambda: now[0])
    tally = Tally("runs", 1000, 900, quiet=True)
    now[0] = 2.0
    tally.advance()
    assert str(tally) == "901 of 1,000 runs, 0:03:18 left"


def test_workers_and_the_command_line_import_nothing_heavy():
    code = (
        "import sys, metaheur.cli.app; assert 'metaheur.study' not in sys.modules;"
        "import metaheur.study; print({'scipy', 'matplotlib', 'optuna', 'dask'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b"set()"


def test_a_parameter_that_an_installed_part_has_gained_makes_no_run_again(tmp_path, monkeypatch):
    """The first call is that of a release in which `Descent` had no `repeat`."""
    table = {"problem": "qap", "instances": "floor20", "stop": {"iterations": 1}}
    table["algorithms"] = {"label": "mine", "extends": "grasp"}
    with monkeypatch.context() as earlier:
        earlier.setattr(
            "metaheur.config.unstructure.parameters",
            lambda part: {k: v for k, v in parameters(part).items() if k != "repeat"},
        )
        assert study.run(table, tmp_path).made == 1
    assert "repeat" not in (tmp_path / "study.json").read_text()
    assert [study.run(table, tmp_path).made for _ in range(2)] == [0, 0]
    table["algorithms"]["search"] = {"repeat": False}
    assert study.run(table, tmp_path).made == 1
