"""Generated matrices: the built-in instance, and small ones for the law kit."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from metaheur_qap.kernels.swaps import Floats, Integers

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


def floor_plan(rows: int, columns: int) -> tuple[Integers, Integers]:
    """Sparse flows that never change, and walking distances on a grid of rooms."""
    size = rows * columns
    draws = np.random.RandomState(size).randint(-9, 10, (size, size))  # numpy freezes its stream.
    flows = np.triu(draws.clip(0), 1)
    row, column = np.divmod(np.arange(size), columns)
    return flows + flows.T, abs(row - row[:, None]) + abs(column - column[:, None])


def small_matrices() -> SearchStrategy[tuple[Floats, Floats]]:
    """Symmetric or not, with diagonals, and with zero, negative and inexact entries."""
    from hypothesis import strategies as st

    @st.composite
    def matrix(draw: st.DrawFn, size: int) -> Floats:
        entries = draw(st.lists(st.integers(-3, 9), min_size=size**2, max_size=size**2))
        square: Floats = np.reshape(entries, (size, size)) * draw(st.sampled_from([1.0, 0.1]))
        return square + square.T if draw(st.booleans()) else square

    return st.integers(1, 6).flatmap(lambda size: st.tuples(matrix(size), matrix(size)))
