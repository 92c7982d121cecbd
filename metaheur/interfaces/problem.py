from __future__ import annotations

import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Self, TypeVar

from metaheur.errors import ConfigError
from metaheur.interfaces.part import offers, optional
from metaheur.jsonable import Json, jsonable

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy
    from matplotlib.axes import Axes

    from metaheur.interfaces.neighbourhood import Neighbourhood

S = TypeVar("S")

_NEAR_MISSES = {
    "is_feasible": "feasible",
    **dict.fromkeys(["violations", "constraint_violation", "total_violation"], "violation"),
}


class Problem(ABC, Generic[S]):
    """One instance of a problem whose solutions have the type `S`.

    Only `objective` is required. Values are in the problem's own sense: set `maximise`, and
    negate nothing. A `name` attribute, if there is one, names the instance in results.
    """

    maximise: ClassVar[bool] = False

    def __init_subclass__(cls, **options: Any) -> None:
        """Near misses would otherwise give wrong answers in silence."""
        super().__init_subclass__(**options)
        if vars(cls).get("maximize") is True and not cls.maximise:
            raise ConfigError(f"{cls.__name__} sets maximize; spell it maximise")
        free = cls.feasible is Problem.feasible and cls.violation is Problem.violation
        for name, meant in _NEAR_MISSES.items():
            if free and name in vars(cls):
                message = f"{cls.__name__} defines {name}, but metaheur only calls {meant}"
                warnings.warn(message, stacklevel=3)

    @abstractmethod
    def objective(self, solution: S, /) -> float:
        """The value of `solution`, computed from scratch: the truth for every check."""

    def feasible(self, solution: S, /) -> bool:
        """Whether `solution` meets all constraints. With `violation`, whether that is 0."""
        return bool(self.violation(solution) == 0) if offers(self, "violation") else True

    @optional()
    def violation(self, solution: S, /) -> float:
        """How far `solution` is from feasible, from scratch: 0 if and only if it is feasible.

        With it, searches walk through infeasible solutions under a penalty. `objective` must then
        be finite for every solution, and a construction may end infeasible.
        """
        raise NotImplementedError

    def copy(self, solution: S, /) -> S:
        """A copy that shares nothing changeable with `solution`."""
        return deepcopy(solution)

    def cached_objective(self, solution: S, /) -> float:
        """Fast tier of `objective`, for solutions that keep track of their own value."""
        return self.objective(solution)

    @optional()
    def tidy(self, solution: S, /) -> None:
        """Remove what is plainly waste, in place; done to a copy of each solution offered."""
        raise NotImplementedError

    @classmethod
    @optional()
    def read(cls, path: Path, /, *args: Any, **options: Any) -> Self:
        """The instance in a file. Keyword parameters are the command line's `-p` options."""
        raise NotImplementedError

    def encode(self, solution: S, /) -> Json:
        """`solution` as JSON data. The default serves lists, sets, dicts, arrays and attrs."""
        return jsonable(solution)

    @optional()
    def decode(self, data: Json, /) -> S:
        """The reverse of `encode`, for warm starts and `metaheur verify`."""
        raise NotImplementedError

    def faults(self, data: Json, /) -> Iterable[str]:
        """What is wrong in those details of an encoded solution that `decode` does not read."""
        return ()

    @optional()
    def bound(self) -> float:
        """A value that no solution can beat, quick to compute. It gives every run a gap."""
        raise NotImplementedError

    @optional()
    def distance_between(self, one: S, other: S, /) -> float:
        """How far apart two solutions are, 0 for equal ones; for path relinking."""
        raise NotImplementedError

    @optional()
    def towards(self, guide: S, /) -> Neighbourhood:
        """A neighbourhood whose every move brings a solution nearer to `guide`."""
        raise NotImplementedError

    @classmethod
    @optional()
    def small_instances(cls) -> SearchStrategy[Self]:
        """A Hypothesis strategy of small instances, awkward ones included, for the law kit."""
        raise NotImplementedError

    def describe(self) -> Sequence[str]:
        """Lines on the instance for the summary: its size, and what its reader assumed."""
        return ()

    def summarise(self, solution: S, /) -> Mapping[str, str]:
        """Labelled lines on `solution` for the summary."""
        return {}

    @optional()
    def plot(self, solution: S, axes: Axes, /) -> None:
        """Draw `solution` on matplotlib axes, for `--plot`."""
        raise NotImplementedError

    @optional()
    def write(self, path: Path, /) -> None:
        """Write the instance in the format that `path` suggests, for `metaheur convert`."""
        raise NotImplementedError

    @optional()
    def export(self, solution: S, path: Path, /) -> None:
        """Write `solution` in the format that `path` suggests, for `--export`."""
        raise NotImplementedError

    def check_export(self, path: Path, /) -> None:
        """Raise a `MetaheurError` if `export` would refuse `path`; called before the run."""


def sense(problem: Problem[Any]) -> float:
    """The factor that turns the problem's values into costs: 1, or -1 if it maximises."""
    return -1.0 if problem.maximise else 1.0
