"""Demands for a network that has none."""

from __future__ import annotations

from collections import Counter
from itertools import chain, combinations

from metaheur import InputError
from metaheur_networks.formats.cities.outline import Outline
from metaheur_networks.formats.fields import check_size, some
from metaheur_networks.instance import GRAVITY_NOTE

_MEAN_VOLUME = 100


def add_gravity_demands(outline: Outline) -> None:
    """One demand for each pair, in proportion to the product of the two weights."""
    names = outline.with_role("city", "access")
    check_size(len(names) * (len(names) - 1) // 2, "demands", outline.where)
    weights = {n: size for n in names if (size := outline.places[n].population) is not None}
    basis = "population"
    if weights and len(weights) < len(names):
        lacking = some(name for name in names if name not in weights)
        raise InputError(f"{outline.where}: the gravity model lacks the population of {lacking}")
    if not weights and outline.links:
        degree = Counter(chain.from_iterable(outline.links))
        weights, basis = {name: degree[name] for name in names}, "number of links"
    elif not weights:
        weights, basis = dict.fromkeys(names, 1), "equal weights"
    largest = max(weights.values(), default=0) or 1
    pulls = [(a, b, weights[a] / largest * weights[b] / largest) for a, b in combinations(names, 2)]
    scale = _MEAN_VOLUME * len(pulls) / (sum(pull for _, _, pull in pulls) or 1)
    outline.clear_demands()
    outline.demands = [(a, b, float(f"{scale * pull:.4g}")) for a, b, pull in pulls if pull]
    outline.notes.append(f"{GRAVITY_NOTE} by {basis}, {_MEAN_VOLUME} a pair on average")
