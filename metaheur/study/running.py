"""Running a study."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from os import PathLike
from typing import Any

import attrs

from metaheur.study.execution.dispatch import Workers, carry_out, hire, tasks_of, unfinished
from metaheur.study.execution.progress import Tally, shown
from metaheur.study.folder import Folder, claim
from metaheur.study.plan.resuming import continuing
from metaheur.study.plan.study import Study, load_study
from metaheur.study.reporting import Report, report


def run(
    study: str | PathLike[str] | Mapping[str, Any],
    folder: str | PathLike[str],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Report:
    """Make those runs of a study that `folder` lacks, and write its report.

    A run that fails is recorded, does not stop the others, and is tried again by the next call.
    After an interruption, call again.

    Args:
        study: A TOML file, or a dict like one with paths relative to the working folder. In a
            dict, `instances` and `algorithms` may be objects, in a list or by their labels.
        folder: Where runs and report are kept.
        jobs: Worker processes on this machine.
        scheduler: The address of a Dask scheduler whose workers make the runs instead.

    Raises:
        MetaheurError: Before the first run, if anything in the study is wrong.
    """
    plan = load_study(study)
    with hire(jobs, scheduler) as workers, claim(folder) as claimed:
        made = complete(continuing(plan, claimed), workers, claimed)
    return attrs.evolve(report(folder), made=made)


def complete(study: Study, workers: Workers, folder: Folder) -> int:
    """Make the runs that `folder` lacks, and return how many those were."""
    folder.write_manifest(study.manifest)
    tasks = tasks_of(study)
    waiting = unfinished(tasks, folder)
    stored = len(tasks) - len(waiting)
    logging.getLogger("metaheur").info(f"Runs: {len(waiting):,} to do, {stored:,} done before.")
    with shown(Tally("runs", len(tasks), stored)) as tally:
        carry_out(waiting, workers, folder, tally)
    return len(waiting)
