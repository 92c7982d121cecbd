from __future__ import annotations

import attrs

from metaheur import within
from metaheur.compiled import jit
from metaheur_tsp.neighbourhoods.near import NearMoves


@jit
@attrs.frozen
class OrOpt(NearMoves):
    """Move a few consecutive cities elsewhere, either way round (Or, 1976).

    Attributes:
        neighbours: One end of the segment is joined to a city on its list of so many.
        segment: The most cities that move together.
    """

    segment: int = attrs.field(default=3, kw_only=True, validator=within(1, 50, whole=True))

    @property
    def _variants(self) -> tuple[int, int]:
        return 4, 4 + 4 * self.segment
