"""From a reader's data and the planner's options to the terms of a problem."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import attrs
import numpy as np

from metaheur import ConfigError, InputError, suggest
from metaheur_backbone.options import OWN, PRICES, Options, limit, two_nodes
from metaheur_backbone.prices import module_rows, reprice, with_table
from metaheur_backbone.tariff import Module, Tariff
from metaheur_backbone.terms import Flags, Floats, Terms
from metaheur_networks import Entry, Extras, Instance, NetworkData, plain, read_table

EXISTS, RULED_OUT, CANDIDATE = "exists", "ruled out", "candidate"
_STATES = {
    EXISTS: ("exists", "existing", "exist", "built", "installed", "in service"),
    RULED_OUT: ("ruled out", "excluded", "forbidden", "banned"),
    CANDIDATE: ("candidate", "new", "optional", "possible"),
}


class Prepared(NamedTuple):
    """`extras` is what to write beside the network; None if no format can hold it."""

    network: Instance
    terms: Terms
    extras: Extras | None


def prepare(data: NetworkData, options: Options, reader: dict[str, Any]) -> Prepared:
    rows = data.extras.tables.get("prices", [])
    if options.prices is not None:
        saved = {key: reader.get(key) for key in ("decimal", "encoding")}
        rows, notes = read_table(options.prices, "prices", PRICES, **saved)
        data = attrs.evolve(data, notes=(*data.notes, *notes))
    if isinstance(options.modules, tuple) and {m.each for m in options.modules} == {0}:
        note = "modules: a price counts times the link's unit cost; one apiece is CAPACITY:0:PRICE"
        data = attrs.evolve(data, notes=(*data.notes, note))
    options, own = with_table(options, rows), options.modules == OWN
    lengths = _lengths(data)
    data = reprice(_with_own_costs(data) if own else data, lengths, options)
    if not own and any("SNDlib's" in note and "modules" in note for note in data.notes):
        data.notes = (*data.notes, f"to use SNDlib's modules, costs and limits: -p modules={OWN}")
    network: Instance = data.build(Instance)

    km = np.zeros(len(network.ends))
    km[[network.link_number(*link[:2]) for link in data.links]] = lengths
    indoor = network.ends[:, 0] < network.access_count
    indoor &= network.unit_cost + network.fixed_cost == 0
    km[indoor] = 0
    entries = dict(_link_entries(network, data.extras))
    paid, toll = (_column(entries, key, len(km)) for key in ("installed", "routing_cost"))
    site_exists, site_out, exists, out = _states(network, data.extras, entries, options)
    if not own:  # SNDlib charges its set-up cost whatever is installed.
        exists |= paid > 0
    if own:
        out |= ~indoor & ~np.isin(np.arange(len(km)), list(entries))
    tariffs, scale = _tariffs(network, options, entries, indoor)
    max_km, max_hops = _limits(network, data.extras, options)
    terms = Terms(
        protect=options.protect,
        duplex=options.load == "max",
        site_cost=np.where(site_exists, 0.0, network.node_cost),
        site_exists=site_exists,
        fixed=np.where(exists, 0.0, network.fixed_cost),
        exists=exists,
        allowed=~out & ~site_out[network.ends].any(axis=1),
        indoor=indoor,
        km=km,
        paid=paid,
        toll=toll,
        scale=scale,
        tariffs=tariffs,
        max_km=max_km,
        max_hops=max_hops,
    )
    modules = options.modules
    extras = None if isinstance(modules, str) else _extras(network, terms, site_out, out, modules)
    return Prepared(network, terms, extras)


def _lengths(data: NetworkData) -> list[float]:
    """A file with no lengths of its own has the paper's: the unit costs."""
    lengths, entries = list(data.lengths or (link[2] for link in data.links)), data.extras.links
    for i, (one, other, _, _) in enumerate(data.links if entries else ()):
        entry = entries.get((one, other)) or entries.get((other, one))
        if entry and "route_km" in entry:
            lengths[i] = _amount(entry, "route_km")
    return lengths


def _with_own_costs(data: NetworkData) -> NetworkData:
    """SNDlib's: a link has its set-up cost, and a site is free."""
    entries = {frozenset(ends): entry for ends, entry in data.extras.links.items()}
    if not any(entry.get("modules") for entry in entries.values()):
        raise ConfigError(f"{data.where}: has no modules of its own; list them: modules=100:100")
    links = [
        (a, b, unit, entries.get(frozenset((a, b)), Entry({})).get("setup_cost", 0.0))
        for a, b, unit, _ in data.links
    ]
    notes = [n for n in data.notes if not n.startswith(("site cost:", "fixed cost:", "unit cost:"))]
    notes.append("costs: SNDlib's, on its own links; sites and installed capacity are free")
    if bare := sum(entry.get("modules") == () for entry in entries.values()):
        notes.append(f"links without modules ({bare}) may have any other's, at the highest price")
    sites = [(site, 0.0) for site, _ in data.sites]
    return attrs.evolve(data, sites=sites, links=links, notes=tuple(notes))


def _amount(entry: Entry, key: str) -> float:
    if not 0 <= entry[key] < math.inf:
        raise InputError(f"{entry.at}: the {key} must be a finite number, at least 0")
    return float(entry[key])


def _column(entries: dict[int, Entry], key: str, count: int) -> Floats:
    values = np.zeros(count)
    for number, entry in entries.items():
        values[number] = _amount(entry, key) if key in entry else 0
    return values


def _link_entries(network: Instance, extras: Extras) -> Iterator[tuple[int, Entry]]:
    for ends, entry in extras.links.items():
        if (link := _offered(network, *ends)) is not None:
            yield link, entry


def _offered(network: Instance, one: str, other: str) -> int | None:
    try:
        return network.link_number(one, other)
    except InputError:
        return None


def _status(entry: Entry) -> str:
    word = " ".join(str(entry.get("status", CANDIDATE)).casefold().replace("-", " ").split())
    for status, words in _STATES.items():
        if word.replace("_", " ") in words:
            return status
    raise InputError(f"{entry.at}: the status cannot be {word!r:.40}; {suggest(word, _STATES)}")


def _states(
    network: Instance, extras: Extras, entries: dict[int, Entry], options: Options
) -> tuple[Flags, Flags, Flags, Flags]:
    """The sites that exist and that are ruled out, and then the links. An option wins."""
    ids, index = network.ids, network.index
    sites = {index[n]: _status(entry) for n, entry in extras.nodes.items() if n in index}
    links = {link: _status(entry) for link, entry in entries.items()}
    for option, status in (("exists", EXISTS), ("ruled_out", RULED_OUT)):
        for name in getattr(options, option):
            if name in options.exists and name in options.ruled_out:
                raise ConfigError(f"{name!r} cannot both exist and be ruled out")
            if name in index:
                if (site := index.get(f"{name}/T", index[name])) < network.access_count:
                    raise ConfigError(f"{option}: {name!r} is an access node, and has no site")
                sites[site] = status
            elif ends := two_nodes(network, name):
                pair = [f"{end}/T" if f"{end}/T" in index else end for end in ends]
                link = _offered(network, *ends)
                if link is None and (link := _offered(network, *pair)) is None:
                    raise ConfigError(f"{option}: no link {name!r} is on offer")
                links[link] = status
            else:
                word = next((w for w in map(str.strip, name.split(":")) if w not in index), name)
                link_meant = two_nodes(network, re.sub("[-\N{EN DASH}>]+", ":", name))
                hint = f"a link is {':'.join(link_meant)}" if link_meant else suggest(word, ids)
                raise ConfigError(f"{option}: unknown node {word!r}; {hint}")
    # A route that is ruled out between two cities is so for their access nodes too.
    for link in [link for link, status in links.items() if status == RULED_OUT]:
        one, other = (ids[end] for end in network.ends[link])
        for city, site in ((one, other), (other, one)):
            if (beside := _offered(network, city.removesuffix("/T"), site)) is not None:
                links.setdefault(beside, RULED_OUT)

    def flags(states: dict[int, str], status: str, count: int, first: int = 0) -> Flags:
        chosen = [number for number, state in states.items() if state == status and number >= first]
        return np.isin(np.arange(count), chosen)

    return (
        flags(sites, EXISTS, len(ids), network.access_count),
        flags(sites, RULED_OUT, len(ids), network.access_count),
        flags(links, EXISTS, len(network.ends)),
        flags(links, RULED_OUT, len(network.ends)),
    )


def _tariffs(
    network: Instance, options: Options, entries: dict[int, Entry], indoor: Flags
) -> tuple[tuple[Tariff | None, ...], Floats]:
    unit, modules = network.unit_cost, options.modules
    if not modules:
        return (None,) * len(unit), unit.copy()
    most, made = 2 * float(network.volume.sum()), {}

    def tariff(offer: tuple[tuple[float, float], ...]) -> Tariff:
        if offer not in made:
            made[offer] = Tariff([size for size, _ in offer], [price for _, price in offer], most)
        return made[offer]

    if isinstance(modules, str):
        offers = {link: tuple(entry.get("modules", ())) for link, entry in entries.items()}
        offers = {link: tuple(m for m in offer if m[0] > 0) for link, offer in offers.items()}
        dearest = tuple(dict(sorted(m for offer in offers.values() for m in offer)).items())
        tariffs = (
            tariff(offers[link] or dearest) if link in offers else None for link in range(len(unit))
        )
        return tuple(tariffs), np.isin(np.arange(len(unit)), list(offers)).astype(float)
    if not any(module.each for module in modules):
        return (tariff(tuple(module[:2] for module in modules)),) * len(unit), unit.copy()
    return tuple(
        tariff(tuple((size, each + price * cost) for size, price, each in modules))
        for cost in unit.tolist()
    ), (~indoor).astype(float)


def _limits(network: Instance, extras: Extras, options: Options) -> tuple[Floats, Floats]:
    """A demand's own limit wins over the option."""
    count = len(network.demands)
    km, hops = (
        np.full(count, limit(options.max_km), float),
        np.full(count, limit(options.max_hops), float),
    )
    for number, (a, b) in enumerate(network.demands.tolist() if extras.demands else ()):
        entry = extras.demands.get((network.ids[a], network.ids[b]), Entry({}))
        for key, values in (("max_km", km), ("hop_limit", hops)):
            if key in entry:
                values[number] = _amount(entry, key)
    return km, np.floor(hops)


def _extras(
    network: Instance, terms: Terms, site_out: Flags, out: Flags, modules: tuple[Module, ...]
) -> Extras:
    """All that the terms say of the network itself, as the columns that `prepare` reads."""
    ids, extras = network.ids, Extras(tables={"prices": module_rows(modules)} if modules else {})

    def note(where: dict[Any, Entry], keys: Any, key: str, which: Flags, values: Any) -> None:
        for number in np.flatnonzero(which):
            name = ids[number] if keys is None else (ids[keys[number, 0]], ids[keys[number, 1]])
            value = values if isinstance(values, str) else plain(values[number])
            where.setdefault(name, Entry({}))[key] = value

    note(extras.nodes, None, "status", terms.site_exists, EXISTS)
    note(extras.nodes, None, "status", site_out, RULED_OUT)
    note(extras.links, network.ends, "status", terms.exists, EXISTS)
    note(extras.links, network.ends, "status", out, RULED_OUT)
    note(extras.links, network.ends, "installed", terms.paid > 0, terms.paid)
    note(extras.links, network.ends, "route_km", terms.km != network.unit_cost, terms.km)
    for key, values in (("max_km", terms.max_km), ("hop_limit", terms.max_hops)):
        note(extras.demands, network.demands, key, np.isfinite(values), values)
    return extras
