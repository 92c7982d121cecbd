"""Small networks for the law kit: with ties, zero costs, sparse links, no demands or one site."""

from __future__ import annotations

from itertools import combinations, permutations, product
from typing import TYPE_CHECKING, TypeVar

from hypothesis import strategies as st

if TYPE_CHECKING:
    from metaheur_tnllp.network import Network

N = TypeVar("N", bound="Network")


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

    return network()
