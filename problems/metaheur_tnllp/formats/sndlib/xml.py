"""SNDlib's XML format."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from metaheur import InputError
from metaheur_tnllp.formats.cities.outline import Listed, Outline, Place
from metaheur_tnllp.formats.markup import parse_xml
from metaheur_tnllp.formats.sndlib import IGNORED


def parse_document(text: str, where: object, name: str) -> Outline:
    root, outline = parse_xml(text, where), Outline(name, where)
    outline.notes.append(IGNORED)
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
        outline.add_link(_text(link, "source", at), _text(link, "target", at), Listed(), at)
    if root.find("{*}demands") is not None:
        outline.demands = []
    for demand in root.iterfind("{*}demands/{*}demand"):
        at = _at(where, demand)
        source, target = _text(demand, "source", at), _text(demand, "target", at)
        outline.add_demand(source, target, _number(demand, "demandValue", at), at)
    return outline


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
