"""How a run's best objective developed."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Self

from metaheur.errors import ConfigError, suggest
from metaheur.extras import import_extra

Row = tuple[float, int, float]
MEASURES = {
    "seconds": "seconds",
    "cpu_seconds": "processor seconds",
    "evaluations": "evaluations",
    "iterations": "iterations",
}
"""What a run's effort is measured in, and how an axis calls it."""


class History(tuple[Row, ...]):
    """A row of seconds, iteration and objective for each improvement.

    Attributes:
        evaluations: For each row, the evaluations made by then; None if they were not counted.
        cpu_seconds: Likewise, the processor time.
    """

    evaluations: tuple[int, ...] | None
    cpu_seconds: tuple[float, ...] | None

    def __new__(
        cls,
        rows: Iterable[Row] = (),
        evaluations: Iterable[int] | None = None,
        cpu_seconds: Iterable[float] | None = None,
    ) -> Self:
        history = super().__new__(cls, rows)
        history.evaluations = None if evaluations is None else tuple(evaluations)
        history.cpu_seconds = None if cpu_seconds is None else tuple(cpu_seconds)
        return history

    def spent(self, measure: str) -> tuple[float, ...] | None:
        """For each row, the effort by then in one of `MEASURES`; None if that is not known."""
        check_measure(measure)
        if measure in ("seconds", "iterations"):
            return tuple(row[measure == "iterations"] for row in self)
        return self.evaluations if measure == "evaluations" else self.cpu_seconds

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each improvement. It needs the extra `pandas`."""
        pandas = import_extra("pandas", extra="pandas", needed_by="to_pandas")
        frame = pandas.DataFrame(list(self), columns=["seconds", "iteration", "objective"])
        unknown = [None] * len(self)
        frame["cpu_seconds"] = pandas.Series(self.cpu_seconds or unknown, dtype=float)
        frame["evaluations"] = pandas.Series(self.evaluations or unknown, dtype="Int64")
        return frame


def as_history(rows: Iterable[Row]) -> History:
    return rows if isinstance(rows, History) else History(rows)


def check_measure(measure: str) -> None:
    if measure not in MEASURES:
        raise ConfigError(f"against cannot be {measure!r}; {suggest(str(measure), MEASURES)}")
