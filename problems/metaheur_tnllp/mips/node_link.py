from __future__ import annotations

import attrs
import numpy as np

from metaheur_tnllp.mips.flows import add_flows, count_flows
from metaheur_tnllp.mips.mip import Mip
from metaheur_tnllp.mips.model import Model, add_capacities, flow_unit
from metaheur_tnllp.network import Network


@attrs.frozen
class MipNodeLink(Mip):
    """The MIP with a flow for each origin and directed arc: small, but with a weak relaxation.

    TNLLP2 of Mysłek (2002), with the two demands of a pair of nodes folded into one.

    Attributes:
        threads: How many HiGHS may use.
        max_size: A model with more coefficients than this is refused before it is built.
        model_file: A file to write the model to before solving it: `.lp` or `.mps`.
        stop: When to end; by default, at a proved optimum. The whole solve is one iteration.
    """

    def _check_size(self, network: Network) -> None:
        origins = np.unique(network.pairs[:, 0])
        flows, sites = count_flows(network, origins), len(network.ids) - network.access_count
        self._admit(flows, 3 * flows + len(origins) * sites)

    def _build(self, model: Model, network: Network) -> None:
        through = add_capacities(model, network)
        origins, commodity = np.unique(network.pairs[:, 0], return_inverse=True)
        amount = network.pair_volume / flow_unit(network)
        for flow in add_flows(model, network, commodity, amount, np.zeros(len(origins))):
            model.put(through[flow.link], flow.column, 1)
