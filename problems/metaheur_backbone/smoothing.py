"""A stand-in for a problem whose capacity comes in steps: the same, with a line for each price."""

from __future__ import annotations

import attrs
import numpy as np

from metaheur_backbone.design import Design
from metaheur_backbone.kernels.pricing import fit_lines
from metaheur_backbone.problem import Backbone


def smoothed(problem: Backbone, design: Design, span: float, waste: float) -> Backbone:
    """The problem with linear prices, in which a design is a set of links.

    Each link's line is fitted to its prices from no load up to `span` times the mean load of its
    kind in `design`: of the links between sites, or of those of the same access node. The share
    `waste` of the line's intercept, the price of unfilled modules, joins the fixed cost.
    """
    network, terms, tables = problem.network, problem.terms, problem._tables
    kind = network.ends[:, 0].clip(max=network.access_count)
    built, size = design.load[:, 2] > 0, network.access_count + 1
    loads = terms.carried(design.load)
    mean = np.bincount(kind, loads * built, size) / np.bincount(kind, built, size).clip(min=1)
    tops = span * np.where(mean > 0, mean, network.volume.mean())[kind]
    intercept, slope = np.zeros((2, len(kind)))
    fit_lines(tables.links, tables.steps, tops, intercept, slope)
    # With `load=max`, a unit of volume adds the same share of itself to the load as it does now.
    both = design.load[:, :2].sum()
    linear = attrs.evolve(
        terms,
        duplex=False,
        tariffs=(None,) * len(kind),
        paid=np.zeros(len(kind)),
        toll=np.zeros(len(kind)),
        scale=(slope + terms.toll) * (loads.sum() / both),
        fixed=terms.fixed + waste * intercept,
    )
    return Backbone(network, linear)
