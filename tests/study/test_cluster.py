"""Studies on a Dask cluster of our own, on loopback."""

import json
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest

from metaheur import ConfigError, Grasp, MetaheurError, solve, study
from metaheur.study.execution import mirror
from metaheur.study.execution.dispatch import hire, tasks_of
from metaheur.study.plan.study import load_study
from support.studies import timeless, wait_for
from support.toys import Append, Ordering

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.usefixtures("no_figures")

HOST = "127.0.0.1"
INSTANCES = ["data/a.txt", "tables", {"path": "ten", "options": {"extra": "data/b.txt"}}]


@pytest.fixture
def cluster():
    with distributed.LocalCluster(
        n_workers=0,
        host=HOST,
        protocol="tcp://",
        dashboard_address=f"{HOST}:0",  # Its status pages would otherwise listen on all interfaces.
        # Dask then gives up on all that a lost worker held, and the study must try them again.
        scheduler_kwargs={"dashboard": False, "allowed_failures": 0},
    ) as made:
        yield made


def start_worker(stack, address, folder):
    command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nthreads", "1"]
    command += ["--host", HOST, "--no-nanny", "--no-dashboard", "--dashboard-address", f"{HOST}:0"]
    worker = stack.enter_context(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
    stack.callback(worker.kill)
    return worker


def test_a_cluster_that_loses_a_worker_gives_the_runs_of_one_local_worker(
    project, cluster, tmp_path
):
    file = project.study(instances=INSTANCES, algorithms=[project.troubled("die once")], seeds=8)
    with ExitStack() as stack:
        workers = [start_worker(stack, cluster.scheduler_address, tmp_path) for _ in range(2)]
        wait_for(lambda: len(cluster.scheduler.workers) == 2)
        outcome = study.run(file, project.out, scheduler=cluster.scheduler_address)
        assert sorted(worker.poll() or 0 for worker in workers) == [-9, 0]
    assert (outcome.finished, outcome.failed) == (24, 0)
    study.run(file, project.path / "local")
    assert timeless(project.out) == timeless(project.path / "local")


def test_objects_and_their_classes_travel_to_a_cluster(cluster, tmp_path):
    class Doubled(Ordering):
        def objective(self, order):
            return 2 * super().objective(order)

    plan = {"instances": [Doubled.random(6)], "algorithms": [Grasp(Append())], "seeds": 2}
    with ExitStack() as stack:
        start_worker(stack, cluster.scheduler_address, tmp_path)
        report = study.run(plan, tmp_path / "out", scheduler=cluster.scheduler_address)
    expected = [2 * solve(Ordering.random(6), Grasp(Append()), seed=s).objective for s in (1, 2)]
    assert [result.objective for result in report.results("Doubled 1", "grasp")] == expected


def test_losing_the_scheduler_ends_the_study_with_a_message(project, cluster):
    with hire(1, cluster.scheduler_address) as workers:

        def tasks():
            yield from tasks_of(load_study(project.study()))
            cluster.close()

        with pytest.raises(MetaheurError, match="lost the scheduler"):
            list(workers.perform(tasks()))


def test_an_address_without_a_scheduler_is_named(monkeypatch):
    monkeypatch.setattr("metaheur.study.execution.cluster._CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind((HOST, 0))
        with pytest.raises(ConfigError, match="no Dask scheduler answers at"):
            hire(1, f"tcp://{HOST}:{ours.getsockname()[1]}")


def test_a_worker_needs_no_shared_disk_and_forgets_an_earlier_studys_code(project, monkeypatch):
    packed = []
    for sign in ("", "-"):
        project.write("scoring.py", f"def score(number):\n    return {sign}number\n")
        tasks = tasks_of(load_study(project.study(instances=INSTANCES, seeds=1)))
        packed.append([(task, *(inputs.read() for inputs in task.inputs)) for task in tasks])
    shutil.rmtree(project.path)
    monkeypatch.delitem(sys.modules, "scoring")
    monkeypatch.setattr(sys, "path", [folder for folder in sys.path if "project" not in folder])
    monkeypatch.setattr(mirror, "_mirror", None)
    for name, sign, tasks in zip("12", (1, -1), packed, strict=True):
        replies = [mirror.perform(name, *arguments) for arguments in tasks]
        assert [reply.text for reply in replies if reply.failed] == []
        assert [sign * json.loads(reply.text)["objective"] > 0 for reply in replies] == [True] * 3
    mirror._mirror.close()
