"""The errors that metaheur raises on purpose."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable

FRAMEWORK = ("metaheur", "metaheur_search", "metaheur_baselines")
"""The packages that serve every problem. A message points past them, at the user's own code."""


class MetaheurError(Exception):
    """Something the user can put right. The message names the place and the cause."""


class ConfigError(MetaheurError, ValueError):
    """A part, a parameter or an option is unknown, out of range, or lacks what it needs."""


class InputError(MetaheurError, ValueError):
    """A file or an instance is malformed, too large or impossible to solve."""


def suggest(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown `word`: the nearest known name, or all of them.

    >>> suggest("alpah", ["alpha", "greedy"])
    "did you mean 'alpha'?"
    """
    names = sorted(set(known))
    if nearest := difflib.get_close_matches(word, names, n=1):
        return f"did you mean {nearest[0]!r}?"
    if not names:
        return "there are none to choose from"
    return "choose from " + ", ".join(names[:20]) + (", ..." if len(names) > 20 else "")


def first_line(error: BaseException) -> str:
    """A stranger's exception, short enough for a one-line message."""
    text = re.sub(r"\x1b\[\d*m", "", str(error))
    lines = [line.strip() for line in text.splitlines() if line.strip()] or [""]
    if lines[0].startswith("Failed in nopython"):  # numba gives the cause further down.
        lines = [line for line in lines if "Cannot determine" in line] or lines[1:] or lines
    return f"{type(error).__name__}: {lines[0].removeprefix('- ')}"
