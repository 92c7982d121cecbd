"""The sites and the links that are on offer."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, product

from metaheur import ConfigError, InputError
from metaheur_networks.formats.cities.outline import Outline
from metaheur_networks.formats.fields import check_size, some
from metaheur_networks.formats.options import Options


class Candidates:
    """`access` lists the access nodes, `sites` maps a place to its site's id."""

    def __init__(self, outline: Outline, options: Options) -> None:
        self._outline = outline
        self.access = outline.with_role("city", "access")
        traffic = _traffic(outline)
        cities = sorted(traffic, key=lambda city: -traffic[city])
        count = len(cities) if options.sites in (None, "all") else int(options.sites or 0)
        if count > len(cities):
            raise ConfigError(f"{outline.where}: sites is {count}, above its {len(cities)} cities")
        self.sites = {city: f"{city}/T" for city in cities[:count]}
        for city, site in self.sites.items():
            if site in outline.places:
                raise InputError(
                    f"{outline.where}: {site!r} is also the name of the site in the city "
                    f"{city!r}; rename it, or give both nodes a role"
                )
        self.sites |= {name: name for name in outline.with_role("transit")}
        check_size(len(self.access), "access nodes", outline.where)
        check_size(len(self.sites), "sites", outline.where, "; pass -p sites=NUMBER")

        if options.links == "listed" and outline.links is None:
            raise ConfigError(f"{outline.where}: lists no links; pass -p links=all")
        # Listed links seldom connect a network once most of its cities cannot relay.
        by_default = outline.links is not None and count == len(cities)
        self.listed = options.links == "listed" if options.links else by_default
        if not self.listed:
            total = len(self.access) * len(self.sites) + math.comb(len(self.sites), 2)
            check_size(total, "links", outline.where, "; offer fewer sites, or list the links")
        links = f"links={'listed' if self.listed else 'all'}"
        links += " (unlisted ones too)" if outline.links and not self.listed else ""
        which = "one in each city" if count == len(cities) else "in the busiest cities"
        self.notes = [f"on offer: sites={count} ({which}), {links}"] if cities else []
        if count < len(cities) and traffic[cities[count - 1]] == traffic[cities[count]]:
            tied = [city for city in cities if traffic[city] == traffic[cities[count]]]
            self.notes.append(
                f"a tie in traffic is broken by name: a site in "
                f"{some(c for c in tied if c in self.sites)}, "
                f"none in {some(c for c in tied if c not in self.sites)}"
            )
        lost = [" - ".join(p) for p in outline.links or () if self.sites.keys().isdisjoint(p)]
        if lost:
            self.notes.append(
                f"ignored: listed links with a site at neither end ({len(lost):,}): {some(lost)}"
            )

    def links(self) -> Iterator[tuple[str, str, bool]]:
        """Each link's two places, and whether it starts at an access node. It ends at a site."""
        sites = self.sites
        if not self.listed:
            yield from ((one, other, True) for one, other in product(self.access, sites))
            yield from ((one, other, False) for one, other in combinations(sites, 2))
            return
        yield from ((name, name, True) for name in self.access if name in sites)
        for one, other in self._outline.links or ():
            if other in sites:
                yield one, other, one not in sites
            elif one in sites:
                yield other, one, True


def _traffic(outline: Outline) -> dict[str, float]:
    """By city, in and out."""
    volumes = defaultdict(list)
    for source, target, volume in outline.demands or ():
        volumes[source].append(volume)
        volumes[target].append(volume)
    # Summed in order of size and rounded, so that neither order nor rounding can break a tie.
    return {city: float(f"{sum(sorted(volumes[city])):.12g}") for city in outline.with_role("city")}
