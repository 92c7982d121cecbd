"""Optional dependencies."""

from __future__ import annotations

import importlib
from typing import Any

from metaheur.errors import ConfigError


def import_extra(module: str, *, extra: str, needed_by: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ConfigError(
            f'{needed_by} needs the extra {extra!r}: pip install "metaheur[{extra}]"'
        ) from error
