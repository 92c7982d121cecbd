from __future__ import annotations

import attrs
import numpy as np

from metaheur import Neighbourhood
from metaheur_networks import Instance
from metaheur_tnllp.design import Design


@attrs.frozen
class Towards(Neighbourhood):
    """Switch a link in which a design differs from the guide: the steps of path relinking.

    A move may also be two such links of one node, so that a walk need not pay for both at once.
    """

    guide: Design

    def moves(self, problem: Instance, solution: Design) -> list[tuple[int, ...]]:
        links = np.flatnonzero(solution.installed != self.guide.installed)
        held = solution.installed[links]
        drops, adds = links[held], links[~held]
        meet = problem.ends[drops, None, 0] == problem.ends[None, adds, 0]
        swaps = [(int(drops[i]), int(adds[j])) for i, j in np.argwhere(meet)]
        return [*((link,) for link in links.tolist()), *swaps]

    def apply(self, problem: Instance, solution: Design, move: tuple[int, ...]) -> None:
        for link in move:
            solution.installed[link] = self.guide.installed[link]
