"""Checks on size that come before any allocation, and lists of names for messages."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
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


def some(names: Iterable[object], most: int = 4) -> str:
    """The first few names, for a message.

    >>> some("ABCDEF")
    "'A', 'B', 'C', 'D', ..."
    """
    shown = [f"{name!r:.42}" for name in islice(names, most + 1)]
    return ", ".join(shown[:most] + ["..."] * (len(shown) > most))


def demand_notes(demands: Sequence[tuple[str, str, float]], empty: int) -> list[str]:
    """Tell of those that an instance will sum, and of the `empty` ones that it drops."""
    counts = Counter((source, target) for source, target, volume in demands if volume)
    pairs = sorted(" > ".join(pair) for pair, count in counts.items() if count > 1)
    notes = [f"repeated demands are summed ({len(pairs):,}): {some(pairs)}"] if pairs else []
    return notes + [f"ignored: demands of volume 0 ({empty:,})"] * bool(empty)
