from __future__ import annotations

from typing import Annotated

import typer

from metaheur.config import registry
from metaheur.errors import ConfigError, suggest


def list_installed(
    kind: Annotated[str | None, typer.Argument(help=f"One of {', '.join(registry.KINDS)}.")] = None,
) -> None:
    """List what is installed, and from which package. No plugin is imported."""
    kinds = [k for k in registry.KINDS if kind in (None, k, registry.singular(k).lower())]
    if not kinds:
        raise ConfigError(f"unknown kind {kind!r}; {suggest(str(kind), registry.KINDS)}")
    for each in kinds:
        print(each)
        entries = registry.entries(each)
        width = max(map(len, entries), default=0)
        for name, found in entries.items():
            packages = " and ".join(registry.package_of(entry) for entry in found)
            clash = "  (in conflict)" if len({entry.value for entry in found}) > 1 else ""
            print(f"  {name:<{width}}  {packages}{clash}")
