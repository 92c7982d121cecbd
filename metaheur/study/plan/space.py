"""The `tune` table of a study: what to search, and on which instances."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from metaheur.errors import ConfigError, suggest
from metaheur.study.plan.algorithms import Variant
from metaheur.study.plan.instances import Instance
from metaheur.study.plan.section import Section, at, dotted
from metaheur.study.plan.study import Study, check_listed


@attrs.frozen
class Dimension:
    """A place in the config with its choices, or else with the two ends of its range."""

    path: str
    values: list[Any]
    is_range: bool = False
    log: bool = False
    when: Mapping[str, list[Any]] = attrs.field(factory=dict)

    def applies(self, point: Mapping[str, Any]) -> bool:
        return all(point.get(path) in values for path, values in self.when.items())

    def draw(self, trial: Any) -> Any:
        """A value from an Optuna trial."""
        if not self.is_range:  # By position, since Optuna takes no tables or lists.
            return self.values[trial.suggest_categorical(self.path, range(len(self.values)))]
        low, high = self.values
        if isinstance(low, int) and isinstance(high, int):
            return trial.suggest_int(self.path, low, high, log=self.log)
        value = trial.suggest_float(self.path, low, high, log=self.log)
        return min(high, max(low, float(f"{value:.4g}")))


@attrs.frozen(kw_only=True)
class Space:
    base: Variant
    dimensions: list[Dimension]
    training: list[Instance]
    held_out: list[Instance]
    trials: int
    seed: int

    def draw(self, trial: Any) -> dict[str, Any]:
        point: dict[str, Any] = {}
        for dimension in self.dimensions:
            if dimension.applies(point):
                point[dimension.path] = dimension.draw(trial)
        return point


def load_space(study: Study) -> Space:
    with at(study.place):
        if study.tune is None:
            raise ConfigError(
                'there is nothing to tune; add a [tune.space] such as rcl = ["alpha"]'
            )
        with at("tune"):
            return _load(
                study, Section(study.tune, "algorithm", "space", "trials", "held_out", "seed")
            )


def _load(study: Study, section: Section) -> Space:
    variants = {variant.label: variant for variant in study.variants}
    if (label := section.get("algorithm", str, default=study.variants[0].label)) not in variants:
        raise ConfigError(f"the study has no algorithm {label!r}; {suggest(label, variants)}")
    trials, seed = section.get("trials", int, default=50), section.get("seed", int, default=0)
    if trials < 1 or not 0 <= seed < 2**32:
        raise ConfigError("trials must be at least 1, and seed from 0 to 2^32 - 1")
    found: dict[str, Dimension] = {}
    entries = dotted(section.need("space", dict), "low", "high", "choices")
    # A part is chosen before its parameters are.
    for path, entry in sorted(entries, key=lambda pair: pair[0].count(".")):
        with at(f"space.{path}"):
            found[path] = _dimension(path, entry, found)
            for point in _probes(found[path], found):
                study.workshop.variant(label, variants[label].config, point, ())
    held_out = _held_out(section, study.instances, seed)
    return Space(
        base=variants[label],
        dimensions=list(found.values()),
        training=[instance for instance in study.instances if instance.key not in held_out],
        held_out=[instance for instance in study.instances if instance.key in held_out],
        trials=trials,
        seed=seed,
    )


def _dimension(path: str, entry: Any, earlier: Mapping[str, Dimension]) -> Dimension:
    if not isinstance(entry, list | dict):
        raise ConfigError(f"expected a list of choices, or low and high, not {entry!r:.60}")
    table = {"choices": entry} if isinstance(entry, list) else entry
    keys = ["choices"] if "choices" in table else ["low", "high", "log"]
    section = Section(table, *keys, "when")
    when = {}
    for other, value in section.get("when", dict, default={}).items():
        when[other] = value if isinstance(value, list) and value else [value]
        if other not in earlier or earlier[other].is_range:
            raise ConfigError(f"when: {other!r} must be a list of choices earlier in the space")
        if any(choice not in earlier[other].values for choice in when[other]):
            raise ConfigError(f"when: {value!r} is not among the choices of {other!r}")
    if "choices" in table:
        return Dimension(path, section.need("choices", list), when=when)
    low, high = section.need("low", float), section.need("high", float)
    log = section.get("log", bool, default=False)
    if not (0 if log else -math.inf) < low < high < math.inf:
        raise ConfigError("low must be less than high, and above 0 on a log scale")
    return Dimension(path, [low, high], is_range=True, log=log, when=when)


def _probes(dimension: Dimension, found: Mapping[str, Dimension]) -> Iterator[dict[str, Any]]:
    """Points that try each value or end, under each choice of a part that holds it."""

    def context(of: Dimension) -> dict[str, Any]:
        point: dict[str, Any] = {}
        for path, values in of.when.items():
            point |= context(found[path]) | {path: values[0]}
        return point

    outer = [other for other in found.values() if dimension.path.startswith(f"{other.path}.")]
    contexts = [
        context(dimension) | context(other) | {other.path: choice}
        for other in outer[-1:]
        for choice in dimension.when.get(other.path, other.values)
    ]
    for point in contexts or [context(dimension)]:
        yield from (point | {dimension.path: value} for value in dimension.values)


def _held_out(section: Section, instances: list[Instance], seed: int) -> set[str]:
    """The keys of the instances that the search never sees."""
    given = section.get("held_out", float, list, default=1 / 3)
    keys = list(dict.fromkeys(instance.key for instance in instances))
    if len(keys) < 2:
        raise ConfigError("it takes two instances or more: some to tune on, others to judge on")
    if isinstance(given, list):
        check_listed("held_out", given, instances)
        chosen = {instance.key for instance in instances if instance.label in given}
        if not 0 < len(chosen) < len(keys):
            raise ConfigError("held_out must list some of the instances, but not all")
        return chosen
    if not 0 < given < 1:
        raise ConfigError(f"held_out must be a list, or a fraction between 0 and 1, not {given}")
    count = min(len(keys) - 1, max(1, round(given * len(keys))))
    return set(random.Random(seed).sample(keys, count))
