"""Checks on size that come before any allocation, and lists of names for messages."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

from metaheur import InputError
from metaheur_networks.instance import MAX_ACCESS, MAX_DEMANDS, MAX_LINKS, MAX_SITES

_LIMITS = {
    "access nodes": MAX_ACCESS,
    "sites": MAX_SITES,
    "nodes": MAX_ACCESS + MAX_SITES,
    "links": MAX_LINKS,
    "demands": MAX_DEMANDS,
}


def check_size(count: int, what: str, where: object, advice: str = "") -> None:
    if count > _LIMITS[what]:
        limit = f"more than the limit of {_LIMITS[what]:,}"
        raise InputError(f"{where}: {count:,} {what} are {limit}{advice}")


def some(names: Iterable[object]) -> str:
    """The first few names, for a message.

    >>> some("ABCDEF")
    "'A', 'B', 'C', 'D', ..."
    """
    shown = [f"{name!r:.42}" for name in islice(names, 5)]
    return ", ".join(shown[:4] + ["..."] * (len(shown) > 4))
