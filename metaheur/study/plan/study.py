"""A whole study, checked before its first run."""

from __future__ import annotations

import logging
import math
import os
from collections.abc import Callable, Mapping
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

import attrs

from metaheur.config.documents import check_depth, map_strings, read_config
from metaheur.config.naming import find_class, problem_name, scope_of
from metaheur.config.paths import anchor
from metaheur.config.structure import structure_stop
from metaheur.errors import ConfigError, suggest
from metaheur.history import check_measure
from metaheur.interfaces.part import Part
from metaheur.interfaces.problem import Problem
from metaheur.interfaces.termination import Termination
from metaheur.solving import check_needs
from metaheur.study.folder import AlgorithmEntry, InstanceEntry, Known, Manifest, ReportOptions
from metaheur.study.plan.algorithms import Variant, Workshop, expand_algorithms, is_one_algorithm
from metaheur.study.plan.best_known import read_best_known
from metaheur.study.plan.contents import Contents
from metaheur.study.plan.inputs import Inputs, code_behind, key_of
from metaheur.study.plan.instances import Instance, expand_instances, is_one_instance, object_in
from metaheur.study.plan.packing import Packed, Packer, holds_objects
from metaheur.study.plan.section import MAX_RUNS, Section, at

Source = str | PathLike[str] | Mapping[str, Any]

_KEYS = "problem title instances options algorithms seeds stop best_known report tune"


@attrs.frozen(kw_only=True)
class Study:
    """What a study file says, with every name resolved and every instance known to read."""

    place: str
    title: str
    problem: str
    maximise: bool
    workshop: Workshop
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
            maximise=self.maximise,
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
    entries, packer = _entries(section, "instances", is_one_instance), Packer()
    objects = [one for _, entry in entries if (one := object_in(entry)) is not None]
    problem, workshop = _problem(section, objects, packer)
    cls = workshop.problem
    if (stop := section.get("stop", dict, list, str, Termination)) is not None:
        structure_stop(stop, cls)
    seeds = section.seeds(default=(1,))
    algorithms = _entries(section, "algorithms", is_one_algorithm)
    variants = expand_algorithms(algorithms, workshop, stop, seeds, home)
    listed = section.get("best_known", str, dict)
    file = home / listed if listed and isinstance(listed, str) else None
    options = section.get("options", dict, default={})
    found = expand_instances(entries, options, home, file, packer)
    instances = [instance for instance, _ in found]
    if len(instances) * sum(len(variant.seeds) for variant in variants) > MAX_RUNS:
        raise ConfigError(f"it has more than the limit of {MAX_RUNS:,} runs")
    with at("report"):
        report = _report_options(section.get("report", dict, default={}), instances, variants)
    table = read_best_known(file) if file else _known_values(listed or {})
    known, maximise = _check_instances(workshop, found, variants, table)
    if listed and (missing := [i.label for i in instances if i.label not in known]):
        logging.getLogger("metaheur").warning(
            f"{listed if file else 'best_known'} has no value for {len(missing)} of the instances, "
            f"such as {missing[0]!r}; their gaps are to the best value found."
        )
    code = code_behind(problem if workshop.named else "", [i.options for i in instances])
    return Study(
        place=place,
        title=section.get("title", str) or Path(place).stem,
        problem=problem,
        maximise=maximise,
        workshop=workshop,
        code=code,
        instances=_with_their_class(instances, problem, workshop, code),
        variants=variants,
        known=known,
        report=report,
        tune=section.get("tune", dict),
    )


def _entries(
    section: Section, key: str, is_one: Callable[[Mapping[str, Any]], bool]
) -> list[tuple[str | None, Any]]:
    """Each entry, after its label if it stands under one."""
    entries = section.need(key, list, str, dict, Problem, Part, type)
    if isinstance(entries, dict) and not is_one(entries):
        return [(str(label), entry) for label, entry in entries.items()]
    return [(None, entry) for entry in (entries if isinstance(entries, list) else [entries])]


def _problem(section: Section, objects: list[Problem[Any]], packer: Packer) -> tuple[str, Workshop]:
    """The problem's name, and the workshop for its class."""
    if objects and section.get("problem", str, type) is None:
        given: str | type = type(objects[0])
    else:
        given = section.need("problem", str, type)
    cls = find_class("problems", given)
    name = given if isinstance(given, str) else problem_name(cls)
    for other in objects:
        if scope_of(type(other)) != scope_of(cls):
            raise ConfigError(f"one instance is a {type(other).__name__}, not a {cls.__name__}")
    return name, Workshop(cls, ":" not in name or not holds_objects(given), packer)


def _with_their_class(
    instances: list[Instance], problem: str, workshop: Workshop, code: Inputs
) -> list[Instance]:
    """What reads an instance is part of it."""
    packed = Packed("", Inputs())
    if not workshop.named and any(instance.source for instance in instances):
        problem, packed = Contents(workshop.problem).key, workshop.packer.pack(workshop.problem)
    return [
        attrs.evolve(
            i,
            key=key_of(problem, code.identity, i.key),
            data=i.data | packed.inputs,
            packed=packed.file,
        )
        if i.source
        else i
        for i in instances
    ]


def _known_values(values: Mapping[Any, Any]) -> dict[str, Known]:
    for label, value in values.items():
        if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
            raise ConfigError(f"best_known.{label} must be a number, not {value!r:.60}")
    return {str(label): Known(float(value), optimal=False) for label, value in values.items()}


def _check_instances(
    workshop: Workshop,
    instances: list[tuple[Instance, Problem[Any] | None]],
    variants: list[Variant],
    table: Mapping[str, Known],
) -> tuple[dict[str, Known], bool]:
    """Read the instances one at a time; return their best-known values, and if they maximise."""
    algorithms = {variant.label: workshop.build(variant.config) for variant in variants}
    known, senses = {}, {}
    for instance, given in instances:
        with at(f"instance {instance.label!r}"):
            problem = instance.read(workshop.problem) if given is None else given
        senses[bool(problem.maximise)] = instance.label
        for label, algorithm in algorithms.items():
            with at(f"algorithm {label!r} on {instance.label!r}"):
                check_needs(problem, algorithm, algorithm.stop)
        # Options may change the optimum and leave the instance's own name as it is.
        own = [] if instance.options else [getattr(problem, "name", ""), Path(instance.source).name]
        if names := [name for name in (instance.label, *map(str, own)) if name in table]:
            known[instance.label] = table[names[0]]
    if len(senses) > 1:
        raise ConfigError(f"{senses[True]!r} maximises, but {senses[False]!r} minimises")
    return known, True in senses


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
