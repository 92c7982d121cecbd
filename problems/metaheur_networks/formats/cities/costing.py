"""The paper's cost model, which fills in every cost that an outline lacks."""

from __future__ import annotations

import attrs
import numpy as np
from numpy.typing import NDArray

from metaheur import InputError
from metaheur_networks.data import NetworkData
from metaheur_networks.extras import Extras
from metaheur_networks.formats.cities.candidates import Candidates
from metaheur_networks.formats.cities.lengths import Ruler
from metaheur_networks.formats.cities.outline import Listed, Outline
from metaheur_networks.formats.fields import some
from metaheur_networks.formats.options import Options
from metaheur_networks.records import plain

ACCESS_WEIGHT, TRANSIT_WEIGHT = 3, 2
_UNLISTED, _LOCAL = Listed(), Listed(0.0, 0.0, 0.0)


def complete(outline: Outline, options: Options) -> NetworkData:
    """The instance that an outline and the options describe."""
    offer, ruler = Candidates(outline, options), Ruler(outline, options)
    links = list(offer.links())
    number = {name: i for i, name in enumerate(outline.places)}
    ends = np.array([(number[a], number[b]) for a, b, _ in links], np.intp).reshape(-1, 2)
    length, unit, fixed = _given(outline, links)
    # A listed link is one link. The others between its two places take only its length.
    beside = np.array([access and a != b and a in offer.sites for a, b, access in links], bool)
    measured = np.isnan(length) & (np.isnan(unit) | beside)
    length = np.where(np.isnan(length), ruler.between(ends[:, 0], ends[:, 1]), length)
    borrowed = np.isnan(length) & (np.isnan(fixed) | beside)
    length = np.where(np.isnan(length), unit, length)  # In the paper the two are the same.
    unit, fixed = np.where(beside, np.nan, unit), np.where(beside, np.nan, fixed)
    _check_complete(outline, ruler, ends[np.isnan(length)])

    factor, node_cost = options.link_factor, options.node_cost
    if factor is None:
        factor = _scaled_factor(outline)
    if node_cost is None:
        node_cost = _rounded(2 * factor * _spacing(ends, length))
    notes = [*outline.notes, *outline.changes(), *ruler.notes, *offer.notes]
    if swapped := ruler.swapped(list(outline.places)):
        notes.append(f"far from the rest; are longitude and latitude swapped? {some(swapped)}")
    if stray := _stray(outline, ends):
        notes.append(f"without any link: {some(stray)}")
    active = {end for demand in outline.demands or () for end in demand[:2]}
    if active and (idle := [name for name in offer.access if name not in active]):
        notes.append(f"without any traffic ({len(idle):,}): {some(idle)}")
    if borrowed.any():
        notes.append("links without a length or coordinates: their unit cost is the length")
    if measured.any():
        notes.append(f"unit cost: the length ({ruler.unit})")
    if np.isnan(fixed).any():
        notes.append(link_cost_note(factor) + _origin(options.link_factor))
    elif options.link_factor is not None:
        notes.append("link_factor is not used: the given costs win")
    site_costs = [outline.places[place].cost for place in offer.sites]
    if None in site_costs:
        notes.append(node_cost_note(node_cost) + _origin(options.node_cost))
    elif options.node_cost is not None:
        notes.append("node_cost is not used: the given costs win")

    site = offer.sites
    ids = [(one if access else site[one], site[other]) for one, other, access in links]
    modelled: set[str | tuple[str, str]] = {ids[i] for i in np.flatnonzero(np.isnan(fixed))}
    modelled.update(site[place] for place in site if outline.places[place].cost is None)
    weight = np.array([ACCESS_WEIGHT if access else TRANSIT_WEIGHT for _, _, access in links])
    with np.errstate(over="ignore", invalid="ignore"):  # The network refuses what is not finite.
        fixed = np.where(np.isnan(fixed), length * factor * weight, fixed)
    unit = np.where(np.isnan(unit), length, unit)
    points = zip(outline.places, ruler.points.tolist(), strict=True)
    known = {name: (x, y) for name, (x, y) in points if not np.isnan(x)}
    return NetworkData(
        name=outline.name,
        access=offer.access,
        sites=[
            (name, node_cost if cost is None else cost)
            for name, cost in zip(site.values(), site_costs, strict=True)
        ],
        links=[
            (*pair, c, k) for pair, c, k in zip(ids, unit.tolist(), fixed.tolist(), strict=True)
        ],
        demands=outline.demands or [],
        positions=known | {site[name]: known[name] for name in site if name in known},
        geographic=ruler.geographic,
        notes=tuple(dict.fromkeys(filter(None, notes))),
        lengths=length.tolist(),
        modelled=modelled,
        extras=_extras(outline, offer.sites),
        where=outline.where,
    )


def _extras(outline: Outline, site: dict[str, str]) -> Extras:
    """The outline's, by the ids of the nodes that its places have become."""
    nodes, links = outline.extras.nodes, outline.extras.links
    return attrs.evolve(
        outline.extras,
        nodes=nodes | {site[name]: entry for name, entry in nodes.items() if name in site},
        links={
            (site.get(one, one), site.get(other, other)): entry
            for (one, other), entry in links.items()
            if one in site or other in site
        },
    )


def link_cost_note(factor: float) -> str:
    weights = f"{ACCESS_WEIGHT} (access) or {TRANSIT_WEIGHT} (transit)"
    return f"fixed cost: length x {weights} x link_factor={plain(factor)}"


def node_cost_note(cost: float) -> str:
    return f"site cost: node_cost={plain(cost)}"


def _stray(outline: Outline, ends: NDArray[np.intp]) -> list[str]:
    """Places that lead nowhere, such as a footnote below a table that was taken for a node."""
    linked = set(np.unique(ends[ends[:, 0] != ends[:, 1]]).tolist())
    return [name for number, name in enumerate(outline.places) if number not in linked]


def _origin(given: float | None) -> str:
    return ", scaled to the traffic" if given is None else ""


def _given(outline: Outline, links: list[tuple[str, str, bool]]) -> NDArray[np.float64]:
    """Rows of lengths, unit costs and fixed costs, NaN where the outline has none."""
    listed = outline.links or {}
    rows = [
        _LOCAL if one == other else listed.get((one, other)) or listed.get((other, one), _UNLISTED)
        for one, other, _ in links
    ]
    return np.array(rows, dtype=np.float64).reshape(-1, 3).T


def _check_complete(outline: Outline, ruler: Ruler, unmeasured: NDArray[np.intp]) -> None:
    """Name all that is missing at once, each with the option that supplies it."""
    gaps = []
    if outline.demands is None:
        options = "pass -p demands=TABLE.csv or -p demands=gravity"
        gaps.append(f"it has no demands: {outline.advice}{options}")
    if unmeasured.size:
        unknown, names = np.isnan(ruler.points[:, 0]), list(outline.places)
        lacking = [names[node] for node in np.unique(unmeasured) if unknown[node]]
        advice = "-p lengths=hops to count each link as 1"
        if outline.links and not unknown.all() and not ruler.notes:
            advice = f"-p lengths=estimated to place them among their neighbours, or {advice}"
        who = "1 node has" if len(lacking) == 1 else f"{len(lacking):,} nodes have"
        gaps.append(
            f"{who} no coordinates ({some(lacking)}): give them, or the links' lengths, "
            f"or pass {advice}"
        )
    if gaps:
        raise InputError(f"{outline.where}: {'; and '.join(gaps)}")


def _scaled_factor(outline: Outline) -> float:
    """A transit link's fixed cost equals that of carrying half of what a mean node sends."""
    demands = outline.demands or []
    active = {end for source, target, _ in demands for end in (source, target)}
    total = sum(sorted(volume for _, _, volume in demands))
    return _rounded(total / len(active) / 4) if active else 1.0


def _spacing(ends: NDArray[np.intp], length: NDArray[np.float64]) -> float:
    """The median, over the places, of the shortest link that leads elsewhere."""
    nearest = np.full(ends.max(initial=0) + 1, np.inf)
    for side in ends[length > 0].T:
        np.minimum.at(nearest, side, length[length > 0])
    return float(np.median(nearest[nearest < np.inf])) if (length > 0).any() else 1.0


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")
