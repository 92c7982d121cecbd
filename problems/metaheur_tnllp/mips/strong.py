from __future__ import annotations

import attrs
import numpy as np

from metaheur_tnllp.mips.flows import add_flows, count_flows
from metaheur_tnllp.mips.mip import Mip
from metaheur_tnllp.mips.model import Model, site_ends
from metaheur_tnllp.network import Network


@attrs.frozen
class MipStrong(Mip):
    """A MIP with a unit of flow for each pair of nodes: large, but with a tight relaxation.

    A pair's flow on a link, both ways together, is at most the link's binary; its flow into a site
    is at most the site's; and a link's binary is at most those of its sites. This is the
    disaggregated form of Balakrishnan, Magnanti and Wong (1989), with sites.

    Attributes:
        threads: How many HiGHS may use.
        max_size: A model with more coefficients than this is refused before it is built.
        model_file: A file to write the model to before solving it: `.lp` or `.mps`.
        stop: When to end; by default, at a proved optimum. The whole solve is one iteration.
    """

    def _check_size(self, network: Network) -> None:
        flows = count_flows(network, network.pairs[:, 0])
        sites = len(network.ids) - network.access_count
        # A flow stands in two equations and two limits; an arc between sites shares its binary's
        # coefficient with its reverse.
        self._admit(flows, int(4.5 * flows) + 2 * len(network.pairs) * sites)

    def _build(self, model: Model, network: Network) -> None:
        count = len(network.pairs)
        first, inner, last = add_flows(
            model, network, np.arange(count), np.ones(count), network.pair_volume
        )
        for flow in (first, last):
            on_link = model.at_most_zero(len(flow.column))
            model.put(on_link, flow.column, 1)
            model.put(on_link, model.links[flow.link], -1)

        links, place = np.unique(inner.link, return_inverse=True)
        on_link = model.at_most_zero(count * len(links)).reshape(count, len(links))
        model.put(on_link[:, place], inner.column, 1)
        model.put(on_link, model.links[links], -1)

        sites = model.sites[network.access_count :]
        into_site = model.at_most_zero(count * len(sites)).reshape(count, len(sites))
        for flow in (first, inner):
            model.put(into_site[flow.commodity, flow.site - network.access_count], flow.column, 1)
        model.put(into_site, sites, -1)

        link, site = site_ends(network)
        needs_site = model.at_most_zero(len(link))
        model.put(needs_site, model.links[link], 1)
        model.put(needs_site, model.sites[site], -1)
