"""How objectives are compared and shown."""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction

ROUNDING = 1e-13
OPTIMALITY_GAP = 1e-6
_EXACT = int | Decimal | Fraction


def tolerance(objective: float) -> float:
    """The largest change of `objective` that may be rounding alone; a gain must exceed it.

    Without it a move and its reverse can both look improving, and a descent never ends.
    """
    size = abs(float(objective))
    return ROUNDING * size if size < math.inf else 0.0


def change(before: float, after: float) -> float:
    """`after - before` for numbers of any type: unsigned ones do not wrap, and infinities tie."""
    if after == before:
        return 0.0
    if isinstance(after, _EXACT) and isinstance(before, _EXACT):
        return float(after - before)
    return float(after) - float(before)


def relative_gap(objective: float, bound: float | None) -> float | None:
    """The distance from `objective` to `bound` as a fraction of the objective, if both exist."""
    if bound is None or not math.isfinite(objective):
        return None
    if objective == bound:
        return 0.0
    return abs(objective - bound) / (abs(objective) or abs(bound))


def readable(value: float) -> str:
    """`value` with thousands separators, to twelve digits."""
    return f"{value:,.0f}" if abs(value) >= 1e11 else f"{value:,.12g}"
