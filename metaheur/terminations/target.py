from __future__ import annotations

import attrs

from metaheur.interfaces.part import within
from metaheur.interfaces.termination import Progress, Termination
from metaheur.numbers import tolerance


@attrs.frozen
class Target(Termination):
    """Stop at a solution as good as a given value.

    Attributes:
        value: In the problem's own sense.
    """

    value: float = attrs.field(validator=within())

    def done(self, progress: Progress) -> bool:
        short = progress.objective - self.value
        return (-short if progress.maximise else short) <= tolerance(self.value)
