"""The cache of machine code that `jit` and `kernel` share.

Each piece is one file, named by a hash of all that it depends on, so a file is never out of date.
It appears whole or not at all, so processes need no lock.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import os
import pickle
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import serialize
from numba.core.registry import cpu_target

_SETTINGS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")

MOST_BYTES = 2**29
MOST_DAYS = 60
_DAY = 86_400
_SUFFIX = ".code"


def key_of(*ingredients: object) -> str:
    """A file's name, for these ingredients on this processor and with these versions."""
    settings = [getattr(numba.config, name, None) for name in _SETTINGS]
    machine = cpu_target.target_context.codegen().magic_tuple()
    text = repr((ingredients, _versions(), machine, settings))
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:40]


def load(key: str, source: str) -> Any | None:
    """What `save` was given, if it is there and whole."""
    for folder in _folders(source):
        path = folder / (key + _SUFFIX)
        with contextlib.suppress(OSError):
            data, status = path.read_bytes(), path.stat()
            if not _trusted(status) or hashlib.sha256(data[32:]).digest() != data[:32]:
                continue
            if time.time() - status.st_mtime > _DAY:
                with contextlib.suppress(OSError):
                    os.utime(path)
            with contextlib.suppress(AttributeError, ImportError):  # A class that has gone.
                return pickle.loads(data[32:])
    return None


def save(key: str, source: str, content: object) -> None:
    """Keep `content` in the user's cache or beside the file `source`, if either can be written."""
    try:
        data = serialize.dumps(content)
    except (pickle.PicklingError, TypeError):
        return
    for folder in _folders(source):
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            handle, name = tempfile.mkstemp(".part", dir=folder)
            with os.fdopen(handle, "wb") as file:
                file.write(hashlib.sha256(data).digest() + data)
            os.chmod(name, 0o644)
            os.replace(name, folder / (key + _SUFFIX))
            _prune_once(folder)
            return


def prune(folder: Path) -> None:
    """Delete what has long been unused, and the least recently used beyond the size limit."""
    files = []
    for path in folder.iterdir():
        with contextlib.suppress(OSError):
            if path.suffix in (_SUFFIX, ".part"):
                status = path.stat()
                files.append((time.time() - status.st_mtime, status.st_size, path))
    total = 0
    for age, size, path in sorted(files):
        total += size
        if total > MOST_BYTES or age > (MOST_DAYS if path.suffix == _SUFFIX else 1) * _DAY:
            with contextlib.suppress(OSError):
                path.unlink()


_prune_once = functools.cache(prune)


def _trusted(status: os.stat_result) -> bool:
    """Machine code is run, so another user's file is not read."""
    return not hasattr(os, "getuid") or status.st_uid in (0, os.getuid())


def _folders(source: str) -> Iterator[Path]:
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    chosen = os.environ.get("NUMBA_CACHE_DIR") or numba.config.CACHE_DIR
    yield Path(chosen or home or os.path.expanduser("~/.cache")) / "metaheur" / "code"
    if os.path.isfile(source):
        yield Path(source).parent / "__pycache__" / "metaheur"


@functools.cache
def _versions() -> tuple[str, ...]:
    package = sys.modules["metaheur"]
    return sys.version, *(m.__version__ for m in (package, numba, llvmlite, np))
