from __future__ import annotations

import attrs

from metaheur.interfaces.part import within
from metaheur.interfaces.termination import Progress, Termination


@attrs.frozen
class CpuSeconds(Termination):
    """Stop after an amount of processor time, which other work on the machine does not use up.

    Attributes:
        limit: Seconds over all workers; imports, reading and compilation are not counted.
    """

    limit: float = attrs.field(validator=within(0, above=True))

    def done(self, progress: Progress) -> bool:
        return progress.cpu_seconds >= self.limit

    def spent(self, progress: Progress) -> float:
        return min(1.0, progress.cpu_seconds / self.limit)
