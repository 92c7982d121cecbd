"""The value of the relaxation at given potentials, in the precision of the tables passed.

There is no fast-math here. An absent link's infinite unit cost may meet a volume of 0; `most`
turns the resulting NaN into no gain.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from metaheur_tnllp.kernels.compiling import inner
from metaheur_tnllp.kernels.lanes import LANES, exceeds, least, like, load, most, store, total
from metaheur_tnllp.kernels.relaxation import OPEN, Relaxation
from metaheur_tnllp.kernels.scalars import greater


@inner
def add_gains(relax: Relaxation, index: int, half: int, volume: Any, unit: Any, gain: Any) -> None:
    """Add what one origin's pairs would pay for each link and site; `half` picks the potentials."""
    head, group, potentials = relax.head[0], relax.groups[index], relax.potentials
    row, start, first = group.blocks * LANES, half + group.start, group.first_block * LANES
    ends = start + 2 * len(relax.sites) * row
    zero = load(volume, 0) * 0.0
    spans = zero
    for at in range(0, row, LANES):
        spans += like(load(potentials, ends + row + at), zero)
        spans -= like(load(potentials, ends + at), zero)
    head.sum += total(spans)
    for i in range(head.live_sites):
        site = relax.live_sites[i]
        here, tolls, entering = start + 2 * site * row, zero, zero
        entry_unit = unit[group.cell + site * LANES]
        for block in range(group.blocks):
            at, cell = block * LANES, relax.chunks[group.first_block + block] + site * LANES
            inward = like(load(potentials, here + at), zero)
            outward = like(load(potentials, here + row + at), zero)
            volumes = load(volume, first + at)
            tolls += most(outward - inward, zero)
            rise = inward - like(load(potentials, ends + at), zero)
            entering += most(rise - volumes * entry_unit, zero)
            rise = like(load(potentials, ends + row + at), zero) - outward
            store(gain, cell, load(gain, cell) + most(rise - volumes * load(unit, cell), zero))
        relax.sites[site].value -= total(tolls)
        if entry_unit < np.inf:
            gain[group.cell + site * LANES] += total(entering)
    for i in range(head.live_links):
        link = relax.links[relax.live_links[i]]
        a, b, forward, backward = start + 2 * link.a * row, start + 2 * link.b * row, zero, zero
        for at in range(0, row, LANES):
            length = load(volume, first + at) * link.unit
            rise = like(load(potentials, b + at), zero) - like(load(potentials, a + row + at), zero)
            forward += most(rise - length, zero)
            rise = like(load(potentials, a + at), zero) - like(load(potentials, b + row + at), zero)
            backward += most(rise - length, zero)
        # An origin's paths form a tree, so they all cross a link in the same direction.
        link.gain += greater(total(forward), total(backward))
    head.ticks += (group.blocks + 1) * (2 * head.live_links + 12 * head.live_sites)


@inner
def clear_gains(relax: Relaxation, gain: Any) -> None:
    head = relax.head[0]
    head.sum = 0.0
    for cell in range(len(gain)):
        gain[cell] = 0.0
    for i in range(head.live_links):
        relax.links[relax.live_links[i]].gain = 0.0
    for site in range(len(relax.sites)):
        relax.sites[site].value = relax.sites[site].cost


@inner
def choose_design(relax: Relaxation, fixed: Any, gain: Any) -> float:
    """The relaxation's value. A site earns what its access links gain, and half of the others."""
    head, sites, states = relax.head[0], relax.sites, relax.states
    for i in range(head.live_links):
        link = relax.links[relax.live_links[i]]
        link.use = link.fixed < link.gain or states[relax.live_links[i]] == OPEN
        sites[link.a].value += 0.5 * link.use * (link.fixed - link.gain)
        sites[link.b].value += 0.5 * link.use * (link.fixed - link.gain)
    value, stride = head.sum, len(sites) * LANES
    for i in range(head.live_sites):
        index = relax.live_sites[i]
        site, values = sites[index], load(gain, 0) * 0.0
        for cell in range(index * LANES, len(gain), stride):
            ceiling = like(load(relax.ceiling, cell), values)
            values += least(load(fixed, cell) - load(gain, cell), ceiling)
        site.value += total(values)
        site.use = site.value < 0 or states[len(relax.links) + index] == OPEN
        value += site.use * site.value
        for cell in range(index * LANES, len(gain), stride):
            ceiling = load(relax.ceiling, cell)
            used = exceeds(ceiling, like(load(fixed, cell) - load(gain, cell), ceiling))
            store(relax.use, cell, used * site.use)
    for i in range(head.live_links):
        link = relax.links[relax.live_links[i]]
        link.use *= 0.5 * (sites[link.a].use + sites[link.b].use)
    return float(value)
