"""What SNDlib says of a link or a demand beyond its ends and its volume."""

from __future__ import annotations

from collections.abc import Iterable

from metaheur import InputError
from metaheur_networks.extras import Entry, Wanted
from metaheur_networks.formats.cities.outline import Outline

AMOUNTS = ("installed", "installed_cost", "routing_cost", "setup_cost")


def new_outline(name: str, where: object, wanted: Wanted) -> Outline:
    outline = Outline(name, where, wanted)
    unused = "routing units" if wanted.sndlib else "capacities, modules, link costs, hop limits"
    outline.notes.append(f"ignored: SNDlib's {unused} and admissible paths")
    return outline


def add_link_details(
    outline: Outline,
    ends: tuple[str, str],
    amounts: Iterable[float],
    modules: list[tuple[float, float]],
    at: object,
) -> None:
    """Parallel links are one, with all their modules and capacity, at the lower of their costs."""
    one, other = (outline.find(end, at) for end in ends)
    if one == other:
        return
    values, links = dict(zip(AMOUNTS, amounts, strict=True)), outline.extras.links
    if not all(0 <= x < float("inf") for xs in (values.values(), *modules) for x in xs):
        raise InputError(f"{at}: capacities and costs must be finite, and not negative")
    pair = (other, one) if (other, one) in links else (one, other)
    if first := links.get(pair):
        modules = [*first["modules"], *modules]
        for key, value in values.items():
            both = first.get(key, 0.0), value
            values[key] = sum(both) if key.startswith("installed") else min(both)
    given = {key: value for key, value in values.items() if value}
    links[pair] = Entry({"modules": tuple(sorted(set(modules))), **given}, at)


def add_hop_limit(outline: Outline, ends: tuple[str, str], limit: float, at: object) -> None:
    """Repeated demands are one, with the lowest of their limits."""
    if not (limit >= 0 and limit.is_integer()):
        raise InputError(f"{at}: a hop limit must be a whole number, not {limit:g}")
    pair = outline.find(ends[0], at), outline.find(ends[1], at)
    entry = outline.extras.demands.setdefault(pair, Entry({"hop_limit": int(limit)}, at))
    entry["hop_limit"] = min(entry["hop_limit"], int(limit))
