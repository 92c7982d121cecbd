"""Uncapacitated facility location, reduced exactly to TNLLP.

A root is tied to every site at no cost and sends one unit to each customer, whose link to a site
costs the assignment's cost per unit. Access nodes never relay, so every route is root, site,
customer.
"""

from __future__ import annotations

import numpy as np

from metaheur.files import Words
from metaheur_networks.data import NetworkData
from metaheur_networks.formats.fields import check_size


def parse_facility(text: str, where: object, name: str) -> NetworkData:
    """Read OR-Library's layout (by customer) or UflLib's simple one (by facility)."""
    words = Words(text, where)
    if simple := (words.peek() or "").upper().startswith("FILE:"):
        words.word("FILE:")
        words.rest_of_line()
    count = words.integer("the number of facilities", low=1)
    customers = words.integer("the number of customers", low=1)
    check_size(count, "sites", where)
    check_size(customers + 1, "access nodes", where)
    check_size(count * (customers + 1), "links", where)
    # The simple layout has a third number on its first line; the other starts a new line here.
    if simple or len(text[:200].lstrip().split("\n")[0].split()) == 3:
        words.number("the 0 after the sizes", low=0, high=0)
        opening, costs = _by_facility(words, count, customers)
    else:
        opening, costs = _by_customer(words, count, customers)
    words.end()
    sites = [f"F{i + 1}" for i in range(count)]
    access = [f"C{j + 1}" for j in range(customers)]
    links = [("root", site, 0.0, 0.0) for site in sites]
    for customer, row in zip(access, costs, strict=True):
        links += [(customer, site, cost, 0.0) for site, cost in zip(sites, row, strict=True)]
    return NetworkData(
        name=name,
        access=["root", *access],
        sites=list(zip(sites, opening, strict=True)),
        links=links,
        demands=[("root", customer, 1.0) for customer in access],
        notes=(
            f"facility location with {count:,} facilities and {customers:,} customers; "
            "ignored: capacities",
        ),
    )


def _by_customer(words: Words, count: int, customers: int) -> tuple[list[float], list[list[float]]]:
    opening, costs = [], []
    for _ in range(count):
        if (words.peek() or "").lower() == "capacity":
            words.word("a capacity")
        else:
            words.number("a capacity")
        opening.append(words.number("an opening cost", low=0))
    for _ in range(customers):
        words.number("a customer's demand")  # The costs include it already.
        costs.append(words.numbers(count, "an assignment cost", low=0).tolist())
    return opening, costs


def _by_facility(words: Words, count: int, customers: int) -> tuple[list[float], list[list[float]]]:
    opening, costs = [], []
    for facility in range(1, count + 1):
        if (found := words.integer("a facility's number")) != facility:
            raise words.error(f"expected facility {facility}, found {found}")
        opening.append(words.number("an opening cost", low=0))
        costs.append(words.numbers(customers, "an assignment cost", low=0))
    return opening, np.transpose(costs).tolist()
