from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar

import attrs

from metaheur.interfaces.part import Part
from metaheur.interfaces.termination import Termination

if TYPE_CHECKING:
    from metaheur.engine.run import Run


@attrs.frozen
class Algorithm(Part, ABC):
    """A whole run.

    Attributes:
        stop: When to end, unless the caller of `solve` says otherwise. With none at all, a run
            goes on until the algorithm returns, proves an optimum or is interrupted.
    """

    stop: Termination | None = attrs.field(default=None, kw_only=True)

    counts: ClassVar[bool] = False
    """Set it beside a `run` that calls `run.count`. Any other has its evaluations counted."""

    @abstractmethod
    def run(self, problem: Any, run: Run, /) -> None:
        """Work until `run.done()`, passing solutions to `run.offer` and bounds to `run.prove`."""

    @property
    def proves(self) -> bool:
        """Whether it reports bounds, so that a run can stop at a gap."""
        return False
