"""The line of the user's own code at which a failure's message starts."""

from __future__ import annotations

import contextlib
import inspect
import sysconfig
import traceback
from pathlib import Path
from types import CodeType

from metaheur.errors import FRAMEWORK

_CORE = Path(__file__).parents[2]
_LIBRARIES = {Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib")}

# The methods that a law speaks of, the likeliest first, where the law is not named after one.
_METHODS = {
    "round-trip": ("decode", "encode"),
    "bound": ("steps", "bound", "run"),
    "distance": ("distance_between",),
    "towards": ("moves",),
    "in-place": ("apply",),
    "delta": ("delta", "apply"),
    "feasible-move": ("delta", "apply"),
    "sample-listed": ("sample",),
    "sample-reaches": ("sample",),
    "local-optimum": ("sweep",),
    "metropolis": ("anneal",),
    "tenure": ("tabu",),
    "scores": ("candidates",),
    "construction-ends": ("add",),
    "construction-feasible": ("candidates",),
    "fresh-start": ("start",),
    "valid-index": ("select",),
    "no-worse": ("improve",),
    "acceptance": ("accepts",),
}


def place_of(part: object, law: str, cause: str) -> str:
    """Of the method that `cause` starts with, or else of the law's method, or else of the class."""
    cls = type(part)
    for name in (cause.partition(" ")[0], *_METHODS.get(law, (law.replace("-", "_"),))):
        code = getattr(inspect.unwrap(getattr(cls, name, cls)), "__code__", None)
        if code and not _is_core(code) and code.co_filename != "<dynamic-code>":  # In a worker.
            return _place(code.co_filename, code.co_firstlineno)
    try:
        return _place(inspect.getfile(cls), inspect.getsourcelines(cls)[1])
    except (OSError, TypeError):
        return ""


def raised_at(error: BaseException) -> tuple[object, str, str] | None:
    """The part that was running, if known, its method, and the innermost line outside libraries.

    The error's traceback is cut to begin in that method.
    """
    start = error.__traceback__
    while start and _is_core(start.tb_frame.f_code):
        start = start.tb_next
    if start is None:
        return None
    error.__traceback__ = start
    home = Path(start.tb_frame.f_code.co_filename).parent
    own = [
        (frame, line)
        for frame, line in traceback.walk_tb(start)
        if not _is_core(frame.f_code)
        if (file := Path(frame.f_code.co_filename)).parent == home
        or _LIBRARIES.isdisjoint(file.parents)
    ]
    # A shipped search may lie between the kit and the part at fault.
    first = next((frame for frame, _ in own if not _is_shipped(frame.f_code)), own[0][0])
    name = first.f_code.co_qualname.rpartition("<locals>.")[2]
    return first.f_locals.get("self"), name, _place(own[-1][0].f_code.co_filename, own[-1][1])


def _is_core(code: CodeType) -> bool:
    return _CORE in Path(code.co_filename).parents or code.co_filename == contextlib.__file__


def _is_shipped(code: CodeType) -> bool:
    return Path(code.co_filename).parent.name in FRAMEWORK


def _place(file: str, line: int) -> str:
    path = Path(file)
    return f"{path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path}:{line}"
