"""The machine code for one call from Python: from memory, from the cache, or compiled now."""

from __future__ import annotations

import functools
import hashlib
from pathlib import Path
from typing import Any

from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from metaheur.compiled import caching, store
from metaheur.compiled.fingerprints import Reach
from metaheur.compiled.shapes import Shape
from metaheur.compiled.state import Entry, StaysPlain

_loaded: dict[str, Any] = {}


def find(function: Any, shapes: tuple[Shape, ...], reach: Reach) -> Entry:
    numbered = [shape.with_classes(reach.classes.index) for shape in shapes]
    key = store.key_of(_translator(), reach.key, numbered)
    with global_compiler_lock:
        if key not in _loaded:
            _loaded[key] = _load_or_build(key, function, shapes, reach)
    if isinstance(_loaded[key], str):
        raise StaysPlain(_loaded[key])
    compiled, results = _loaded[key]
    result, *offers = (shape.with_classes(reach.classes.__getitem__) for shape in results)
    return Entry(compiled.entry_point, result, tuple(offers))


def _load_or_build(key: str, function: Any, shapes: tuple[Shape, ...], reach: Reach) -> Any:
    source = function.__code__.co_filename
    if (found := store.load(key, source)) is not None:
        if isinstance(found, str):
            return found
        return caching.rebuild(found[0], cpu_target.target_context), found[1]
    from metaheur.compiled.translation.building import build  # Slow, and seldom needed.

    caching.announce()
    try:
        compiled, results = build(function, shapes, key)
    except StaysPlain as reason:
        store.save(key, source, str(reason))
        return str(reason)
    results = [shape.with_classes(reach.classes.index) for shape in results]
    if caching.can_keep(compiled):
        store.save(key, source, (compiled._reduce(), results))
    return compiled, results


@functools.cache
def _translator() -> str:
    """A checkout's code changes while its version does not."""
    files = sorted(Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()
