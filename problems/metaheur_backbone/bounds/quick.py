from __future__ import annotations

import numpy as np

from metaheur_backbone.kernels.tables import Tables
from metaheur_backbone.terms import Terms
from metaheur_networks import Instance


def quick_bound(network: Instance, terms: Terms, tables: Tables) -> float:
    """The least routing cost, and the fixed costs of the links that each access node needs."""
    routing = float(network.volume @ tables.demands["floor"]) * (0.5 if terms.duplex else 1.0)
    routing = max(0.0, routing - float(terms.paid @ tables.links["rate"]))
    fixed = 0.0
    for node in tables.nodes[np.unique(network.demands)]:
        links = tables.around[node["first"] + 1 : node["middle"]] >> 1
        if not terms.indoor[links].any():
            fixed += float(np.sort(terms.fixed[links])[: terms.paths].sum())
    return (routing + fixed) * (1 - 1e-10)
