from __future__ import annotations

import attrs

from metaheur.interfaces.part import within
from metaheur.interfaces.termination import Progress, Termination


@attrs.frozen
class Iterations(Termination):
    """Stop after a number of iterations. The result then depends on the seed alone.

    Attributes:
        count: How many.
    """

    count: int = attrs.field(validator=within(1, whole=True))

    def done(self, progress: Progress) -> bool:
        return progress.iteration >= self.count

    def spent(self, progress: Progress) -> float:
        return min(1.0, progress.iteration / self.count)
