"""XML from strangers: no entities, and bounded depth and size."""

from __future__ import annotations

import re
from xml.etree import ElementTree
from xml.parsers import expat

from metaheur import InputError

MAX_ELEMENTS = 4_000_000
MAX_DEPTH = 50
_DECLARATION = re.compile(r"\s*<\?xml[^>]*>")


def check_xml(data: bytes, where: object) -> None:
    """Raise unless `data` is well-formed and harmless to parse. It builds nothing."""
    if max(data.count(b"<") - data.count(b"</"), data.count(b"=") // 2) > MAX_ELEMENTS:
        limit = f"{MAX_ELEMENTS:,} XML elements or {2 * MAX_ELEMENTS:,} attributes"
        raise InputError(f"{where}: holds more than the limit of {limit}")
    parser, depth = expat.ParserCreate(), 0

    def refuse(cause: str) -> None:
        raise InputError(f"{where}, line {parser.CurrentLineNumber}: {cause}")

    def start(*_: object) -> None:
        nonlocal depth
        if (depth := depth + 1) > MAX_DEPTH:
            refuse(f"the XML is nested more than {MAX_DEPTH} deep")

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.EntityDeclHandler = lambda *_: refuse("XML entities are not accepted")
    parser.AttlistDeclHandler = lambda *_: refuse("XML attribute declarations are not accepted")
    try:
        parser.Parse(data, True)
    except InputError:
        raise
    except expat.ExpatError as error:
        place = f"{where}, line {error.lineno}, column {error.offset + 1}"
        raise InputError(f"{place}: not valid XML: {expat.ErrorString(error.code)}") from error
    except (LookupError, ValueError) as error:
        raise InputError(f"{where}: not valid XML: {error}") from error


def parse_xml(text: str, where: object) -> ElementTree.Element:
    """The root of a document whose text has been decoded already."""
    if match := _DECLARATION.match(text):
        text = "\n" * match[0].count("\n") + text[match.end() :]
    data = text.encode(errors="replace")
    check_xml(data, where)
    try:
        return ElementTree.fromstring(data)
    except ElementTree.ParseError as error:
        raise InputError(f"{where}: not valid XML: {error}") from error
