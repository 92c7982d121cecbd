from __future__ import annotations

from collections.abc import Mapping, Sequence

import attrs

from metaheur_networks.extras import Record
from metaheur_networks.instance import Instance


@attrs.frozen(kw_only=True)
class Plan:
    """A design as plain data, to be exported or drawn. Any key of a record becomes a column.

    Attributes:
        instance: The network.
        sites: The ids of the installed sites.
        links: A record for each installed link, with `source`, `target` and `capacity`. The map
            also shows a `load`, and whether the `status` is `exists`.
        routes: A record for each demand, with `source`, `target`, `volume` and `path`, a list of
            ids. The map needs none.
        costs: The parts of the cost, by name.
        cost: The whole cost; by default their sum.
        nodes: Further or changed columns of the nodes, by id.
        tables: Further tables, by name.
        summary: Further rows of the summary.
    """

    instance: Instance
    sites: Sequence[str]
    links: Sequence[Record]
    routes: Sequence[Record] = ()
    costs: Mapping[str, float]
    cost: float = attrs.Factory(lambda self: sum(self.costs.values()), takes_self=True)
    nodes: Mapping[str, Record] = attrs.Factory(dict)
    tables: Mapping[str, Sequence[Record]] = attrs.Factory(dict)
    summary: Mapping[str, str | float] = attrs.Factory(dict)
