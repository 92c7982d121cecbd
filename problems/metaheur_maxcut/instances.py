"""Generated graphs: the built-in instance, and small ones for the law kit."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


def spin_glass(side: int) -> tuple[int, NDArray[np.int64], NDArray[np.int64]]:
    """A square grid on a torus, with weights of +1 and -1 that never change."""
    grid = np.arange(side * side).reshape(side, side)
    edges = np.concatenate([np.stack([grid, np.roll(grid, 1, axis)], -1) for axis in (0, 1)])
    signs = np.random.RandomState(side).randint(2, size=2 * grid.size)  # numpy freezes its stream.
    return grid.size, edges.reshape(-1, 2), 2 * signs - 1


def small_graphs() -> SearchStrategy[tuple[int, list[tuple[int, int]], list[float]]]:
    """With loops, parallel edges, isolated nodes, and zero, negative and inexact weights."""
    from hypothesis import strategies as st

    @st.composite
    def graphs(draw: st.DrawFn) -> tuple[int, list[tuple[int, int]], list[float]]:
        size = draw(st.integers(1, 9))
        node = st.integers(0, size - 1)
        edges = draw(st.lists(st.tuples(node, node), max_size=20))
        unit = draw(st.sampled_from([1.0, 0.1]))
        return size, edges, [unit * draw(st.integers(-5, 9)) for _ in edges]

    return graphs()
