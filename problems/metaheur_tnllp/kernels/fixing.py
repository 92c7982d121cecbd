"""What the relaxation proves, all in float64: its bound, and the links and sites that it fixes."""

from __future__ import annotations

import numpy as np

from metaheur_tnllp.kernels.compiling import entry
from metaheur_tnllp.kernels.dual import add_gains, choose_design, clear_gains
from metaheur_tnllp.kernels.relaxation import CLOSED, FREE, OPEN, Relaxation
from metaheur_tnllp.kernels.scalars import greater, lesser
from metaheur_tnllp.kernels.workspace import BUDGET


@entry
def prove(relax: Relaxation) -> float:
    """The value at the best potentials; NaN if the budget ran out first, so that it must go on."""
    head = relax.head[0]
    head.ticks = 0
    if head.cursor == 0:
        clear_gains(relax, relax.exact_gain)
    while head.cursor < len(relax.groups):
        if head.ticks > BUDGET:
            return np.nan
        add_gains(
            relax, head.cursor, head.centre, relax.exact_volume, relax.exact_unit, relax.exact_gain
        )
        head.cursor += 1
    head.cursor = 0
    return choose_design(relax, relax.exact_fixed, relax.exact_gain)


@entry
def fix(relax: Relaxation, room: float) -> None:
    """After `prove`: fix each link and site whose other state would add more than `room`."""
    sites, states, count = relax.sites, relax.states, len(relax.links)
    for index in range(count):
        link = relax.links[index]
        if states[index] != FREE:
            continue
        at_b = sites[link.b].value
        forced_b = states[count + link.b] == OPEN
        value = link.fixed - (link.gain if link.cell < 0 else relax.exact_gain[link.cell])
        on = greater(0.0, value) + (0.0 if forced_b else greater(0.0, at_b))
        loss = greater(0.0, -value) * (0.5 if link.cell < 0 else 1.0)
        off = loss if forced_b else lesser(loss, greater(0.0, -at_b))
        if link.cell < 0:
            at_a, forced_a = sites[link.a].value, states[count + link.a] == OPEN
            on += 0.0 if forced_a else greater(0.0, at_a)
            off += loss if forced_a else lesser(loss, greater(0.0, -at_a))
        states[index] = CLOSED if on > room else OPEN if off > room else FREE
    for index in range(len(sites)):
        if states[count + index] == FREE and abs(sites[index].value) > room:
            states[count + index] = CLOSED if sites[index].value > 0 else OPEN


@entry
def restrict(relax: Relaxation) -> bool:
    """Draw the consequences of `states` and fill the tables; False if they contradict."""
    head, states, count = relax.head[0], relax.states, len(relax.links)
    for index in range(count):
        link = relax.links[index]
        a, b = count + (link.a if link.cell < 0 else link.b), count + link.b
        if states[a] == CLOSED or states[b] == CLOSED:
            if states[index] == OPEN:
                return False
            states[index] = CLOSED
        elif states[index] == OPEN:
            states[a] = states[b] = OPEN
    head.live_links = head.live_sites = 0
    for index in range(count):
        link = relax.links[index]
        if link.cell >= 0:
            unit = np.inf if states[index] == CLOSED else link.unit
            relax.unit[link.cell] = relax.exact_unit[link.cell] = unit
            relax.fixed[link.cell] = relax.exact_fixed[link.cell] = link.fixed
            relax.ceiling[link.cell] = np.inf if states[index] == OPEN else 0.0
        elif states[index] != CLOSED:
            relax.live_links[head.live_links] = index
            head.live_links += 1
    for index in range(len(relax.sites)):
        if states[count + index] != CLOSED:
            relax.live_sites[head.live_sites] = index
            head.live_sites += 1
    return True
