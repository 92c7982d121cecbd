"""The order of names. It numbers the nodes and breaks ties, where a file's order must not."""

from __future__ import annotations

import re
import unicodedata


def by_name(name: str) -> tuple[str, str]:
    """A key for sorting, under which numbers count by their value.

    >>> sorted(["T10", "t9", "A"], key=by_name)
    ['A', 't9', 'T10']
    """
    text = unicodedata.normalize("NFKD", name).casefold()
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), text), name
