"""One run, as a worker carries it out."""

from __future__ import annotations

import importlib.metadata
import pickle
import platform
import sys
import traceback
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from metaheur.config import registry
from metaheur.config.loading import load_algorithm
from metaheur.config.naming import find_class
from metaheur.engine.worker import trial_of
from metaheur.errors import MetaheurError, first_line
from metaheur.interfaces.algorithm import Algorithm
from metaheur.interfaces.problem import Problem
from metaheur.solving import Job
from metaheur.study.folder import run_key, run_name, run_text
from metaheur.study.plan.algorithms import Variant
from metaheur.study.plan.inputs import Inputs
from metaheur.study.plan.instances import Instance
from metaheur.terminations.iterations import Iterations
from metaheur.terminations.seconds import Seconds

_LIBRARIES = ("metaheur", "numpy", "numba", "scipy", "networkx", "highspy")


@attrs.frozen
class Task:
    problem: str
    code: Inputs
    instance: Instance
    variant: Variant
    seed: int

    @property
    def key(self) -> str:
        return run_key(self.instance.key, self.variant.key, self.seed)

    @property
    def name(self) -> str:
        return run_name(self.instance.label, self.variant.label, self.seed, self.key)

    @property
    def inputs(self) -> tuple[Inputs, ...]:
        return self.code, self.variant.code, self.instance.data


class Reply(NamedTuple):
    """A result file's text; or, for a failure, its cause on one line and then the details."""

    text: str
    failed: bool = False


class Performer:
    """Performs tasks one after another, and keeps the code that it has loaded for them."""

    def __init__(self) -> None:
        self._problems: dict[str, type[Problem[Any]]] = {}
        self._algorithms: dict[str, Algorithm] = {}
        self._warm: set[str] = set()

    def perform(self, task: Task) -> Reply:
        try:
            return Reply(self._perform(task))
        except (Exception, SystemExit, KeyboardInterrupt) as error:
            return Reply(f"{first_line(error)}\n\n{traceback.format_exc()}", failed=True)

    def here(self, value: Any, inputs: Inputs) -> Any:
        """`value`, which may name files among `inputs`, as it is to be used on this machine."""
        inputs.read()
        return value

    def _perform(self, task: Task) -> str:
        variant, problem = task.variant, self._read(task)
        if variant.key not in self._algorithms:
            if variant.packed:
                self._algorithms[variant.key] = self._unpack(variant.packed, variant.code)
            else:
                config = self.here(variant.config, variant.code)
                cls = self._problems.get(task.problem, type(problem))
                self._algorithms[variant.key] = load_algorithm(cls, config)
        algorithm = self._algorithms[variant.key]
        job = Job(problem, algorithm, seed=task.seed)
        if variant.key not in self._warm and "numba" in sys.modules:
            # The clock stands still for compilation, but not for all else that a first call costs.
            briefly = trial_of(job.run, Iterations(2) | Seconds(0.05))
            trial = Job(self._read(task), algorithm, stop=briefly)
            with suppress(MetaheurError):
                trial.execute()
            self._warm.add(variant.key)
        result = attrs.evolve(
            job.execute(),
            problem=task.problem,
            instance=task.instance.label,
            options=task.instance.options,
            algorithm=variant.resolved,
        )
        return run_text(result, versions())

    def _read(self, task: Task) -> Problem[Any]:
        """Afresh for each run, or the first would pay for precomputation that the others use."""
        instance = task.instance
        if instance.packed:
            found = self._unpack(instance.packed, instance.data)
        else:
            if task.problem not in self._problems:
                name = self.here(task.problem, task.code)
                self._problems[task.problem] = find_class("problems", name)
            found = self._problems[task.problem]
        if isinstance(found, Problem):
            return found
        source, options = self.here([instance.source, instance.options], instance.data)
        return attrs.evolve(instance, source=source, options=options).read(found)

    def _unpack(self, file: str, inputs: Inputs) -> Any:
        """The file is the study's own making, and `here` or its sender has checked its hash."""
        return pickle.loads(Path(self.here(file, inputs)).read_bytes())


@cache
def versions() -> dict[str, str]:
    """Of Python, the numerical libraries, and every package that registers a part."""
    found = {"python": platform.python_version()}
    points = (found[0] for kind in registry.KINDS for found in registry.entries(kind).values())
    packages = {id(point.dist): point.dist for point in points}.values()
    for name in (*_LIBRARIES, *sorted(package.name for package in packages if package)):
        with suppress(importlib.metadata.PackageNotFoundError):
            found[name] = importlib.metadata.version(name)
    return found
