from __future__ import annotations

import io
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import attrs
import numpy as np

from metaheur import ConfigError, InputError, Json, Problem, import_reference
from metaheur.files import read_text, stem, write_text
from metaheur_roar.audit import Audit
from metaheur_roar.operations import has, plain_fields, seed, text_of


@attrs.define
class RoarSolution:
    """Holds a model's solution, since `apply_move` may return another object.

    Attributes:
        value: The model's own solution object; None where its heuristic found none.
    """

    value: Any


class RoarProblem(Problem[RoarSolution]):
    """A model written to the ROAR-NET API. It minimises, and no objective value means infeasible.

    Attributes:
        model: The model's problem object.
        name: The instance's name in results.
    """

    def __init__(self, model: object, *, name: str = "") -> None:
        if isinstance(model, type):
            raise ConfigError(f"the model must be an instance of {model.__name__}, not the class")
        self.model: Any = model
        self.name = name

    @classmethod
    def read(cls, path: Path, /, *, model: str = "") -> Self:
        """The instance that the model's `from_textio` reads from a file.

        Args:
            path: The instance.
            model: `file.py:Class` or `module:Class`; the class is `Problem` if left out.
        """
        if not model:
            raise ConfigError("name the model's problem class: -p model=FILE.py[:CLASS]")
        named = ":" in model and not model.endswith(".py")
        found = import_reference(model if named else f"{model}:Problem")
        if not has(found, "from_textio"):
            raise ConfigError(f"{model} has no from_textio to read an instance with")
        text = read_text(path)
        file = io.StringIO(text)
        try:
            instance = found.from_textio(file)
        except (Exception, SystemExit) as error:
            line = text.count("\n", 0, max(0, file.tell() - 1)) + 1
            cause = f"{type(error).__name__}: {str(error).strip()[:200]}".splitlines()[0]
            raise InputError(f"{path}: from_textio failed by line {line}: {cause}") from error
        return cls(instance, name=stem(path))

    def objective(self, solution: RoarSolution) -> float:
        value = None if solution.value is None else solution.value.objective_value()
        return math.inf if value is None else float(value)

    def feasible(self, solution: RoarSolution) -> bool:
        return solution.value is not None and solution.value.objective_value() is not None

    def copy(self, solution: RoarSolution) -> RoarSolution:
        return RoarSolution(None if solution.value is None else solution.value.copy_solution())

    def broken_laws(self, rng: np.random.Generator) -> Iterator[str]:
        """Increments that the model's own values and lower bounds contradict."""
        seed(rng)
        yield from Audit(self.model, seconds=2.0).of_building()
        yield from Audit(self.model, seconds=2.0).of_moving(by_fields=True)

    @cached_property
    def _contradiction(self) -> str | None:
        """A short look before a run, since the result could else have a value that is false."""
        seed(np.random.default_rng(0))
        with suppress(Exception):  # The run or the law kit reports it, with its place.
            return next(Audit(self.model, seconds=0.1).of_moving(by_fields=False), None)
        return None

    def encode(self, solution: RoarSolution) -> Json:
        """The solution as the model writes it, or else its attributes that are plain data."""
        value = solution.value
        if has(value, "to_textio") or any("__str__" in vars(c) for c in type(value).__mro__[:-1]):
            return {"text": text_of(value)}
        return super().encode(plain_fields(value))  # type: ignore[arg-type]

    def export(self, solution: RoarSolution, path: Path) -> None:
        """Write what the solution's `to_textio` writes, or else its `str`."""
        write_text(path, text_of(solution.value))

    def describe(self) -> Sequence[str]:
        line = f"the ROAR-NET model {type(self.model).__name__}"
        return [f"{self.name}: {line}" if self.name else line]


def model_of(problem: Problem[Any], part: object) -> Any:
    if not isinstance(problem, RoarProblem):
        raise ConfigError(f"{type(part).__name__} needs a model wrapped as RoarProblem(model)")
    return problem.model
