from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import attrs

from metaheur.errors import ConfigError
from metaheur.interfaces.part import Part
from metaheur.numbers import relative_gap


class Progress(NamedTuple):
    """Where a run stands, as terminations and callbacks see it.

    Attributes:
        iteration: How many iterations are complete.
        seconds: The time spent so far.
        objective: The best so far; infinitely bad before the first solution.
        last_improvement: The iteration that found it, counted from 1; 0 for a warm start.
        bound: The best proven bound, if any.
        maximise: The problem's sense.
        solution: The best solution so far. Do not change it.
        evaluations: The moves priced and solutions valued; None if a part did not report its own.
        cpu_seconds: The processor time spent so far, over all workers.
    """

    iteration: int
    seconds: float
    objective: float
    last_improvement: int
    bound: float | None = None
    maximise: bool = False
    solution: Any = None
    evaluations: int | None = 0
    cpu_seconds: float = 0.0

    @property
    def gap(self) -> float | None:
        """The certified gap as a fraction of the objective, if there is a bound."""
        return relative_gap(self.objective, self.bound)


class Termination(Part, ABC):
    """Decides when a run ends. `a | b` ends when either would, `a & b` when both would."""

    @abstractmethod
    def done(self, progress: Progress, /) -> bool:
        """Whether to stop. It is asked within iterations too, so keep it quick."""

    def spent(self, progress: Progress, /) -> float | None:
        """The fraction of its budget that the run has used, if this termination is a budget."""
        return None

    def __or__(self, other: Termination) -> Termination:
        return AnyOf(_members(self, AnyOf) + _members(other, AnyOf))

    def __and__(self, other: Termination) -> Termination:
        return AllOf(_members(self, AllOf) + _members(other, AllOf))


@attrs.frozen
class AnyOf(Termination):
    members: tuple[Termination, ...]

    def done(self, progress: Progress) -> bool:
        for member in self.members:  # noqa: SIM110 - polled in hot loops, where any() is slower
            if member.done(progress):
                return True
        return False

    def spent(self, progress: Progress) -> float | None:
        return max(_budgets(self.members, progress), default=None)


@attrs.frozen
class AllOf(Termination):
    members: tuple[Termination, ...]

    def done(self, progress: Progress) -> bool:
        return all(member.done(progress) for member in self.members)

    def spent(self, progress: Progress) -> float | None:
        return min(_budgets(self.members, progress), default=None)


def _members(stop: Termination, kind: type[AnyOf | AllOf]) -> tuple[Termination, ...]:
    if not isinstance(stop, Termination):
        raise ConfigError(f"only terminations combine with | and &, not {stop!r}")
    return stop.members if isinstance(stop, kind) else (stop,)


def _budgets(members: tuple[Termination, ...], progress: Progress) -> list[float]:
    return [spent for member in members if (spent := member.spent(progress)) is not None]
