from __future__ import annotations

from numbers import Integral
from typing import Any

import attrs

from metaheur import ConfigError


def check_range(_: object, field: attrs.Attribute[Any], ends: tuple[Any, ...]) -> None:
    """An attrs validator: an inclusive range of positive whole numbers."""
    whole = all(isinstance(end, Integral) and not isinstance(end, bool) for end in ends)
    if len(ends) != 2 or not whole or not 1 <= ends[0] <= ends[1] <= 10**9:
        raise ConfigError(
            f"{field.name} must be [least, most], whole numbers from 1 to 10^9, "
            f"not {list(ends)!r:.60}"
        )
