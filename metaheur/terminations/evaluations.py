from __future__ import annotations

import attrs

from metaheur.interfaces.part import within
from metaheur.interfaces.termination import Progress, Termination


@attrs.frozen
class Evaluations(Termination):
    """Stop after so many moves priced and solutions valued, passed by at most one scan.

    The result then depends on the seed alone. The searches use their general loops, which count
    exactly, in place of a hand-written `sweep` or `tabu`.

    Attributes:
        count: How many.
    """

    count: int = attrs.field(validator=within(1, 2**62, whole=True))

    def done(self, progress: Progress) -> bool:
        return (progress.evaluations or 0) >= self.count

    def spent(self, progress: Progress) -> float:
        return min(1.0, (progress.evaluations or 0) / self.count)
