"""What the bridge and the translation agree on, such as the words that a run shares."""

from __future__ import annotations

import enum
from collections.abc import Callable
from typing import Any, NamedTuple

from metaheur.compiled.shapes import Shape


class Slot(enum.IntEnum):
    EVALUATIONS = 0
    DUE = 1  # `done` asks Python once the evaluations have reached this; an alarm sets it to -1.
    LIMIT = 2  # Of evaluations, or -1.
    OBJECTIVE = 3  # A float.
    EAGER = 4  # Whether a new best may end the run, so that Python must hear of it at once.
    ASK = 5  # A Python function, of an index into `QUESTIONS`.
    OFFERS = 6  # A Python list, of new bests that the run has yet to record.
    PROBLEM = 7
    RNG = 8  # And the next three: numpy's state, and its functions for 64 bits, 32 and a float.
    NEAREST = 12  # A float.
    TALLIED = 13  # Whether some mirror has a tally to collect.
    PLANNED = 14  # Whether the evaluations have been read.
    SIZE = 15


QUESTIONS = ("done", "seconds", "seconds_left", "cpu_seconds", "spent", "iteration")


class Entry(NamedTuple):
    """Machine code, the shape of its result, and those of the solutions that it offers."""

    function: Callable[..., Any]
    result: Shape
    offers: tuple[Shape, ...]


class StaysPlain(Exception):
    """A search calls something that is not to be compiled. The message names it."""
