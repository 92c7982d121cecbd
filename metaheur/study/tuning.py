"""Tuning: Optuna searches an algorithm's parameters and parts, and other instances judge."""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from statistics import fmean
from typing import Any

import attrs
import tomli_w

from metaheur.config.paths import unanchor
from metaheur.errors import ConfigError, MetaheurError
from metaheur.extras import import_extra
from metaheur.files import write_text
from metaheur.files.writing import check_distinct, check_writable
from metaheur.interfaces.algorithm import Algorithm
from metaheur.study.execution.dispatch import Workers, carry_out, hire, tasks_of, unfinished
from metaheur.study.execution.progress import Tally, shown
from metaheur.study.folder import Folder, claim
from metaheur.study.plan.algorithms import Variant
from metaheur.study.plan.instances import Instance
from metaheur.study.plan.section import labelled
from metaheur.study.plan.space import Space, load_space
from metaheur.study.plan.study import Study, load_study
from metaheur.study.reporting import Report, report
from metaheur.study.reports.table import Table
from metaheur.study.running import complete


@attrs.frozen(kw_only=True, eq=False)
class Tuning:
    """The outcome of `tune`. A gain is a fraction of the untuned objective; above 0 is better.

    Attributes:
        config: The best algorithm, resolved.
        algorithm: The same as an object.
        changes: What the search set, by dotted path; empty if no trial beat the untuned one.
        training_gain: The mean gain on the instances that it was tuned on, which flatters it.
        held_out_gain: The mean gain on the others; NaN if a run there failed.
        report: The tuned algorithm beside the study's own, on the held-out instances.
    """

    config: Mapping[str, Any]
    changes: Mapping[str, Any]
    training_gain: float
    held_out_gain: float
    report: Report
    algorithm: Algorithm | None = attrs.field(default=None, repr=False)


def tune(
    study: str | PathLike[str] | Mapping[str, Any],
    output: str | PathLike[str],
    *,
    folder: str | PathLike[str] | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Tuning:
    """Search the space in a study's `tune` table, and write the best algorithm to `output`.

    Args:
        study: A TOML file, or a dict like one, which may hold objects.
        output: A TOML file for `solve -a`.
        folder: Keeps the runs, so that a second call resumes, and the report. For `best.toml`
            it is `best-tuning` unless given.
        jobs: Worker processes on this machine, which share each trial's runs.
        scheduler: The address of a Dask scheduler whose workers make the runs instead.
    """
    optuna = import_extra("optuna", extra="tune", needed_by="tuning")
    plan, output = load_study(study), Path(output)
    space = load_space(plan)
    check_writable(output)
    check_distinct([output], [] if isinstance(study, Mapping) else [Path(study)])
    folder = output.with_name(f"{output.stem}-tuning") if folder is None else folder
    with hire(jobs, scheduler) as workers, claim(folder) as claimed:
        judge = _Judge(plan, space.base, workers, claimed)
        best, changes, gain = _search(optuna, space, judge)
        write_text(output, tomli_w.dumps(unanchor(best.resolved, output.parent)))
        tuned = attrs.evolve(best, label=f"{space.base.label} tuned")
        title = f"{plan.title}: held-out instances"
        variants = [tuned, *(v for v in plan.variants if v.label != tuned.label)]
        final = attrs.evolve(plan, title=title, instances=space.held_out, variants=variants)
        made = complete(final, workers, claimed)
        held_out_gain = judge.gain(tuned, space.held_out)
    return Tuning(
        config=best.resolved,
        changes=changes,
        training_gain=gain,
        held_out_gain=held_out_gain,
        report=attrs.evolve(report(folder), made=judge.tally.done + made),
        algorithm=plan.workshop.build(best.config),
    )


@attrs.define
class _Judge:
    study: Study
    base: Variant
    workers: Workers
    folder: Folder
    tally: Tally = attrs.field(factory=lambda: Tally("runs", 0, quiet=True))

    def run(self, variant: Variant, instances: list[Instance]) -> None:
        tasks = tasks_of(attrs.evolve(self.study, instances=instances, variants=[variant]))
        carry_out(unfinished(tasks, self.folder), self.workers, self.folder, self.tally)

    def gain(self, variant: Variant, instances: list[Instance]) -> float:
        """The mean over instances of the relative gain in the mean over seeds."""
        sense, gains = -1 if self.study.maximise else 1, []
        for instance in instances:
            before, after = self._mean(self.base, instance), self._mean(variant, instance)
            gains.append(sense * (before - after) / (abs(before) or abs(after) or 1.0))
        return fmean(gains) + 0.0

    def _mean(self, variant: Variant, instance: Instance) -> float:
        tasks = tasks_of(attrs.evolve(self.study, instances=[instance], variants=[variant]))
        runs = [self.folder.read_run(task.key) for task in tasks]
        return fmean(run[1].objective if run else math.nan for run in runs)


def _search(optuna: Any, space: Space, judge: _Judge) -> tuple[Variant, dict[str, Any], float]:
    """Trials go one by one from a seeded sampler, so that stored runs replay a search exactly."""
    base, folder = space.base, judge.folder.path
    judge.run(base, space.training)
    if math.isnan(judge.gain(base, space.training)):
        raise MetaheurError(f"{base.label} fails before any tuning; see {folder / 'failures'}")
    best: tuple[Variant, dict[str, Any], float] = (base, {}, 0.0)
    rows: list[list[Any]] = []
    with _hushed(optuna), shown(Tally("trials", space.trials)) as tally:
        sampler = optuna.samplers.TPESampler(seed=space.seed)
        search = optuna.create_study(direction="maximize", sampler=sampler)
        for number in range(1, space.trials + 1):
            trial = search.ask()
            point, gain = space.draw(trial), math.nan
            try:
                name = f"trial {number}"
                variant = judge.study.workshop.variant(name, base.config, point, base.seeds)
            except ConfigError as error:
                logging.getLogger("metaheur").warning(f"Trial {number} is invalid: {error}")
            else:
                judge.run(variant, space.training)
                if (gain := judge.gain(variant, space.training)) > best[2]:
                    best = (variant, point, gain)
            search.tell(trial, -math.inf if math.isnan(gain) else gain)
            rows.append([number, 100 * gain, labelled("", point).strip()])
            tally.advance(failed=math.isnan(gain))
    Table("Trials", ["trial", "gain_percent", "changes"], rows).write(folder / "trials.csv")
    if tally.failed == space.trials:
        raise MetaheurError(f"every trial failed; see {folder / 'failures'}")
    return best


@contextmanager
def _hushed(optuna: Any) -> Iterator[None]:
    level = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(logging.WARNING)
    try:
        yield
    finally:
        optuna.logging.set_verbosity(level)
