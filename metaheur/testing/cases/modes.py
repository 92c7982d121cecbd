"""How marked parts run while they are checked."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def compiling(on: bool) -> Iterator[None]:
    """Switch `@jit` on or off for the runs that begin meanwhile.

    Laws are tested on plain Python, which checks the bounds of arrays and needs no compiling.
    """
    before = os.environ.get("METAHEUR_JIT")
    os.environ["METAHEUR_JIT"] = str(int(on))
    try:
        yield
    finally:
        if before is None:
            del os.environ["METAHEUR_JIT"]
        else:
            os.environ["METAHEUR_JIT"] = before
