from __future__ import annotations

import attrs

from metaheur.interfaces.part import within
from metaheur.interfaces.termination import Progress, Termination


@attrs.frozen
class NoImprovement(Termination):
    """Stop when the best solution has stood for a number of iterations.

    Attributes:
        count: How many.
    """

    count: int = attrs.field(validator=within(1, whole=True))

    def done(self, progress: Progress) -> bool:
        return progress.iteration - progress.last_improvement >= self.count
