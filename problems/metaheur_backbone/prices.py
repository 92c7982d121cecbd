"""Prices in money, from options and from a table."""

from __future__ import annotations

from collections.abc import Sequence

import attrs

from metaheur import InputError, suggest
from metaheur_backbone.options import MAX_MODULES, Options, module_fault
from metaheur_backbone.tariff import Module
from metaheur_networks import Entry, NetworkData, plain

_ITEMS = {
    "site": ("site", "sites", "node", "transit node", "router"),
    "route": ("route", "routes", "km", "kilometre", "kilometer", "link", "fibre", "fiber", "duct"),
    "module": ("module", "modules"),
}


def with_table(options: Options, rows: Sequence[Entry]) -> Options:
    """The options, with the table's prices for those that are not given."""
    found: dict[str, float] = {}
    modules = []
    for row in rows:
        word = " ".join(str(row.get("item", "")).casefold().split())
        item = next((item for item, words in _ITEMS.items() if word in words), None)
        prices = [row[key] for key in ("price", "price_per_km") if key in row]
        if item is None and "capacity" not in row:
            raise InputError(f"{row.at}: unknown item {word!r:.40}; {suggest(word, _ITEMS)}")
        if not prices or min(prices) < 0:
            raise InputError(f"{row.at}: the {item or 'module'} needs a price, at least 0")
        if item in ("site", "route"):
            if item in found:
                raise InputError(f"{row.at}: the {item} has a price already")
            if prices[1:] and all(prices):
                raise InputError(f"{row.at}: a {item} has one price, not two")
            if item == "site" and row.get("price_per_km"):
                raise InputError(f"{row.at}: a site has no length; put its price under price")
            found[item] = max(prices)
            continue
        module = Module(row.get("capacity", 0), row.get("price_per_km", 0), row.get("price", 0))
        if fault := module_fault(module):
            raise InputError(f"{row.at}: {fault}")
        modules.append(module)
        if len(modules) > MAX_MODULES:
            raise InputError(f"{row.at}: more than the limit of {MAX_MODULES} modules")
    return attrs.evolve(
        options,
        modules=options.modules or modules,
        site_price=found.get("site") if options.site_price is None else options.site_price,
        km_price=found.get("route") if options.km_price is None else options.km_price,
    )


def module_rows(modules: Sequence[Module]) -> list[Entry]:
    """The reverse of `with_table`, for modules."""
    keys = "capacity", "price_per_km", "price"
    return [
        Entry({"item": "module", **dict(zip(keys, map(plain, module), strict=True))})
        for module in modules
    ]


def reprice(data: NetworkData, lengths: Sequence[float], options: Options) -> NetworkData:
    """Prices take the place of the cost model. Where that made no cost, they replace the file's."""
    sites, links, notes = data.sites, data.links, list(data.notes)
    if (price := options.site_price) is not None:
        open_ = data.modelled & {site for site, _ in sites}
        sites = [(site, price if site in open_ or not open_ else cost) for site, cost in sites]
        notes = [note for note in notes if not note.startswith("site cost:")]
        notes.append(f"site cost: {plain(price):,}{_reach(len(open_), len(sites))}")
    if (price := options.km_price) is not None:
        open_ = data.modelled & {link[:2] for link in links}
        links = [
            (a, b, unit, price * km if (a, b) in open_ or (not open_ and unit + fixed) else fixed)
            for (a, b, unit, fixed), km in zip(links, lengths, strict=True)
        ]
        notes = [note for note in notes if not note.startswith("fixed cost:")]
        priced = sum(bool(link[2] + link[3]) for link in data.links)
        notes.append(f"fixed cost: length x {plain(price):,}{_reach(len(open_), priced)}")
    return attrs.evolve(data, sites=sites, links=links, notes=tuple(notes))


def _reach(modelled: int, count: int) -> str:
    if not modelled:
        return ", in place of the file's costs"
    return ", where the file gives none" if modelled < count else ""
