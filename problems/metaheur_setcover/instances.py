"""Generated instances, each as its costs and each row's columns."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Instance = tuple[list[float], list[list[int]]]

BUILT_IN = {"r30": (30, 120, 0.1), "r200": (200, 1000, 0.05)}


def random_instance(rows: int, columns: int, density: float) -> Instance:
    """Uniform entries and costs from 1 to 100, with at least two columns for each row."""
    rng = np.random.RandomState(rows)  # Its stream is frozen, so a name keeps its instance.
    costs = rng.randint(1, 101, columns).astype(float).tolist()
    sizes = np.maximum(2, rng.binomial(columns, density, rows))
    return costs, [rng.permutation(columns)[:size].tolist() for size in sizes]


def small_instances() -> SearchStrategy[Instance]:
    """With no rows, useless and equal columns, and free, tied and fractional costs."""
    from hypothesis import strategies as st

    def with_rows(costs: list[float]) -> SearchStrategy[Instance]:
        row = st.lists(st.integers(0, len(costs) - 1), min_size=1, max_size=4, unique=True)
        return st.tuples(st.just(costs), st.lists(row, max_size=8))

    cost = st.integers(0, 9).map(float) | st.sampled_from([0.1, 2.5, 1e6])
    return st.lists(cost, min_size=1, max_size=8).flatmap(with_rows)
