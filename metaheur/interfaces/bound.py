from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from metaheur.interfaces.part import Part

if TYPE_CHECKING:
    from metaheur.engine.run import Run


class Bound(Part, ABC):
    """A bound that takes real work, and so shares a run's time with the search."""

    @abstractmethod
    def steps(self, problem: Any, run: Run, /) -> Iterator[float]:
        """Yield after each short piece of work a value that no solution can beat.

        It is first asked once the run has a solution. It may read `run.objective` and `run.best`,
        and pass solutions that it finds to `run.offer`.
        """
