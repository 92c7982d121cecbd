"""Charging each pair's detours to one chain of links; `bounds.detours` says why."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from metaheur_tnllp.kernels.bundle import Floats, Ints, Records, record
from metaheur_tnllp.kernels.compiling import entry

LISTED = record("link chain start end", "absent charge")  # Its detours are a span of the lists.
PAYER = np.dtype([("chain", "i4"), ("best", "f4"), ("sum", "f4")], align=True)


@entry
def choose_chain(links: Records, pairs: Ints, extras: Floats, payers: Records) -> None:
    """Let the pairs take the chain of these links, if they expect to pay most for it so far."""
    for link in links:
        if link.absent > 0:
            for at in range(link.start, link.end):
                payers[pairs[at]].sum += link.absent * extras[at]
    for link in links:
        if link.absent > 0:
            for at in range(link.start, link.end):
                payer = payers[pairs[at]]
                if payer.sum > payer.best:
                    payer.best, payer.chain = payer.sum, link.chain
                payer.sum = 0.0


@entry
def charge(links: Records, pairs: Ints, extras: Floats, payers: Records) -> None:
    """Set each link's `charge` to the detours of the pairs that have taken its chain."""
    for link in links:
        total = 0.0
        for at in range(link.start, link.end):
            total += extras[at] * (payers[pairs[at]].chain == link.chain)
        link.charge = total


@entry
def span(ends: NDArray[np.int64], order: NDArray[np.int64], group: Ints, absent: Floats) -> None:
    """Kruskal's method: 1 for the links that close a ring when taken in `order`, else 0."""
    for site in range(len(group)):
        group[site] = site
    for link in order:
        a, b = ends[link, 0], ends[link, 1]
        while group[a] != a:
            group[a] = a = group[group[a]]
        while group[b] != b:
            group[b] = b = group[group[b]]
        group[a], absent[link] = b, a == b
