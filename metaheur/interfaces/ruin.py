from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from metaheur.interfaces.construction import Construction
from metaheur.interfaces.part import Part

if TYPE_CHECKING:
    from metaheur.engine.run import Run


class Ruin(Part, ABC):
    """Takes part of a solution apart, for a large neighbourhood search."""

    @abstractmethod
    def ruin(
        self, problem: Any, construction: Construction, solution: Any, count: int, run: Run, /
    ) -> Any:
        """A partial for `solution`, less about `count` elements. `solution` stays as it is."""
