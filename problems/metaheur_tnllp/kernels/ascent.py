"""Raising the bound with the volume algorithm (Barahona and Anbil, 2000).

A step goes from the best potentials along a running mean of subgradients. The same mean of the
relaxed designs estimates the solution of the linear relaxation.
"""

from __future__ import annotations

import numpy as np

from metaheur_tnllp.kernels.cheapest import map_distances
from metaheur_tnllp.kernels.compiling import entry, sharing
from metaheur_tnllp.kernels.dual import add_gains, choose_design, clear_gains
from metaheur_tnllp.kernels.lanes import LANES, exceeds, load, most, spread, store, total
from metaheur_tnllp.kernels.relaxation import Relaxation
from metaheur_tnllp.kernels.scalars import greater, lesser
from metaheur_tnllp.kernels.workspace import BUDGET, FAR, Workspace

shared = sharing(Relaxation)
_BLEND, _FADE = 0.15, 50  # A new subgradient's weight in the mean, and the steps in which it fades.
_FASTER, _SLOWER = 1.1, 0.66  # The pace changes after a good step, and after a run of bad ones.
_PATIENCE = 0.5  # How much of the mean such a run has replaced.
_TOLL_WEIGHT = 0.5  # Of a step in the difference between a site's two potentials.
_TINY = np.float32(1e-12)  # Added and taken away, it keeps fading means from turning subnormal.


@entry
def start_potentials(relax: Relaxation, work: Workspace, index: int) -> int:
    """Set them by shortest distances, for groups from `index`; return where to go on."""
    count, shortest, potentials = len(relax.sites), work.shortest, relax.potentials
    scale = relax.head[0].scale / relax.head[0].volume_scale
    work.head[0].ticks = 0
    while index < len(relax.groups) and work.head[0].ticks < BUDGET:
        group = relax.groups[index]
        row, origin = group.blocks * LANES, group.origin
        map_distances(work, origin)
        for lane in range(row):
            target = relax.targets[group.first_block * LANES + lane]
            if target < 0:
                continue
            span, at = FAR, group.start + lane
            for i in range(work.nodes[target].first, work.nodes[target].first_access):
                site = work.arcs[i].to - work.head[0].access
                span = lesser(span, shortest[origin * count + site] + work.arcs[i].unit)
            if span:
                map_distances(work, target)
            volume = relax.exact_volume[group.first_block * LANES + lane] * scale
            for site in range(count):
                behind, ahead = shortest[origin * count + site], shortest[target * count + site]
                level = 0.5 * volume * (lesser(behind, span) - lesser(ahead, span))
                potentials[at + 2 * site * row] = potentials[at + (2 * site + 1) * row] = level
            potentials[at + 2 * count * row] = -0.5 * volume * span
            potentials[at + (2 * count + 1) * row] = 0.5 * volume * span
        work.head[0].ticks += 10 * row * count
        index += 1
    return index


@shared
def _try_step(relax: Relaxation, index: int, size: float) -> None:
    """Set one group's trial potentials, and add their gains."""
    head, group = relax.head[0], relax.groups[index]
    potentials, direction = relax.potentials, relax.direction
    row, trial = group.blocks * LANES, len(direction) - head.centre
    for at in range(0, row, LANES):
        step = load(relax.weights, group.first_block * LANES + at) * size
        for i in range(head.live_sites):
            here = group.start + 2 * relax.live_sites[i] * row + at
            inward = load(potentials, head.centre + here)
            outward = load(potentials, head.centre + here + row)
            level = (inward + outward) * 0.5 + step * load(direction, here)
            toll = (
                most(outward - inward + step * load(direction, here + row) * _TOLL_WEIGHT, 0.0)
                * 0.5
            )
            store(potentials, trial + here, level - toll)
            store(potentials, trial + here + row, level + toll)
        for end in range(2):
            here = group.start + (2 * len(relax.sites) + end) * row + at
            level = load(potentials, head.centre + here) + step * load(direction, here)
            store(potentials, trial + here, level)
    add_gains(relax, index, trial, relax.volume, relax.unit, relax.gain)


@shared
def _route_transit(relax: Relaxation, index: int, half: int) -> None:
    """Set `flows` to what one group sends over the relaxed design's transit links."""
    head, group, potentials, flows = (
        relax.head[0],
        relax.groups[index],
        relax.potentials,
        relax.flows,
    )
    row, start, first = group.blocks * LANES, half + group.start, group.first_block * LANES
    zero = spread(np.float32(0))
    for i in range(head.live_links):
        link = relax.links[relax.live_links[i]]
        if not link.use:
            continue
        a, b, lead = 2 * link.a * row, 2 * link.b * row, zero
        for at in range(0, row, LANES):
            length, here = load(relax.volume, first + at) * link.unit, start + at
            lead += most(
                load(potentials, here + b) - load(potentials, here + a + row) - length, zero
            )
            lead -= most(
                load(potentials, here + a) - load(potentials, here + b + row) - length, zero
            )
        tail, tip = (a + row, b) if total(lead) > 0 else (b + row, a)
        for at in range(0, row, LANES):
            rise = load(potentials, start + tip + at) - load(potentials, start + tail + at)
            flow = exceeds(rise, load(relax.volume, first + at) * link.unit) * link.use
            store(flows, tail + at, load(flows, tail + at) + flow)
            store(flows, tip + at, load(flows, tip + at) + flow)


@shared
def _blend_subgradient(relax: Relaxation, index: int, half: int) -> None:
    """Blend one group's subgradient at the potentials in `half` into the direction."""
    _route_transit(relax, index, half)
    head, group, potentials, flows = (
        relax.head[0],
        relax.groups[index],
        relax.potentials,
        relax.flows,
    )
    direction, row, blend = relax.direction, group.blocks * LANES, np.float32(head.blend)
    zero = spread(np.float32(0))
    norm, dot = zero, zero
    for block in range(group.blocks):
        at, first = block * LANES, (group.first_block + block) * LANES
        volumes, weights = load(relax.volume, first), load(relax.weights, first)
        ends = group.start + 2 * len(relax.sites) * row + at
        origin, target = load(potentials, half + ends), load(potentials, half + ends + row)
        sent = received = norms = dots = zero
        for i in range(head.live_sites):
            site = relax.live_sites[i]
            local, entry = 2 * site * row + at, group.cell + site * LANES
            here, cell = group.start + local, relax.chunks[group.first_block + block] + site * LANES
            inward, outward = load(potentials, half + here), load(potentials, half + here + row)
            entering = exceeds(inward - origin, volumes * relax.unit[entry]) * relax.use[entry]
            leaving = exceeds(target - outward, volumes * load(relax.unit, cell))
            leaving *= load(relax.use, cell)
            sent, received = sent + entering, received + leaving
            inflow, outflow = load(flows, local) + entering, load(flows, local + row) + leaving
            store(flows, local, zero)
            store(flows, local + row, zero)
            new, old = outflow - inflow, load(direction, here)
            mean = old + (new - old) * blend + _TINY - _TINY
            store(direction, here, mean)
            norms, dots = norms + mean * mean, dots + new * old
            new = (inflow + outflow) * 0.5 - relax.sites[site].use
            old = load(direction, here + row)
            mean = old + (new - old) * blend + _TINY - _TINY
            store(direction, here + row, mean)
            movable = most(exceeds(outward, inward), exceeds(mean, zero)) * _TOLL_WEIGHT
            norms += mean * mean * movable
            dots += new * old * movable
        wanted = exceeds(volumes, zero)
        for end in range(2):
            new, old = (
                wanted - received if end else sent - wanted,
                load(direction, ends + end * row),
            )
            mean = old + (new - old) * blend + _TINY - _TINY
            store(direction, ends + end * row, mean)
            norms, dots = norms + mean * mean, dots + new * old
        norm, dot = norm + norms * weights, dot + dots * weights
    head.next_norm += total(norm)
    head.dot += total(dot)
    head.ticks += group.blocks * 15 * head.live_sites


@shared
def _end_step(relax: Relaxation) -> None:
    """Average the relaxed design, keep the trial if it is better, and adapt the pace."""
    head = relax.head[0]
    for cell in range(0, len(relax.use), LANES):
        mean = load(relax.mean, cell)
        store(relax.mean, cell, mean + (load(relax.use, cell) - mean) * head.blend + _TINY - _TINY)
    for i in range(head.live_links):
        link = relax.links[relax.live_links[i]]
        link.mean += (link.use - link.mean) * head.blend + 1e-20
    for i in range(head.live_sites):
        site = relax.sites[relax.live_sites[i]]
        site.mean += (site.use - site.mean) * head.blend + 1e-20
    if head.value > head.best:
        head.best, head.centre, head.reds = head.value, len(relax.direction) - head.centre, 0
        if head.dot >= 0:
            head.pace = lesser(2.0, head.pace * _FASTER)
    else:
        head.reds += 1
        if head.reds * head.blend >= _PATIENCE:
            head.reds, head.pace = 0, greater(1e-4, head.pace * _SLOWER)
    head.age += 1
    head.blend = _BLEND / (1 + head.age / _FADE) ** 0.7
    head.norm, head.next_norm, head.dot = head.next_norm, 0.0, 0.0
    head.steps -= 1


@entry
def climb(relax: Relaxation) -> None:
    """Work off `head.steps`, a group at a time, until the budget is spent or the target met."""
    head, count = relax.head[0], len(relax.groups)
    head.ticks = 0
    while head.steps and head.ticks < BUDGET:
        if head.cursor == 0:
            clear_gains(relax, relax.gain)
        if head.cursor < count:
            size = head.pace * (head.target - head.best) / greater(head.norm, 1e-9)
            _try_step(relax, head.cursor, size if head.best > -np.inf else 0.0)
        else:
            if head.cursor == count:
                head.value = choose_design(relax, relax.fixed, relax.gain)
            _blend_subgradient(relax, head.cursor - count, len(relax.direction) - head.centre)
        head.cursor += 1
        if head.cursor == 2 * count:
            head.cursor = 0
            _end_step(relax)
            if head.best >= head.target:
                head.steps = 0
