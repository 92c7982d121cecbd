"""What every reader returns, and the checks on size that come before any allocation."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from typing import NotRequired, TypedDict

from metaheur import InputError
from metaheur_tnllp.instance import MAX_ACCESS, MAX_DEMANDS, MAX_LINKS, MAX_SITES

_LIMITS = {
    "access nodes": MAX_ACCESS,
    "sites": MAX_SITES,
    "nodes": MAX_ACCESS + MAX_SITES,
    "links": MAX_LINKS,
    "demands": MAX_DEMANDS,
}


class Fields(TypedDict):
    """The arguments of `Network`."""

    name: str
    access: list[str]
    sites: list[tuple[str, float]]
    links: list[tuple[str, str, float, float]]
    demands: list[tuple[str, str, float]]
    positions: NotRequired[dict[str, tuple[float, float]]]
    geographic: NotRequired[bool]
    notes: tuple[str, ...]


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


def plain(number: float) -> float:
    """A whole number as an int, so that it is written without a point."""
    return int(number) if float(number).is_integer() and abs(number) < 2**53 else float(number)
