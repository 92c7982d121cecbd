from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import attrs
import numpy as np

from metaheur import ConfigError, within
from metaheur_tnllp.mips.arcs import Arcs, Indices, ranges
from metaheur_tnllp.mips.mip import Mip
from metaheur_tnllp.mips.model import Model, add_capacities, flow_unit
from metaheur_tnllp.network import Network


class _Stems(NamedTuple):
    """Simple paths of one length from an origin to a site, and the ways to end each of them."""

    links: Indices  # A row a stem.
    first_exit: Indices
    exits: Indices  # By stem: how many.
    exit_pair: Indices
    exit_link: Indices


@attrs.frozen
class MipLinkPath(Mip):
    """The MIP with a flow for each demand and simple path, which suits few sites or short paths.

    TNLLP1 of Mysłek (2002), with the two demands of a pair of nodes folded into one.

    Attributes:
        max_links: The most links on a path of the model. With a limit the solver's bound does not
            hold for the full problem, and is not reported. The design that it finds is routed on
            its shortest paths, however many links those have.
        threads: How many HiGHS may use.
        max_size: A model with more coefficients than this is refused before it is built.
        model_file: A file to write the model to before solving it: `.lp` or `.mps`.
        stop: When to end; by default, at a proved optimum. The whole solve is one iteration.
    """

    max_links: int | None = attrs.field(default=None, kw_only=True, validator=within(2, whole=True))

    _instead = "set a low max_links, or use mip-strong or mip-node-link"

    @property
    def proves(self) -> bool:
        return self.max_links is None

    def _check_size(self, network: Network) -> None:
        paths = size = 0
        served = np.zeros(len(network.pairs), bool)
        for stems in self._stems(network):
            count = int(stems.exits.sum())
            paths, size = paths + count, size + count * (stems.links.shape[1] + 2)
            self._admit(paths, size, "at least")
            served[stems.exit_pair[ranges(stems.first_exit, stems.exits)[1]]] = True
        if not served.all():
            one, other = (network.ids[node] for node in network.pairs[served.argmin()])
            raise ConfigError(
                f"max_links is too low: no path of at most {self.max_links} links joins "
                f"{one!r} and {other!r}"
            )

    def _build(self, model: Model, network: Network) -> None:
        through = add_capacities(model, network)
        carried = model.equal(network.pair_volume / flow_unit(network))
        for stems in self._stems(network):
            stem, ending = ranges(stems.first_exit, stems.exits)
            flow = model.variables(np.zeros(len(stem)))
            model.put(carried[stems.exit_pair[ending]], flow, 1)
            model.put(through[stems.links[stem]], flow[:, None], 1)
            model.put(through[stems.exit_link[ending]], flow, 1)

    def _stems(self, network: Network) -> Iterator[_Stems]:
        """Breadth first, so that the paths are counted before they are made."""
        arcs, size = Arcs(network), len(network.ids)
        origin, destination = network.pairs.astype(np.int64).T
        work = int(arcs.degree[destination].sum())
        self._admit_search(work)
        pair, last = arcs.leaving(destination)
        keys = origin[pair] * size + arcs.head[last]
        order = keys.argsort(kind="stable")
        keys, pair, last = keys[order], pair[order], last[order]

        nodes = np.unique(origin)[:, None]
        links = nodes[:, :0]
        while len(nodes) and nodes.shape[1] < (self.max_links or size):
            work += int(arcs.degree[nodes[:, -1]].sum()) * nodes.shape[1]
            self._admit_search(work)
            stem, arc = arcs.leaving(nodes[:, -1])
            simple = (nodes[stem] != arcs.head[arc, None]).all(axis=1)
            stem, arc = stem[simple], arc[simple]
            nodes = np.column_stack([nodes[stem], arcs.head[arc]])
            links = np.column_stack([links[stem], arcs.link[arc]])
            wanted = nodes[:, 0] * size + nodes[:, -1]
            first = keys.searchsorted(wanted)
            exits = keys.searchsorted(wanted, "right") - first
            yield _Stems(links, first, exits, pair, arcs.link[last])

    def _admit_search(self, work: int) -> None:
        if work > self.max_size:
            self._refuse(f"listing its paths takes at least {work:,} entries")
