from __future__ import annotations

import attrs

from metaheur.interfaces.part import within
from metaheur.interfaces.termination import Progress, Termination


@attrs.frozen
class Seconds(Termination):
    """Stop after a time, within an iteration if need be, but not before the first solution.

    Attributes:
        limit: Seconds of work on the instance; imports, reading and compilation are not counted.
    """

    limit: float = attrs.field(validator=within(0, above=True))

    def done(self, progress: Progress) -> bool:
        return progress.seconds >= self.limit

    def spent(self, progress: Progress) -> float:
        return min(1.0, progress.seconds / self.limit)
