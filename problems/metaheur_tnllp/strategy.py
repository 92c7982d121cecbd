"""Small networks for the law kit: with ties, zero costs, sparse links, no demands or one site."""

from __future__ import annotations

import math
import random
from itertools import combinations, permutations, product
from typing import TypeVar

from hypothesis import strategies as st

from metaheur_networks import Instance

N = TypeVar("N", bound=Instance)


def networks(cls: type[N]) -> st.SearchStrategy[N]:
    @st.composite
    def network(draw: st.DrawFn) -> N:
        access = [f"A{i + 1}" for i in range(draw(st.integers(2, 5)))]
        sites = [f"T{i + 1}" for i in range(draw(st.integers(1, 5)))]
        # Each node is tied to a site, and each site to an earlier one: every demand has a path.
        ends = {(node, draw(st.sampled_from(sites))) for node in access}
        ends |= {(draw(st.sampled_from(sites[:i])), sites[i]) for i in range(1, len(sites))}
        dense = draw(st.booleans())
        ends |= {
            link
            for link in [*product(access, sites), *combinations(sites, 2)]
            if dense or draw(st.booleans())
        }
        scale = draw(st.sampled_from([1, 0.1, 1e9 / 7]))

        def amount(*tops: int) -> st.SearchStrategy[float]:
            return st.integers(0, draw(st.sampled_from(tops))).map(lambda count: count * scale)

        unit, fixed, node = amount(9, 2, 0), amount(60, 3, 0), amount(40, 0, 200)
        return cls(
            access=access,
            sites={site: draw(node) for site in sites},
            links=[(a, b, draw(unit), draw(fixed)) for a, b in sorted(ends)],
            demands=[(a, b, draw(st.integers(0, 6))) for a, b in permutations(access, 2)],
        )

    sizes = st.integers(3, 7), st.integers(2, 5)
    return network() | st.builds(_in_the_plane, st.just(cls), *sizes, st.integers(0, 999))


def _in_the_plane(cls: type[N], access_count: int, site_count: int, seed: int) -> N:
    """Drawn values cluster at 0, and designs then at one site. These spread over several."""
    rng = random.Random(seed)
    access = [f"A{i + 1}" for i in range(access_count)]
    sites = [f"T{i + 1}" for i in range(site_count)]
    place = {node: (rng.randrange(20), rng.randrange(20)) for node in access + sites}
    ends, factor = [*product(access, sites), *combinations(sites, 2)], rng.choice([1, 5, 20])
    lengths = {(a, b): round(math.dist(place[a], place[b])) for a, b in ends}
    return cls(
        access=access,
        sites={site: rng.randrange(30) for site in sites},
        links=[(a, b, length, factor * length) for (a, b), length in lengths.items()],
        demands=[(a, b, rng.randrange(7)) for a, b in permutations(access, 2)],
    )
