"""What a run leaves behind, and its file."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import attrs

from metaheur.config.documents import check_depth
from metaheur.config.paths import anchor, anchor_options, unanchor, unanchor_options
from metaheur.convergence import Curve, draw
from metaheur.errors import ConfigError, InputError, MetaheurError, first_line
from metaheur.files import read_json, write_text
from metaheur.history import MEASURES, History, as_history
from metaheur.interfaces.part import require
from metaheur.interfaces.problem import Problem, sense
from metaheur.jsonable import Json
from metaheur.numbers import OPTIMALITY_GAP, readable, relative_gap
from metaheur.showing import html_rows

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMAT = "metaheur-result/1"
_NUMBER = (int, float)
_EFFORTS = ("evaluations", "cpu_seconds")
_RARE = "operators", "compiled"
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
    "evaluations": ((int, type(None)), None),
    "cpu_seconds": ((*_NUMBER, type(None)), None),
    "operators": ((dict,), {}),
    "compiled": ((str,), ""),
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
        cpu_seconds: The processor time of that work, over all workers; None in a file without it.
        evaluations: The moves priced and solutions valued; None if a part did not report its own.
        seconds_to_best: When the best solution was found.
        stopped_by: A termination's name, or `optimal`, `finished`, `callback` or `interrupt`.
        operators: By name, how often each was used and how often that paid, as ALNS tells.
        compiled: Whether marked parts ran as machine code, or what kept them in Python.
        history: A row of seconds, iteration and objective for each improvement. Its
            `evaluations` and `cpu_seconds` give those for each row.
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
    evaluations: int | None = None
    cpu_seconds: float | None = None
    operators: Mapping[str, Sequence[int]] = attrs.field(factory=dict, repr=False)
    compiled: str = attrs.field(default="", repr=False)
    history: History = attrs.field(repr=False, converter=as_history)
    solution: Any = attrs.field(repr=False)
    _source: Problem[Any] | None = attrs.field(default=None, repr=False)

    @property
    def gap(self) -> float | None:
        """The certified gap as a fraction of the objective, if there is a bound."""
        return relative_gap(self.objective, self.bound)

    def to_json(self) -> dict[str, Json]:
        """The content of a `metaheur-result/1` file that lies in the working folder."""
        return _content(self, Path())

    def to_pandas(self) -> Any:
        """The history as a DataFrame, a row for each improvement. It needs the extra `pandas`."""
        return self.history.to_pandas()

    def plot(
        self,
        path: str | PathLike[str] | None = None,
        *,
        against: str = "seconds",
        axes: Axes | None = None,
        label: str | None = None,
    ) -> Axes:
        """Draw the best objective over the run, and the bound if there is one.

        Args:
            path: An SVG, PNG or PDF file to write, which needs no display.
            against: `seconds`, `cpu_seconds`, `evaluations` or `iterations`.
            axes: Where to draw, as to compare runs; by default in a new figure.
            label: The curve's name in a legend.
        """
        efforts = self.history.spent(against)
        if efforts is None or (end := getattr(self, against)) is None:
            raise ConfigError(f"this run did not count its {against}; plot it against seconds")
        objectives = [*(row[2] for row in self.history), self.objective]
        points = [*efforts, max([end, *efforts])]
        curve = Curve(points, objectives, MEASURES[against], self.bound, self.instance)
        return draw(curve, None if path is None else Path(path), axes, label)

    def write(self, path: str | PathLike[str]) -> None:
        """Write a result file, atomically; gzipped if its name ends in `.gz`."""
        write_text(path, dumps(self, _folder_of(path)))

    @classmethod
    def read(cls, path: str | PathLike[str], problem: Problem[Any] | None = None) -> Result:
        """Read a result file. With its `problem`, the solution is decoded."""
        data = read_json(path)
        try:
            result = _anchored(from_json(data), _folder_of(path))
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

    def _repr_html_(self) -> str:
        title = ": ".join(filter(None, [self.problem.rpartition(":")[2], self.instance]))
        name = str(self.algorithm.get("name", "")).rpartition(":")[2]
        rows = [
            ("instance", title),
            ("algorithm", f"{name}, seed {self.seed}"),
            *outcome_rows(self),
        ]
        if self._source is not None:
            rows += self._source.summarise(self.solution).items()
        return html_rows([*rows, *effort_rows(self)])


def outcome_rows(result: Result) -> list[tuple[str, str]]:
    """Labelled lines on what a run found."""
    rows = [("objective", f"{readable(result.objective)} ({result.status})")]
    if result.bound is not None:
        rows.append(("bound", f"{readable(result.bound)} (certified gap {result.gap:.4%})"))
    return rows


def effort_rows(result: Result) -> list[tuple[str, str]]:
    """Labelled lines on what a run took."""
    counted = "not counted" if result.evaluations is None else f"{result.evaluations:,}"
    times = f"best found at {result.seconds_to_best:.3f}"
    if result.cpu_seconds is not None:
        times += f"; processor time {result.cpu_seconds:.3f}"
    return [
        ("iterations", f"{result.iterations:,} (stopped by: {result.stopped_by})"),
        ("evaluations", counted),
        ("seconds", f"{result.seconds:.3f} ({times})"),
        *([("compiled", result.compiled)] if result.compiled else []),
        *(
            ("operator", f"{name}: used {uses:,} times, {successes:,} with success")
            for name, (uses, successes) in result.operators.items()
        ),
    ]


def _folder_of(path: str | PathLike[str]) -> Path:
    """The folder that a result file's paths are relative to; for a pipe, the working folder."""
    if os.path.exists(path) and not os.path.isfile(path):
        return Path()
    return (Path(path).resolve() if os.path.islink(path) else Path(path)).parent


def _content(result: Result, folder: Path | None) -> dict[str, Json]:
    data = {"format": FORMAT} | {name: getattr(result, name) for name in _FIELDS}
    if folder is not None:
        data["problem"], data["algorithm"] = unanchor([result.problem, result.algorithm], folder)
        data["options"] = unanchor_options(result.options, folder)
    data = {key: value for key, value in data.items() if value or key not in _RARE}
    data["history"] = [list(row) for row in result.history]
    for name in _EFFORTS:
        if (column := result.history.spent(name)) is not None:
            data[f"history_{name}"] = list(column)
    return data | {"solution": result._encoded()}


def _anchored(result: Result, folder: Path) -> Result:
    try:
        check_depth([result.algorithm, result.options], "its config")
    except ConfigError as error:
        raise InputError(str(error)) from error
    problem, algorithm = anchor([result.problem, result.algorithm], folder)
    options = anchor_options(result.options, folder)
    return attrs.evolve(result, problem=problem, algorithm=algorithm, options=options)


def dumps(result: Result, folder: Path | None = Path(), **more: Json) -> str:
    """The text of a file in `folder`: a field to a line, so that a huge one's head can be read.

    With no folder, paths stay as they are.
    """
    fields = _content(result, folder)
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
        if isinstance(value, float) and value.is_integer() and float not in _FIELDS[name][0]:
            fields[name] = value = int(value)
        wrong = isinstance(value, bool) or not isinstance(value, _FIELDS[name][0])
        if wrong or (name != "seed" and isinstance(value, _NUMBER) and not abs(value) < 1e308):
            raise InputError(f"{name} cannot be {value!r:.60}")
    if "solution" not in data:
        raise InputError("the solution is missing")
    for row in fields["history"]:
        if not (isinstance(row, list) and [isinstance(x, _NUMBER) for x in row] == [True] * 3):
            raise InputError(f"history holds {row!r:.60}, not [seconds, iteration, objective]")
    for name, tally in fields["operators"].items():
        if not isinstance(tally, list) or [type(count) for count in tally] != [int, int]:
            raise InputError(f"operators: {name:.60} cannot be {tally!r:.60}")
    columns = [data.get(f"history_{name}") for name in _EFFORTS]
    for name, column in zip(_EFFORTS, columns, strict=True):
        numbers = isinstance(column, list) and all(type(x) in _NUMBER for x in column)
        if column is not None and not (numbers and len(column) == len(fields["history"])):
            raise InputError(f"history_{name} must hold a number for each row of history")
    fields["history"] = History(map(tuple, fields["history"]), *columns)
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
    objective = float(problem.objective(solution))
    # Terms may cancel to nearly 0; the run's earlier values tell how large they are.
    size = min(1.0, max((abs(row[2]) for row in result.history), default=0.0))
    if not math.isclose(objective, result.objective, rel_tol=1e-9, abs_tol=1e-9 * size):
        found.append(f"the objective is {readable(objective)}, not {readable(result.objective)}")
    gap = relative_gap(objective, result.bound)
    if gap and gap > 1e-9 and sense(problem) * ((result.bound or 0) - objective) > 0:
        found.append(f"the solution beats the bound {result.bound}")
    if result.status == "optimal" and (gap is None or gap > OPTIMALITY_GAP):
        found.append("the status is optimal, but the bound does not prove it")
    return found
