"""Generated instances."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from metaheur_tsp.kernels.distances import Floats
from metaheur_tsp.metrics import METRICS

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

BUILT_IN = {"r50": 50, "r1000": 1000}


def random_points(size: int) -> Floats:
    rng = np.random.RandomState(size)  # Its stream is frozen, so a name keeps its instance.
    return rng.randint(0, 10_000, (size, 2)).astype(np.float64)


def small_instances() -> SearchStrategy[dict[str, Any]]:
    """`TSP`'s arguments: from one city on, in any metric, with equal points and fixed edges."""
    from hypothesis import strategies as st

    @st.composite
    def arguments(draw: st.DrawFn) -> dict[str, Any]:
        size, metric = draw(st.integers(1, 9)), draw(st.sampled_from(list(METRICS)))
        width = size if metric == "EXPLICIT" else METRICS[metric].dimensions[0]
        row = st.lists(st.integers(0, 20), min_size=width, max_size=width)
        table = np.array(draw(st.lists(row, min_size=size, max_size=size)))
        order = draw(st.permutations(range(size)))
        fixed = draw(st.sets(st.integers(0, size - 1))) if size > 1 and draw(st.booleans()) else ()
        edges = [(order[at - 1], order[at]) for at in sorted(fixed)]
        data = {"distances": table + table.T} if metric == "EXPLICIT" else {"points": table}
        return {**data, "metric": metric, "fixed_edges": edges}

    return arguments()
