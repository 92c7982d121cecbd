"""A design as GeoJSON (RFC 7946): a point for each node, a line for each link."""

from __future__ import annotations

import json
import math
from typing import Any

from metaheur_networks.plan import Plan
from metaheur_networks.records import nodes_in_use


def geojson_text(plan: Plan) -> str:
    nodes = nodes_in_use(plan)
    points = {
        node["id"]: [math.remainder(node.pop("x"), 360), node.pop("y")]
        for node in nodes
        if "x" in node
    }
    features = []
    for node in nodes:
        point = points.get(node["id"])
        features.append(_feature(point and {"type": "Point", "coordinates": point}, node))
    for link in plan.links:
        one, other = points.get(link["source"]), points.get(link["target"])
        features.append(_feature(_line(one, other) if one and other else None, link))
    head = json.dumps({"type": "FeatureCollection", "name": plan.instance.name})[:-1]
    return head + ', "features": [\n' + ",\n".join(features) + "\n]}\n"


def _feature(geometry: Any, properties: dict[str, Any]) -> str:
    feature = {"type": "Feature", "geometry": geometry, "properties": properties}
    return json.dumps(feature, ensure_ascii=False)


def _line(one: list[float], other: list[float]) -> dict[str, Any]:
    """A link that crosses the antimeridian is cut there, or maps would draw it round the world."""
    west, east = sorted((one, other))
    if east[0] - west[0] <= 180:
        return {"type": "LineString", "coordinates": [one, other]}
    share = (180 - east[0]) / (360 + west[0] - east[0] or 1)
    latitude = east[1] + share * (west[1] - east[1])
    parts = [[east, [180, latitude]], [[-180, latitude], west]]
    return {"type": "MultiLineString", "coordinates": parts}
