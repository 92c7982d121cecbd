"""SNDlib's XML format."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from metaheur import InputError
from metaheur_networks.extras import Wanted
from metaheur_networks.formats.cities.outline import Listed, Outline, Place
from metaheur_networks.formats.markup import parse_xml
from metaheur_networks.formats.sndlib.details import add_hop_limit, add_link_details, new_outline


def parse_document(text: str, where: object, name: str, wanted: Wanted) -> Outline:
    root, outline = parse_xml(text, where), new_outline(name, where, wanted)
    nodes = root.find("{*}networkStructure/{*}nodes")
    if nodes is None or not len(nodes):
        raise InputError(f"{where}: has no nodes under <networkStructure>")
    # Some networks call a grid of whole numbers geographical; the text form cannot, so to read
    # both alike, the coordinates themselves decide unless they are declared to be pixels.
    if nodes.get("coordinatesType") == "pixel":
        outline.geographic = False
    for node in nodes.iterfind("{*}node"):
        at, position = _at(where, node), None
        if not (node_id := node.get("id", "").strip()):
            raise InputError(f"{where}: node number {len(outline.places) + 1} has no id")
        if (point := node.find("{*}coordinates")) is not None:
            position = _number(point, "x", at), _number(point, "y", at)
        outline.add_place(node_id, Place(position=position), at)
    for link in root.iterfind("{*}networkStructure/{*}links/{*}link"):
        at = _at(where, link)
        ends = _text(link, "source", at), _text(link, "target", at)
        outline.add_link(*ends, Listed(), at)
        if wanted.sndlib:
            installed = link.find("{*}preInstalledModule")
            amounts = list((0.0, 0.0) if installed is None else _module(installed, at))
            amounts += [_optional(link, tag, at) or 0.0 for tag in ("routingCost", "setupCost")]
            modules = [_module(m, at) for m in link.iterfind("{*}additionalModules/{*}addModule")]
            add_link_details(outline, ends, amounts, modules, at)
    if root.find("{*}demands") is not None:
        outline.demands = []
    for demand in root.iterfind("{*}demands/{*}demand"):
        at = _at(where, demand)
        source, target = _text(demand, "source", at), _text(demand, "target", at)
        outline.add_demand(source, target, volume := _number(demand, "demandValue", at), at)
        limit = _optional(demand, "maxPathLength", at) if wanted.sndlib and volume else None
        if limit is not None:
            add_hop_limit(outline, (source, target), limit, at)
    return outline


def _module(module: Element, at: str) -> tuple[float, float]:
    return _number(module, "capacity", at), _number(module, "cost", at)


def _optional(parent: Element, tag: str, at: str) -> float | None:
    absent = parent.findtext(f"{{*}}{tag}", "").strip().upper() in ("", "UNLIMITED")
    return None if absent else _number(parent, tag, at)


def _at(where: object, element: Element) -> str:
    return f"{where}, {element.tag.rpartition('}')[2]} {element.get('id', '')[:40]!r}"


def _text(parent: Element, tag: str, at: str) -> str:
    for child in parent:
        if child.tag.rpartition("}")[2] == tag and (text := (child.text or "").strip()):
            return text
    raise InputError(f"{at}: <{tag}> is missing or empty")


def _number(parent: Element, tag: str, at: str) -> float:
    text = _text(parent, tag, at)
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{at}: <{tag}> must be a number, not {text[:40]!r}") from None
