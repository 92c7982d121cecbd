"""Small requests for the law kit: with ties, zeros, indoor links, no demands, and every option."""

from __future__ import annotations

import random
from itertools import combinations, permutations, product
from typing import Any

from hypothesis import strategies as st

from metaheur_networks import Entry, Extras, NetworkData


@st.composite
def requests(draw: st.DrawFn) -> tuple[NetworkData, dict[str, Any]]:
    """A network and options for it, which may be impossible to meet."""
    access = [f"A{i + 1}" for i in range(draw(st.integers(2, 4)))]
    sites = [f"T{i + 1}" for i in range(draw(st.integers(1, 4)))]
    # Drawn values cluster at 0, and designs then at one site; a seeded generator spreads them.
    rng, scale = random.Random(draw(st.integers(0, 999))), draw(st.sampled_from([1, 0.1, 1e9 / 7]))
    unit, fixed, node = (rng.choice(tops) for tops in ((9, 9, 2, 0), (60, 60, 3, 0), (40, 0, 200)))
    ends = {(node, rng.choice(sites)) for node in access}
    ends |= {(rng.choice(sites[:i]), sites[i]) for i in range(1, len(sites))}
    density = rng.choice([0.6, 1])
    ends |= {
        e for e in [*product(access, sites), *combinations(sites, 2)] if rng.random() < density
    }
    own = set(zip(access, sites, strict=False)) if draw(st.booleans()) else set()
    links: list[tuple[str, str, float, float]] = [
        (a, b, 0, 0)
        if (a, b) in own
        else (a, b, rng.randint(0, unit) * scale, rng.randint(0, fixed) * scale)
        for a, b in sorted(ends)
    ]
    paid = rng.sample(links, draw(st.integers(0, 1)))
    most = draw(st.sampled_from([6, 6, 1, 0]))
    data = NetworkData(
        name="",
        access=access,
        sites=[(site, rng.randint(0, node) * scale) for site in sites],
        links=links,
        demands=[(a, b, rng.randint(0, most)) for a, b in permutations(access, 2)],
        extras=Extras(links={link[:2]: Entry({"installed": 5}) for link in paid}),
    )
    return data, {
        "protect": draw(st.sampled_from(["none", "link", "node"])),
        "modules": draw(st.sampled_from([None, "4:4,10:7", None, "2.5:1:3"])),
        "load": draw(st.sampled_from(["sum", "sum", "max"])),
        "max_km": draw(st.sampled_from([None, None, 2 * unit * scale])),
        "max_hops": draw(st.sampled_from([None, None, 2, 3])),
        "exists": rng.sample(sites, draw(st.integers(0, 1))),
        "ruled_out": [link[:2] for link in rng.sample(links, draw(st.integers(0, 1)))],
    }
