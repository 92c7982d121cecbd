"""Which runs are still to do, and who does them."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import Protocol

import attrs

from metaheur.errors import ConfigError
from metaheur.study.execution.cluster import ClusterWorkers
from metaheur.study.execution.local import LocalWorkers
from metaheur.study.execution.progress import Tally
from metaheur.study.execution.task import Reply, Task
from metaheur.study.folder import Folder
from metaheur.study.plan.study import Study

_MOST_LOGGED = 5


class Workers(Protocol):
    def perform(self, tasks: Iterable[Task]) -> Iterator[tuple[Task, Reply]]:
        """Each task with its reply, as they finish."""

    def close(self) -> None: ...


def hire(jobs: int, scheduler: str | None) -> closing[Workers]:
    if isinstance(jobs, bool) or not isinstance(jobs, int) or jobs < 1:
        raise ConfigError(f"jobs must be a whole number, at least 1, not {jobs!r}")
    if scheduler is not None and jobs > 1:
        raise ConfigError("give jobs or a scheduler, not both: a cluster has its own workers")
    return closing(LocalWorkers(jobs) if scheduler is None else ClusterWorkers(scheduler))


def tasks_of(study: Study) -> list[Task]:
    """Seed by seed, so that a part of the study is a sample of the whole.

    That makes the time left predictable, an early report useful, and a drift in the machine's
    speed fall on all algorithms alike. Runs that differ in their labels alone are made once.
    """
    tasks: dict[str, Task] = {}
    bare = [attrs.evolve(v, seeds=(), config={} if v.packed else v.config) for v in study.variants]
    for turn in range(max(len(variant.seeds) for variant in study.variants)):
        for instance in study.instances:
            for variant, sent in zip(study.variants, bare, strict=True):
                if turn < len(variant.seeds):
                    task = Task(study.problem, study.code, instance, sent, variant.seeds[turn])
                    tasks.setdefault(task.key, task)
    return list(tasks.values())


def unfinished(tasks: list[Task], folder: Folder) -> list[Task]:
    return [task for task in tasks if folder.read_run(task.key) is None]


def carry_out(tasks: list[Task], workers: Workers, folder: Folder, tally: Tally) -> None:
    """Store each run, or its failure, the moment that it ends."""
    for task, reply in workers.perform(tasks):
        (folder.store_failure if reply.failed else folder.store_run)(task.name, reply.text)
        tally.advance(failed=reply.failed)
        if reply.failed and tally.failed <= _MOST_LOGGED:
            cause = reply.text.partition("\n")[0]
            logging.getLogger("metaheur").warning(
                f"{task.variant.label} on {task.instance.label}, seed {task.seed}, failed: {cause}"
            )
