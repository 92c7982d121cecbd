from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from metaheur.interfaces.construction import Construction
from metaheur.interfaces.part import Part

if TYPE_CHECKING:
    from metaheur.engine.run import Run


class Repair(Part, ABC):
    """Completes what a `Ruin` left, for a large neighbourhood search."""

    @abstractmethod
    def repair(self, problem: Any, construction: Construction, partial: Any, run: Run, /) -> Any:
        """The finished solution, or None if `run.done()` comes first."""
