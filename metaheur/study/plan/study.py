"""A whole study, checked before its first run."""

from __future__ import annotations

import logging
import os
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import attrs

from metaheur.config.documents import check_depth, map_strings, read_config
from metaheur.config.loading import load_algorithm
from metaheur.config.naming import find_class
from metaheur.config.paths import anchor
from metaheur.config.structure import structure_stop
from metaheur.errors import ConfigError, suggest
from metaheur.history import check_measure
from metaheur.interfaces.problem import Problem
from metaheur.solving import check_needs
from metaheur.study.folder import AlgorithmEntry, InstanceEntry, Known, Manifest, ReportOptions
from metaheur.study.plan.algorithms import Variant, expand_algorithms
from metaheur.study.plan.best_known import read_best_known
from metaheur.study.plan.inputs import Inputs, code_behind, key_of
from metaheur.study.plan.instances import Instance, expand_instances
from metaheur.study.plan.section import MAX_RUNS, Section, at

Source = str | PathLike[str] | Mapping[str, Any]

_KEYS = "problem title instances options algorithms seeds stop best_known report tune"


@attrs.frozen(kw_only=True)
class Study:
    """What a study file says, with every name resolved and every instance known to read."""

    place: str
    title: str
    problem: str
    cls: type[Problem[Any]]
    code: Inputs
    instances: list[Instance]
    variants: list[Variant]
    known: Mapping[str, Known]
    report: ReportOptions
    tune: Mapping[str, Any] | None

    @property
    def manifest(self) -> Manifest:
        return Manifest(
            title=self.title,
            problem=self.problem,
            maximise=self.cls.maximise,
            instances=[
                InstanceEntry(i.label, i.key, dict(i.options), self.known.get(i.label))
                for i in self.instances
            ],
            algorithms=[
                AlgorithmEntry(v.label, v.key, dict(v.resolved), list(v.seeds))
                for v in self.variants
            ],
            report=self.report,
        )


def load_study(source: Source) -> Study:
    """Read and check a study file, or a dict like one with paths from the working folder."""
    if isinstance(source, Mapping):
        table, place, home = dict(source), "the study", Path.cwd()
    else:
        table, place, home = read_config(source), os.fspath(source), Path(source).absolute().parent
    check_depth(table, place)
    with at(place):
        map_strings(table, _refuse_null)
        return _load(Section(anchor(table, home), *_KEYS.split()), place, home)


def _refuse_null(text: str) -> str:
    if "\0" in text:
        raise ConfigError(f"{text!r:.60} holds a null character")
    return text


def _load(section: Section, place: str, home: Path) -> Study:
    problem = section.need("problem", str)
    cls = find_class("problems", problem)
    if (stop := section.get("stop", dict, list, str)) is not None:
        structure_stop(stop, cls)
    seeds = section.seeds(default=(1,))
    variants = expand_algorithms(_entries(section, "algorithms"), cls, stop, seeds, home)
    file = home / name if (name := section.get("best_known", str)) else None
    options = section.get("options", dict, default={})
    instances = expand_instances(_entries(section, "instances"), options, home, file)
    if len(instances) * sum(len(variant.seeds) for variant in variants) > MAX_RUNS:
        raise ConfigError(f"it has more than the limit of {MAX_RUNS:,} runs")
    with at("report"):
        report = _report_options(section.get("report", dict, default={}), instances, variants)
    table = read_best_known(file) if file else {}
    known = _check_instances(cls, instances, variants, table)
    if file and (missing := [i.label for i in instances if i.label not in known]):
        logging.getLogger("metaheur").warning(
            f"{name} has no value for {len(missing)} of the instances, such as {missing[0]!r}; "
            "their gaps are to the best value found."
        )
    code = code_behind(problem, [instance.options for instance in instances])
    return Study(
        place=place,
        title=section.get("title", str) or Path(place).stem,
        problem=problem,
        cls=cls,
        code=code,
        instances=[attrs.evolve(i, key=key_of(problem, code.identity, i.key)) for i in instances],
        variants=variants,
        known=known,
        report=report,
        tune=section.get("tune", dict),
    )


def _entries(section: Section, key: str) -> list[Any]:
    entries = section.need(key, list, str, dict)
    return entries if isinstance(entries, list) else [entries]


def _check_instances(
    cls: type[Problem[Any]],
    instances: list[Instance],
    variants: list[Variant],
    table: Mapping[str, Known],
) -> dict[str, Known]:
    """Read each instance, one at a time, and return the best-known values by label."""
    algorithms = {variant.label: load_algorithm(cls, variant.config) for variant in variants}
    known = {}
    for instance in instances:
        with at(f"instance {instance.label!r}"):
            problem = instance.read(cls)
        for label, algorithm in algorithms.items():
            with at(f"algorithm {label!r} on {instance.label!r}"):
                check_needs(problem, algorithm, algorithm.stop)
        # Options may change the optimum and leave the instance's own name as it is.
        own = [] if instance.options else [getattr(problem, "name", ""), Path(instance.source).name]
        if names := [name for name in (instance.label, *map(str, own)) if name in table]:
            known[instance.label] = table[names[0]]
    return known


def _report_options(
    table: Mapping[str, Any], instances: list[Instance], variants: list[Variant]
) -> ReportOptions:
    section = Section(table, "iterations", "target_gap", "plot", "against")
    gap = section.get("target_gap", float, default=ReportOptions().target_gap)
    if not 0 <= gap <= 1:
        raise ConfigError(f"target_gap must be a fraction from 0 to 1 (0.01 is 1%), not {gap}")
    plot = section.get("plot", list, default=[])
    check_listed("plot", plot, instances)
    check_measure(against := section.get("against", str, default=_budget(variants)))
    return ReportOptions(sorted(section.whole_numbers("iterations", 1)), float(gap), plot, against)


def _budget(variants: list[Variant]) -> str:
    """What the runs are limited in, if all share a limit that is fairer than seconds."""
    stops = [variant.resolved.get("stop") for variant in variants]
    for measure in ("evaluations", "cpu_seconds"):
        if all(isinstance(stop, Mapping) and measure in stop for stop in stops):
            return measure
    return "seconds"


def check_listed(key: str, labels: list[Any], instances: list[Instance]) -> None:
    known = [instance.label for instance in instances]
    for label in labels:
        if label not in known:
            raise ConfigError(f"{key}: unknown instance {label!r}; {suggest(str(label), known)}")
