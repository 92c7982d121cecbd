"""What leaving a transit link out must cost in detours.

Without a set of links, a pair pays at least the detour that any one of them would cause alone. So
each pair may charge its detour to one link, or shares of it to several, and a design pays either a
link's fixed cost or its charges. A pair may even charge a whole chain of links in full if no design
can lack two of them. The charges go where the cheapest connected design would leave links out, and
that design and the charges answer each other in turn, as in fictitious play (Brown, 1951).
"""

from __future__ import annotations

from collections.abc import Generator, Iterator

import numpy as np
from numpy.typing import NDArray

from metaheur_networks import Instance
from metaheur_tnllp.bounds.connection import tied
from metaheur_tnllp.kernels.bundle import Flags, Floats
from metaheur_tnllp.kernels.charging import LISTED, PAYER, charge, choose_chain, span
from metaheur_tnllp.kernels.transit import detours, measure, transit
from metaheur_tnllp.kernels.workspace import UNSERVED

_MOST_LISTED = 30_000_000  # Detours, at 12 bytes each. Further ones go uncharged.
_MOST_ROUNDS = 201
_BATCH = 1_000_000  # Detours that take a few milliseconds.


class Detours:
    """It counts the pairs whose access nodes have one link each, and so have no choice of site."""

    def __init__(self, network: Instance) -> None:
        access, ends = network.access_count, network.ends
        self.first = len(ends) - network.transit_link_count
        self.ends, self.fixed = ends[self.first :] - access, network.fixed_cost[self.first :]
        self.count = len(network.ids) - access
        home = np.zeros(access, np.int64)
        home[ends[: self.first, 0]] = ends[: self.first, 1]
        single = np.bincount(ends[: self.first, 0], minlength=access) == 1
        counted = single[network.pairs].all(axis=1)
        self.hubs, self.volume = home[network.pairs[counted]], network.pair_volume[counted]
        self.network = network

    def charges(self) -> Iterator[Floats | None]:
        """After each round a valid charge for every link, better as a rule; None in between."""
        if not len(self.hubs) or not self.network.unit_cost[self.first :].any():
            return
        links, pairs, extras = yield from self._list()
        starts = np.flatnonzero(np.diff(links["chain"], prepend=-1))
        chains, payers = np.split(links, starts[1:]), np.zeros(self.count**2, PAYER)
        charges, absent = np.zeros(len(self.network.ends)), np.zeros(len(self.ends))
        left_out, group = absent.copy(), np.zeros(self.count, np.int32)
        mean, listed = charges[self.first :], links["link"].copy()
        for made in range(_MOST_ROUNDS if len(links) else 0):
            span(self.ends, (self.fixed - mean).argsort(), group, left_out)
            absent += (left_out * (mean < self.fixed) - absent) * _weight(made)
            links["absent"], payers["best"], payers["chain"] = absent[listed], 0, -1
            for step in choose_chain, charge:
                work = 0
                for chain in chains:
                    step(chain, pairs, extras, payers)
                    if (work := work + chain[-1]["end"] - chain[0]["start"]) > _BATCH:
                        work = 0
                        yield None
            mean[listed] += (links["charge"] - mean[listed]) * _weight(made)
            yield charges

    def _list(self) -> Generator[None, None, tuple[NDArray[np.void], NDArray[np.int32], Floats]]:
        """The links that can be done without, by chain, and the detours for each."""
        everything = np.ones(len(self.network.ends), np.bool_)
        net = transit(self.network, everything, self.hubs, self.volume)
        for site in range(self.count):
            measure(net, site)
            if site % 16 == 15:
                yield
        room = min(_MOST_LISTED, len(self.hubs) * len(self.ends))
        pairs, extras, used = np.empty(room, np.int32), np.empty(room), 0
        links, needed = np.zeros(len(self.ends), LISTED), np.zeros(len(self.ends), np.bool_)
        for link in range(len(links)):
            total, size = detours(net, link, UNSERVED, pairs[used:], extras[used:])
            needed[link] = total >= UNSERVED
            size *= not needed[link]
            links[link], used = (link, 0, used, used + size, 0, 0), used + size
            yield
        links["chain"] = self._chains(~needed)
        links = links[links["start"] < links["end"]]
        return links[links["chain"].argsort(kind="stable")], pairs, extras

    def _chains(self, spare: Flags) -> NDArray[np.int64]:
        """A number by link, shared along sites that have just two `spare` links.

        All sites of a chain send, so without two of its links some are cut off from the others.
        """
        hubs, chain = self.hubs - self.network.access_count, np.arange(len(self.ends))
        sends = np.bincount(hubs.ravel(), minlength=self.count) > 0
        if (tied(hubs, self.count, hubs[0, 0]) != sends).any():
            return chain  # A stretch of a chain might then do without the rest.
        sites, links = self.ends[spare].ravel(), chain[spare].repeat(2)
        inner = (sends & (np.bincount(sites, minlength=self.count) == 2))[sites]
        joints = links[inner][sites[inner].argsort()].reshape(-1, 2)
        joints = joints[sends[self.ends[joints]].all(axis=(1, 2))]
        while (chain[joints[:, 0]] != chain[joints[:, 1]]).any():
            np.minimum.at(chain, joints, chain[joints[:, ::-1]])
        return chain


def _weight(made: int) -> float:
    return 2 / (made + 2)
