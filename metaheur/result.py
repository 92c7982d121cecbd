"""What a run leaves behind, and its file."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from os import PathLike
from typing import Any, Literal

import attrs

from metaheur.errors import InputError, MetaheurError, first_line
from metaheur.files import read_json, write_text
from metaheur.interfaces.part import require
from metaheur.interfaces.problem import Problem, sense
from metaheur.jsonable import Json
from metaheur.numbers import OPTIMALITY_GAP, readable, relative_gap

FORMAT = "metaheur-result/1"
_NUMBER = (int, float)
_FIELDS: dict[str, tuple[tuple[type, ...], Any]] = {
    "problem": ((str,), ""),
    "instance": ((str,), ""),
    "options": ((dict,), {}),
    "algorithm": ((dict,), {}),
    "seed": ((int,), 0),
    "objective": (_NUMBER, None),
    "bound": ((*_NUMBER, type(None)), None),
    "status": ((str,), "feasible"),
    "iterations": ((int,), 0),
    "seconds": (_NUMBER, 0.0),
    "seconds_to_best": (_NUMBER, 0.0),
    "stopped_by": ((str,), ""),
    "history": ((list,), []),
}


@attrs.frozen(kw_only=True, eq=False)
class Result:
    """The outcome of a run.

    Attributes:
        problem: The problem's registered name.
        instance: The instance's name.
        options: The options with which the instance was read.
        algorithm: The resolved config, enough to run it again.
        seed: The run's seed.
        objective: The best solution's value.
        bound: A value that no solution can beat, if one was proved.
        status: `optimal` where the bound is within 1e-6 of the objective, relatively.
        iterations: How many were made.
        seconds: All work on the instance; not imports, reading or compilation.
        seconds_to_best: When the best solution was found.
        stopped_by: A termination's name, or `optimal`, `finished`, `callback` or `interrupt`.
        history: A row of seconds, iteration and objective for each improvement.
        solution: The best solution; still JSON data if the result was read without a problem.
    """

    problem: str
    instance: str
    options: Mapping[str, Any] = attrs.field(factory=dict)
    algorithm: Mapping[str, Any] = attrs.field(repr=False)
    seed: int
    objective: float
    bound: float | None
    status: Literal["optimal", "feasible"]
    iterations: int
    seconds: float
    seconds_to_best: float
    stopped_by: str
    history: tuple[tuple[float, int, float], ...] = attrs.field(repr=False)
    solution: Any = attrs.field(repr=False)
    _source: Problem[Any] | None = attrs.field(default=None, repr=False)

    @property
    def gap(self) -> float | None:
        """The certified gap as a fraction of the objective, if there is a bound."""
        return relative_gap(self.objective, self.bound)

    def to_json(self) -> dict[str, Json]:
        """The content of a `metaheur-result/1` file."""
        data = {"format": FORMAT} | {name: getattr(self, name) for name in _FIELDS}
        data["history"] = [list(row) for row in self.history]
        return data | {"solution": self._encoded()}

    def write(self, path: str | PathLike[str]) -> None:
        """Write a result file, atomically; gzipped if its name ends in `.gz`."""
        write_text(path, dumps(self))

    @classmethod
    def read(cls, path: str | PathLike[str], problem: Problem[Any] | None = None) -> Result:
        """Read a result file. With its `problem`, the solution is decoded."""
        data = read_json(path)
        try:
            result = from_json(data)
            if problem is None:
                return result
            return attrs.evolve(result, solution=result.solution_for(problem), source=problem)
        except InputError as error:
            raise InputError(f"{path}: {error}") from error

    def solution_for(self, problem: Problem[Any]) -> Any:
        """The solution, decoded for `problem` unless it was found on that very object."""
        if problem is self._source:
            return self.solution
        require(problem, "decode", by="reading a stored solution")
        try:
            solution = problem.decode(self._encoded())
            if problem.feasible(solution):  # A trusting decode lets damage through to these.
                problem.objective(solution)
            return solution
        except MetaheurError:
            raise
        except Exception as error:
            message = f"the solution is not one of this instance ({first_line(error)})"
            raise InputError(message) from error

    def _encoded(self) -> Json:
        return self.solution if self._source is None else self._source.encode(self.solution)


def dumps(result: Result, **more: Json) -> str:
    """A field to a line, so that the head of even a huge file can be read."""
    fields = result.to_json()
    solution = fields.pop("solution")
    fields |= {**more, "solution": solution}
    lines = [f'"{key}": {json.dumps(value)}' for key, value in fields.items()]
    return "{" + ",\n ".join(lines) + "}\n"


def from_json(data: Json) -> Result:
    if not isinstance(data, dict) or "format" not in data:
        raise InputError(f'not a result file: it lacks "format": "{FORMAT}"')
    if data["format"] != FORMAT:
        raise InputError(f"unknown format {data['format']!r}; this version reads {FORMAT}")
    fields = {name: data.get(name, default) for name, (_, default) in _FIELDS.items()}
    for name, value in fields.items():
        wrong = isinstance(value, bool) or not isinstance(value, _FIELDS[name][0])
        if wrong or (name != "seed" and isinstance(value, _NUMBER) and not abs(value) < 1e308):
            raise InputError(f"{name} cannot be {value!r:.60}")
    if "solution" not in data:
        raise InputError("the solution is missing")
    for row in fields["history"]:
        if not (isinstance(row, list) and [isinstance(x, _NUMBER) for x in row] == [True] * 3):
            raise InputError(f"history holds {row!r:.60}, not [seconds, iteration, objective]")
    fields["history"] = tuple(tuple(row) for row in fields["history"])
    return Result(**fields, solution=data["solution"])


def faults(result: Result, problem: Problem[Any]) -> list[str]:
    """Everything in a stored result that a recomputation contradicts."""
    try:
        solution = result.solution_for(problem)
    except InputError as error:
        return [str(error)]
    if not problem.feasible(solution):
        return ["the solution is not feasible"]
    found = list(problem.faults(result._encoded()))
    objective = problem.objective(solution)
    if not math.isclose(objective, result.objective, rel_tol=1e-9, abs_tol=1e-9):
        found.append(f"the objective is {readable(objective)}, not {readable(result.objective)}")
    gap = relative_gap(objective, result.bound)
    if gap and gap > 1e-9 and sense(problem) * ((result.bound or 0) - objective) > 0:
        found.append(f"the solution beats the bound {result.bound}")
    if result.status == "optimal" and (gap is None or gap > OPTIMALITY_GAP):
        found.append("the status is optimal, but the bound does not prove it")
    return found
