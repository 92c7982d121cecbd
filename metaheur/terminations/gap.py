from __future__ import annotations

import attrs

from metaheur.interfaces.part import within
from metaheur.interfaces.termination import Progress, Termination


@attrs.frozen
class Gap(Termination):
    """Stop when the best solution is proved to be near enough to the optimum.

    Attributes:
        fraction: The distance to the bound over the objective: 0.01 is 1%.
    """

    fraction: float = attrs.field(validator=within(0))

    def done(self, progress: Progress) -> bool:
        gap = progress.gap
        return gap is not None and gap <= self.fraction
