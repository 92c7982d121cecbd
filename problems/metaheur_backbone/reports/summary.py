"""The summary's lines on the rules and on a design."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np

from metaheur_backbone.design import Design
from metaheur_backbone.reports import failures, plans
from metaheur_backbone.terms import Terms
from metaheur_networks import Instance


def rules(network: Instance, terms: Terms) -> dict[str, str]:
    words = [f"protect={terms.protect}", f"load={'max' if terms.duplex else 'sum'}"]
    if sizes := sorted({size for tariff in set(terms.tariffs) if tariff for size in tariff.sizes}):
        few = ", ".join(f"{size:.12g}" for size in sizes)
        words.append(f"modules of {f'{len(sizes)} sizes' if sizes[6:] else few}")
    for unit, limits in (("km", terms.max_km), ("hops", terms.max_hops)):
        if len(distinct := np.unique(limits)) > 1:
            words.append(f"limits in {unit} by demand")
        elif np.isfinite(distinct).any():
            words.append(f"paths of at most {distinct[0]:,.12g} {unit}")
    counts = {
        "existing sites": terms.site_exists,
        "existing links": terms.exists,
        "links with paid capacity": terms.paid,
        "links ruled out": ~terms.allowed,
    }
    given = [f"{what} {np.count_nonzero(which):,}" for what, which in counts.items() if which.any()]
    found = {"rules": "; ".join(words), "given": ", ".join(given)}
    if terms.duplex and len(network.pairs) == len(network.demands) > 1:
        found["one way"] = (
            "no demand has a reverse, so opposite ones share capacity under load=max; "
            "for two-way traffic that is listed once, use load=sum"
        )
    return {key: text for key, text in found.items() if text}


def lines(network: Instance, terms: Terms, design: Design) -> dict[str, str]:
    plan, built = plans.plan(network, terms, design), design.load[:, 2] > 0
    to_access = network.ends[built, 0] < network.access_count
    found = {
        "design": f"transit nodes {len(plan.sites):,}, access links {to_access.sum():,}, "
        f"transit links {(~to_access).sum():,}",
        "cost": ", ".join(f"{part} {_money(amount)}" for part, amount in plan.costs.items()),
    }
    if bought := [row for row in plans.materials(network, terms, design) if row["capacity"]]:
        outdoors = [link for link in plan.links if link["status"] != "indoor"]
        load, capacity = (sum(link[key] for link in outdoors) for key in ("load", "capacity"))
        mix = ", ".join(f"{row['quantity']:,} x {row['capacity']:.12g}" for row in bought)
        count = sum(row["quantity"] for row in bought)
        mix = f"{count:,} of {len(bought)} sizes" if bought[6:] else mix
        found["modules"] = f"{mix}; {load / capacity:.0%} full"
    lost = failures.cut_off(network, terms, design)
    for kind, size in (("link", 2), ("site", 1)):
        volumes = {key: network.volume[cut].sum() for key, cut in lost.items() if len(key) == size}
        if harmful := sum(volume > 0 for volume in volumes.values()):
            worst = max(volumes, key=volumes.__getitem__)
            own = terms.protect == "node"  # No backup can do without a city's own site.
            found[f"{kind} fails"] = (
                f"{harmful:,} of {len(volumes):,} cut "
                f"{'only their own city' if own else 'traffic'} off; the worst is "
                f"{' - '.join(network.ids[node] for node in worst)}, with "
                f"{volumes[worst] / network.volume.sum():.1%}"
            )
        elif volumes:
            found[f"{kind} fails"] = f"none of {len(volumes):,} cuts traffic off"
    if twins := failures.side_by_side(network, terms, design):
        (one, other), _ = max(twins.items(), key=lambda item: len(item[1]))
        names = (":".join(network.ids[end] for end in network.ends[link]) for link in (one, other))
        count = len(set().union(*twins.values()))
        found["same way"] = (
            f"for {count:,} of the demands, path and backup run between the same two cities, "
            f"as on {' and '.join(names)}; if those share a duct, rule one out"
        )
    return found


def compared(then: float, now: float, changes: list[dict[str, Any]]) -> dict[str, str]:
    counts = Counter(f"{row['item']}s {row['change']}" for row in changes)
    verdict = f"{_money(abs(then - now))} {'less' if now <= then else 'more'}"
    return {
        "old design": f"would cost {_money(then)} now; this one costs {verdict}",
        "changes": ", ".join(f"{what} {count:,}" for what, count in counts.items()) or "none",
    }


def small_data(network: Instance) -> str:
    """All of a small network, so that a failed law shows the case."""
    if len(network.ends) + len(network.demands) > 60:
        return ""
    ids, count = network.ids, network.access_count
    sites = dict(zip(ids[count:], network.node_cost[count:].tolist(), strict=True))
    costs = np.column_stack([network.unit_cost, network.fixed_cost]).tolist()
    links = [(ids[a], ids[b], *cost) for (a, b), cost in zip(network.ends, costs, strict=True)]
    volumes = zip(network.demands, network.volume.tolist(), strict=True)
    demands = [(ids[a], ids[b], volume) for (a, b), volume in volumes]
    return f"; {sites=}, {links=}, {demands=}"


def _money(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 1e4 else f"{amount:,.6g}"
