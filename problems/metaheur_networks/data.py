from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import attrs

from metaheur import InputError
from metaheur_networks.extras import Extras

T = TypeVar("T")


@attrs.define(kw_only=True)
class NetworkData:
    """What every reader returns: a network in plain lists, which a caller may change.

    Attributes:
        name: The network's name.
        access: The access nodes' ids.
        sites: Each site's id and cost.
        links: Each link's two ids, unit cost and fixed cost.
        demands: Each demand's source, target and volume.
        positions: x and y by id, where they are known.
        geographic: Whether those are longitude and latitude.
        notes: Lines for the summary.
        lengths: By link, where the links have lengths apart from their unit costs.
        modelled: The sites, and the links by their ids as in `links`, whose cost or fixed cost
            the file left to the cost model.
        extras: The further columns and tables that were asked for.
        where: What messages call the input.
    """

    name: str
    access: list[str]
    sites: list[tuple[str, float]]
    links: list[tuple[str, str, float, float]]
    demands: list[tuple[str, str, float]]
    positions: dict[str, tuple[float, float]] = attrs.Factory(dict)
    geographic: bool = False
    notes: tuple[str, ...] = ()
    lengths: list[float] | None = None
    modelled: set[str | tuple[str, str]] = attrs.Factory(set)
    extras: Extras = attrs.Factory(Extras)
    where: object = ""

    def build(self, cls: Callable[..., T], /, **more: Any) -> T:
        """Call `cls` with the arguments of `Instance` and `more`. Errors name the input."""
        keys = "name", "access", "sites", "links", "demands", "positions", "geographic", "notes"
        try:
            return cls(**({key: getattr(self, key) for key in keys} | more))
        except InputError as error:
            listed = "no path" in str(error) and any("links=listed" in n for n in self.notes)
            advice = "; list more links, or pass -p links=all" if listed else ""
            raise InputError(f"{self.where}: {error}{advice}") from error
