"""The planner's options, checked, and the columns and the table that a file may have for them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from numbers import Real
from os import PathLike
from typing import Any

import attrs

from metaheur import ConfigError, one_of, within
from metaheur_backbone.tariff import Module
from metaheur_networks import Column, Instance, Wanted

OWN = "file"
MAX_MODULES = 100
LARGEST = 1e30
PRICES = (
    Column("item", text=True),
    Column("capacity", also=("size",)),
    Column("price", also=("cost", "price each")),
    Column("price_per_km", also=("per km", "km price", "cost per km")),
)
_STATUS = Column("status", also=("state",), text=True)


def _modules(given: Any) -> tuple[Module, ...] | str:
    if given is None or (isinstance(given, str) and given == OWN):
        return given or ()
    items = given.split(",") if isinstance(given, str) else given
    modules = []
    for item in items if isinstance(items, Sequence) else [items]:
        if isinstance(item, str) and not item.strip():
            continue
        try:
            module = Module(*map(float, item.split(":") if isinstance(item, str) else item))
        except (TypeError, ValueError):
            raise ConfigError(
                f"modules: {item!r:.40} is not CAPACITY:PRICE or CAPACITY:PRICE:EACH; write, say, "
                f"modules=100:100,400:250, or modules={OWN} for SNDlib's own"
            ) from None
        if fault := module_fault(module):
            raise ConfigError(f"modules: in {item!r:.40}, {fault}")
        modules.append(module)
    if len(modules) > MAX_MODULES:
        raise ConfigError(f"modules: there are {len(modules):,}; the limit is {MAX_MODULES}")
    return tuple(modules)


def module_fault(module: Module) -> str:
    if not 1 / LARGEST <= module.capacity <= LARGEST:
        return "the capacity must be a finite number above 0"
    return "" if all(0 <= x <= LARGEST for x in module) else "a price must be finite, at least 0"


def _names(given: Any) -> tuple[str, ...]:
    items = [] if given is None else given.split(",") if isinstance(given, str) else given
    items = [items] if isinstance(items, Real) else items
    joined = (":".join(map(str, x)) if isinstance(x, tuple | list) else str(x) for x in items)
    return tuple(name.strip() for name in joined if name.strip())


@attrs.frozen(kw_only=True)
class Options:
    """Those options of `Backbone.read` that the network's reader does not know."""

    protect: str = attrs.field(default="none", validator=one_of("none", "link", "node"))
    modules: tuple[Module, ...] | str = attrs.field(default=None, converter=_modules)
    load: str = attrs.field(default="sum", validator=one_of("sum", "max"))
    max_km: float | None = attrs.field(default=None, validator=within(0))
    max_hops: int | None = attrs.field(default=None, validator=within(0, whole=True))
    site_price: float | None = attrs.field(default=None, validator=within(0, LARGEST))
    km_price: float | None = attrs.field(default=None, validator=within(0, LARGEST))
    prices: str | PathLike[str] | None = None
    exists: tuple[str, ...] = attrs.field(default=None, converter=_names)
    ruled_out: tuple[str, ...] = attrs.field(default=None, converter=_names)
    compare: str | PathLike[str] | None = None
    show: str | None = None

    @classmethod
    def split(cls, given: dict[str, Any]) -> tuple[Options, dict[str, Any]]:
        """These options, and the rest, which are the reader's."""
        known = attrs.fields_dict(cls)
        ours = {k: v for k, v in given.items() if k in known and v is not None}
        return cls(**ours), {k: v for k, v in given.items() if k not in known}

    @property
    def wanted(self) -> Wanted:
        return Wanted(
            nodes=[_STATUS],
            links=[
                _STATUS,
                Column("installed", also=("paid", "paid capacity", "installed capacity")),
                Column("route_km"),
            ],
            demands=[
                Column("max_km", also=("max length", "km limit")),
                Column("hop_limit", also=("max hops",)),
            ],
            tables={"prices": PRICES},
            sndlib=self.modules == OWN,
        )


def two_nodes(network: Instance, text: str) -> tuple[str, str] | None:
    """The ids in `A:B`. An id may have a colon of its own."""
    for at in (i for i, character in enumerate(text) if character == ":"):
        one, other = text[:at].strip(), text[at + 1 :].strip()
        if one in network.index and other in network.index:
            return one, other
    return None


def limit(value: float | None) -> float:
    return math.inf if value is None else value
