"""Longitudes and latitudes as an atlas prints them."""

from __future__ import annotations

import re

_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW+-]?) ?{_PART}(?: ?[°º˚:] ?| |(?=[NSEW]?$))"
    rf"(?:{_PART}(?: ?['\u2032\u2019:] ?| |(?=[NSEW]?$))"
    rf"(?:{_PART} ?(?:[\"\u2033\u201d]|['\u2032\u2019]{{2}})? ?)?)?(?P<after>[NSEW]?)"
)
_SIGNS = {"longitude": {"E": 1, "W": -1}, "latitude": {"N": 1, "S": -1}}


def parse_degrees(text: str, axis: str) -> float | None:
    """Degrees, minutes and seconds, with a sign or a hemisphere that suits the axis.

    >>> parse_degrees("0.13° W", "longitude"), parse_degrees("51°30'36\\" N", "latitude")
    (-0.13, 51.51)
    """
    match = _ANGLE.fullmatch(" ".join(text[:60].upper().replace("\u2212", "-").split()))
    if not match:
        return None
    sign = {"": 1, "+": 1, "-": -1, **_SIGNS[axis]}.get(match["before"] + match["after"])
    parts = [float(part.replace(",", ".")) for part in match.groups()[1:4] if part]
    if sign is None or any(part >= 60 for part in parts[1:]) or any(p % 1 for p in parts[:-1]):
        return None
    return sign * round(sum(part / 60**place for place, part in enumerate(parts)), 12)
