"""Tiny `backbone` requests, and their optima by trying every routing. It knows no metaheur."""

import itertools
import json
import math
import random
from collections import Counter
from functools import cache

import networkx as nx

FEATURES = ("modules", "money", "duplex", "km", "hops", "own limit", "exists", "ruled out", "paid")


class Request:
    """Three access nodes, four sites and three demands, two of them opposite.

    `features` names the options in use; `document` and `options` are what a user would give.
    """

    def __init__(self, seed, protect, features):
        rng = random.Random(f"{seed} {protect} {features}")
        access, sites = ["A", "B", "C"], ["S", "T", "U", "V"]
        ends = [(node, site) for node in access for site in rng.sample(sites, 2)]
        ends += rng.sample(list(itertools.combinations(sites, 2)), rng.choice([3, 4, 4]))
        indoor = rng.sample(ends[:6], rng.choice([0, 1, 3]))
        self.protect, self.duplex = protect, "duplex" in features
        self.sites = {site: rng.randint(0, 40) for site in sites}
        self.links = {
            frozenset(end): {"source": end[0], "target": end[1]}
            | {"unit_cost": 0 if end in indoor else rng.randint(1, 9)}
            | {"fixed_cost": 0 if end in indoor else rng.randint(0, 50)}
            for end in ends
        }
        self.demands = [
            {"source": a, "target": b, "volume": rng.randint(1, 9)}
            for a, b in ("AB", "BA", rng.choice(["AC", "CB"]))
        ]
        self.options = options = {"protect": protect, "load": "max" if self.duplex else "sum"}
        self.modules, self.exists, self.out = [], [], []
        if "modules" in features:
            each = 5 * ("money" in features)
            self.modules = rng.choice([[(4, 4, each), (10, 7, 2 * each)], [(6, 3, each)]])
            options["modules"] = ",".join(":".join(map(str, module)) for module in self.modules)
        if "money" in features:
            options |= {"site_price": rng.randint(0, 30), "km_price": rng.randint(0, 8)}
        if "km" in features:
            options["max_km"] = rng.randint(12, 24)
        if "hops" in features:
            options["max_hops"] = rng.choice([2, 3, 3, 4])
        if "own limit" in features:
            self.demands[0] |= rng.choice([{"max_km": rng.randint(10, 20)}, {"hop_limit": 3}])
        things = rng.sample([*sites, *(end for end in ends if end not in indoor)], 4)
        if "exists" in features:
            options["exists"] = self.exists = things[:3]
        if "ruled out" in features:
            options["ruled_out"] = self.out = things[3:]
        for end in rng.sample(ends, 3) if "paid" in features else ():
            self.links[frozenset(end)]["installed"] = rng.randint(1, 12)
        nodes = [{"id": node, "role": "access"} for node in access]
        nodes += [{"id": s, "role": "transit", "cost": cost} for s, cost in self.sites.items()]
        self.document = {"format": "tnllp/1", "nodes": nodes, "demands": self.demands}
        self.document["links"] = list(self.links.values())

    def save(self, folder):
        (folder / "tiny.json").write_text(json.dumps(self.document))
        return folder / "tiny.json"

    def indoor(self, hop):
        return not self.links[hop]["unit_cost"]

    def failures(self, paths):
        """The single links and sites whose failure cuts all of these paths."""
        cut = set.intersection(*({*hops(path), *path[1:-1]} for path in paths))
        return {thing for thing in cut if thing in self.sites or not self.indoor(thing)}

    def routes(self, demand):
        """All valid sets of paths."""
        ends = demand["source"], demand["target"]
        graph = nx.Graph(map(tuple, self.links))
        graph.remove_edges_from(thing for thing in self.out if thing not in self.sites)
        graph.remove_nodes_from(
            [n for n in graph if n in self.out or n not in (*self.sites, *ends)]
        )
        km = demand.get("max_km", self.options.get("max_km", math.inf))
        most = demand.get("hop_limit", self.options.get("max_hops", math.inf))
        paths = [
            path
            for path in map(tuple, nx.all_simple_paths(graph, *ends))
            if sum(self.links[hop]["unit_cost"] for hop in hops(path)) <= km
            and sum(not self.indoor(hop) for hop in hops(path)) <= most
        ]
        if self.protect == "none":
            return [(path,) for path in paths]
        return list(filter(self.survives, itertools.combinations_with_replacement(paths, 2)))

    def survives(self, paths):
        """Only the site behind an indoor link that both paths take may cut them both."""
        shared = set(hops(paths[0])) & set(hops(paths[1]))
        spared = {node for hop in shared if self.indoor(hop) for node in hop}
        return self.failures(paths) <= (spared if self.protect == "node" else set(self.sites))

    def cost(self, routing):
        """Of a set of paths for each demand."""
        flow, total, options = Counter(), 0, self.options
        for demand, paths in zip(self.demands, routing, strict=True):
            for path in paths:
                for arc in itertools.pairwise(path):
                    flow[arc] += demand["volume"]
        for site in {head for _, head in flow if head in self.sites and head not in self.exists}:
            total += options.get("site_price", self.sites[site])
        for hop in {hop for hop in map(frozenset, flow) if not self.indoor(hop)}:
            link = self.links[hop]
            (a, b), km = (link["source"], link["target"]), link["unit_cost"]
            if (a, b) not in self.exists and "installed" not in link:
                total += options["km_price"] * km if "km_price" in options else link["fixed_cost"]
            load = (max if self.duplex else sum)([flow[a, b], flow[b, a]])
            load = max(0, load - link.get("installed", 0))
            offer = tuple((size, price * km + each) for size, price, each in self.modules)
            total += cheapest_mix(offer, load) if offer else load * km
        return total

    def optimum(self):
        """Infinite if the request is impossible."""
        routings = itertools.product(*map(self.routes, self.demands))
        return min(map(self.cost, routings), default=math.inf)


def hops(path):
    return map(frozenset, itertools.pairwise(path))


@cache
def cheapest_mix(offer, load):
    return (
        0 if load <= 0 else min(price + cheapest_mix(offer, load - size) for size, price in offer)
    )
