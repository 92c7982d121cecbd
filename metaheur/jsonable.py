"""The default way from a solution to JSON."""

from __future__ import annotations

import dataclasses
import json
from collections import deque
from collections.abc import Mapping, Set
from enum import Enum
from pathlib import PurePath
from typing import Any, TypeAlias

import attrs
import numpy as np

from metaheur.errors import ConfigError

Json: TypeAlias = Any
"""What `json.dumps` accepts: None, booleans, numbers, strings, and lists and dicts of them."""


def jsonable(value: Any) -> Json:
    if isinstance(value, Enum):
        return jsonable(value.value)
    if isinstance(value, np.ndarray | np.generic):
        return jsonable(value.tolist()) if value.dtype == object else value.tolist()
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, PurePath):
        return str(value)
    if isinstance(value, Mapping):
        return {str(jsonable(key)): jsonable(item) for key, item in value.items()}
    if isinstance(value, Set):
        items = [jsonable(item) for item in value]
        try:
            return sorted(items)  # A set's own order changes with PYTHONHASHSEED.
        except TypeError:
            return sorted(items, key=json.dumps)
    if isinstance(value, list | tuple | range | deque | bytearray):
        return [jsonable(item) for item in value]
    if attrs.has(type(value)):
        return jsonable(attrs.asdict(value, recurse=False))
    if dataclasses.is_dataclass(value):
        return {f.name: jsonable(getattr(value, f.name)) for f in dataclasses.fields(value)}
    raise ConfigError(
        f"cannot write a {type(value).__name__} as JSON; give the problem an encode method"
    )
