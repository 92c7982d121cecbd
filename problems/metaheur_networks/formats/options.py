from __future__ import annotations

import math
from numbers import Integral, Real
from typing import Any

import attrs

from metaheur import ConfigError, suggest
from metaheur_networks.extras import Wanted

_CHOICES = {
    "format": ("json", "sndlib", "sndlib-xml", "tables", "graphml", "gml", "ufl", "stp"),
    "links": ("all", "listed"),
    "lengths": ("estimated", "hops"),
    "coordinates": ("geographic", "plane"),
    "decimal": ("point", "comma"),
}


@attrs.frozen(kw_only=True)
class Options:
    """The options of `read_network`, checked. None means that one was not given."""

    format: str | None = None
    sites: int | str | None = None
    links: str | None = None
    link_factor: float | None = None
    node_cost: float | None = None
    demands: Any = None
    lengths: str | None = None
    coordinates: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    seed: int | None = None
    wanted: Wanted = attrs.Factory(Wanted)

    @classmethod
    def of(cls, given: dict[str, Any], wanted: Wanted | None) -> Options:
        known = [name for name in attrs.fields_dict(cls) if name != "wanted"]
        for name in given:
            if name not in known:
                raise ConfigError(f"unknown option {name!r}; {suggest(name, known)}")
        return cls(**given, wanted=wanted or Wanted())

    def __attrs_post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if (word := getattr(self, name)) not in (None, *choices):
                raise ConfigError(f"{name} cannot be {word!r}; {suggest(str(word), choices)}")
        for name in ("link_factor", "node_cost"):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, Real) and 0 <= float(value) < math.inf):
                raise ConfigError(f"{name} must be a finite number, at least 0, not {value!r}")
        if self.sites not in (None, "all") and not _whole(self.sites, 1):
            raise ConfigError(f"sites must be all or a count, at least 1, not {self.sites!r}")
        if self.seed is not None and not _whole(self.seed, 0):
            raise ConfigError(f"seed must be a whole number, at least 0, not {self.seed!r}")

    def allow(self, names: tuple[str, ...], source: object, kind: str) -> None:
        """Refuse an option that would have no effect on this kind of input."""
        for name, value in attrs.asdict(self, recurse=False).items():
            if value is not None and name not in (*names, "wanted"):
                raise ConfigError(f"{source}: the option {name} does not apply to {kind}")


def _whole(value: object, least: int) -> bool:
    return isinstance(value, Integral) and int(value) >= least
