"""The installed plugins: listed without importing any, and loaded one at a time."""

from __future__ import annotations

import functools
import importlib.metadata
import os
import sys
from importlib.metadata import EntryPoint
from typing import Any

from stevedore import NamedExtensionManager

from metaheur.errors import ConfigError, first_line
from metaheur.interfaces.acceptance import Acceptance
from metaheur.interfaces.algorithm import Algorithm
from metaheur.interfaces.bound import Bound
from metaheur.interfaces.construction import Construction
from metaheur.interfaces.neighbourhood import Neighbourhood
from metaheur.interfaces.problem import Problem
from metaheur.interfaces.rcl import RCL
from metaheur.interfaces.repair import Repair
from metaheur.interfaces.ruin import Ruin
from metaheur.interfaces.search import Search
from metaheur.interfaces.termination import Termination

BASES: dict[str, type] = {
    "problems": Problem,
    "constructions": Construction,
    "rcls": RCL,
    "neighbourhoods": Neighbourhood,
    "terminations": Termination,
    "searches": Search,
    "acceptances": Acceptance,
    "ruins": Ruin,
    "repairs": Repair,
    "bounds": Bound,
    "algorithms": Algorithm,
}
KINDS = (*BASES, "presets")
_seen: object = None


def singular(kind: str) -> str:
    return {"searches": "search", "rcls": "RCL"}.get(kind, kind[:-1])


def kind_of(cls: type) -> str | None:
    return next((kind for kind, base in BASES.items() if issubclass(cls, base)), None)


def entries(kind: str) -> dict[str, list[EntryPoint]]:
    """The entry points of a kind by name; several under one name are a conflict."""
    global _seen
    _seen = tuple((folder, _changed(folder)) for folder in sys.path)
    return _scan(_seen).get(kind, {})


def last_entries(kind: str) -> dict[str, list[EntryPoint]]:
    """As `entries`, without looking for new packages: naming one config asks dozens of times."""
    return entries(kind) if _seen is None else _scan(_seen).get(kind, {})


def package_of(entry: EntryPoint) -> str:
    return entry.dist.name if entry.dist else "an unknown package"


def load(kind: str, name: str) -> Any:
    """What is registered under exactly this name."""
    found = entries(kind)[name]
    if len({entry.value for entry in found}) > 1:
        rivals = " and ".join(f"{package_of(entry)} ({entry.value})" for entry in found)
        raise ConfigError(
            f"the {singular(kind)} {name!r} is registered by both {rivals}; "
            "uninstall one, or name the class as module:Class"
        )
    try:
        return _OneExtension(found[0])[name].plugin
    except (Exception, SystemExit) as error:
        raise ConfigError(
            f"the {singular(kind)} {name!r} of the package {package_of(found[0])} is broken: "
            f"{first_line(error)}"
        ) from error


class _OneExtension(NamedExtensionManager[Any]):
    """stevedore on one known entry point, without its disk cache, and loud about a failure."""

    def __init__(self, entry: EntryPoint) -> None:
        self._entry = entry
        super().__init__(entry.group, [entry.name], on_load_failure_callback=_raise)

    def list_entry_points(self) -> list[EntryPoint]:
        return [self._entry]


def _raise(_manager: object, _entry: EntryPoint, error: BaseException) -> None:
    raise error


def _changed(folder: str) -> int:
    """When a package was last installed in `folder`. The working folder changes too often."""
    try:
        return os.stat(folder).st_mtime_ns if folder else 0
    except OSError:
        return 0


@functools.lru_cache(maxsize=1)
def _scan(_state: object) -> dict[str, dict[str, list[EntryPoint]]]:
    found: dict[str, dict[str, list[EntryPoint]]] = {}
    importlib.invalidate_caches()
    everything = importlib.metadata.entry_points()
    for kind in KINDS:
        for entry in sorted(everything.select(group=f"metaheur.{kind}"), key=lambda e: e.name):
            found.setdefault(kind, {}).setdefault(entry.name, []).append(entry)
    return found
