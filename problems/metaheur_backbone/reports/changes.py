"""What differs between two encoded designs, which may be for different demands and prices."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from metaheur import InputError

Record = dict[str, Any]


def between(old: Any, new: Any) -> list[Record]:
    try:
        return [*_sites(old, new), *_links(old, new), *_routes(old, new)]
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"not a design with nodes, links and routes ({error!r})") from error


def _row(change: str, item: str, name: str, before: object = "", after: object = "") -> Record:
    return {"change": change, "item": item, "name": name, "before": before, "after": after}


def _sites(old: Any, new: Any) -> Iterator[Record]:
    before, after = set(old["nodes"]), set(new["nodes"])
    yield from (_row("added", "site", site) for site in sorted(after - before))
    yield from (_row("removed", "site", site) for site in sorted(before - after))


def _links(old: Any, new: Any) -> Iterator[Record]:
    before, after = (
        {tuple(sorted((link["source"], link["target"]))): link for link in design["links"]}
        for design in (old, new)
    )
    for ends in sorted(before.keys() | after.keys()):
        was, now = (links[ends]["capacity"] if ends in links else "" for links in (before, after))
        if ends not in before or ends not in after:
            yield _row("added" if ends in after else "removed", "link", " - ".join(ends), was, now)
        elif not math.isclose(float(was), float(now)):
            yield _row("resized", "link", " - ".join(ends), was, now)


def _routes(old: Any, new: Any) -> Iterator[Record]:
    before, after = (
        {
            (route["source"], route["target"]): " | ".join(
                sorted(" > ".join(route[key]) for key in ("path", "backup") if key in route)
            )
            for route in design["routes"]
        }
        for design in (old, new)
    )
    for ends in sorted(before.keys() | after.keys()):
        was, now = before.get(ends, ""), after.get(ends, "")
        if was != now:
            change = "rerouted" if was and now else "added" if now else "removed"
            yield _row(change, "demand", " > ".join(ends), was, now)
