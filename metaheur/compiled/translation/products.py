"""`@` and `np.dot` with a vector, on the types that numba's own refuse, such as integers."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from numba.core import types


def _inner(one: Any, other: Any) -> Any:
    if len(one) != len(other):
        raise ValueError("the operands of a product differ in length")
    total = one[:0].sum() * other[:0].sum()
    for index in range(len(one)):
        total += one[index] * other[index]
    return total


def _by_rows(matrix: Any, vector: Any) -> Any:
    if matrix.shape[1] != len(vector):
        raise ValueError("the operands of a product differ in length")
    return (matrix * vector).sum(axis=1)


def _by_columns(vector: Any, matrix: Any) -> Any:
    return _by_rows(matrix.T, vector)


_BY_DIMENSIONS = {(1, 1): _inner, (2, 1): _by_rows, (1, 2): _by_columns}


def in_place_of(one: Any, other: Any) -> Callable[[Any, Any], Any] | None:
    """None leaves the product to numba. That of two arrays of booleans is no sum."""
    if not (isinstance(one, types.Array) and isinstance(other, types.Array)):
        return None
    if one.dtype == other.dtype and not isinstance(one.dtype, types.Integer):
        return None
    return _BY_DIMENSIONS.get((one.ndim, other.ndim))
