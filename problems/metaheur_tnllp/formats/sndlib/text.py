"""SNDlib's native text format."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Iterator

from metaheur import InputError
from metaheur_tnllp.formats.cities.outline import Listed, Outline, Place
from metaheur_tnllp.formats.sndlib import IGNORED

_SECTIONS = ("META", "NODES", "LINKS", "DEMANDS", "ADMISSIBLE_PATHS")
_TOKEN = re.compile(r"[()]|[^\s()]+")


def parse_text(text: str, where: object, name: str) -> Outline:
    outline, tokens = Outline(name, where), _Tokens(text, where)
    outline.notes.append(IGNORED)
    entries = {"NODES": _node, "LINKS": _link, "DEMANDS": _demand}
    while tokens.next is not None:
        section = tokens.word("a section").upper()
        if section in ("META", "ADMISSIBLE_PATHS"):
            tokens.skip_section()
            continue
        if section not in entries:
            raise tokens.error(f"expected NODES, LINKS or DEMANDS, found {section[:40]!r}")
        if section == "NODES" and outline.places:
            raise tokens.error("a second section NODES")
        if section == "DEMANDS" and outline.demands is None:
            outline.demands = []
        tokens.expect("(")
        while tokens.next != ")":
            entries[section](tokens, outline)
        tokens.expect(")")
    if not outline.places:
        raise InputError(f"{where}: has no nodes")
    return outline


def _node(tokens: _Tokens, outline: Outline) -> None:
    name, position = tokens.word("a node or )"), None
    if tokens.next == "(":
        tokens.expect("(")
        position = tokens.number("a longitude"), tokens.number("a latitude")
        tokens.expect(")")
    outline.add_place(name, Place(position=position), tokens)


def _link(tokens: _Tokens, outline: Outline) -> None:
    outline.add_link(*_ends(tokens, "a link or )"), Listed(), tokens)
    for what in ("a capacity", "a capacity's cost", "a routing cost", "a set-up cost"):
        tokens.number(what)
    tokens.expect("(")
    while tokens.next != ")":
        tokens.number("a module's capacity or cost")
    tokens.expect(")")


def _demand(tokens: _Tokens, outline: Outline) -> None:
    source, target = _ends(tokens, "a demand or )")
    tokens.number("a routing unit")
    outline.add_demand(source, target, tokens.number("a demand's value"), tokens)
    if (tokens.next or "").upper() == "UNLIMITED":
        tokens.word("a hop limit")
    else:
        tokens.number("a hop limit or UNLIMITED")


def _ends(tokens: _Tokens, what: str) -> tuple[str, str]:
    tokens.word(what)
    tokens.expect("(")
    ends = tokens.word("a node"), tokens.word("a node")
    tokens.expect(")")
    return ends


class _Tokens:
    """Words and brackets, with one of look-ahead. As text, it is the place of the last one."""

    def __init__(self, text: str, where: object) -> None:
        self._where, self._line = where, 1
        self._stream = self._scan(text)
        self.next, self._next_line = next(self._stream, (None, 1))

    def __str__(self) -> str:
        return f"{self._where}, line {self._line}"

    def error(self, message: str) -> InputError:
        return InputError(f"{self}: {message}")

    def word(self, what: str) -> str:
        if (token := self._take(what)) in "()":
            raise self.error(f"expected {what}, found {token!r}")
        return token

    def expect(self, bracket: str) -> None:
        if (token := self._take(bracket)) != bracket:
            raise self.error(f"expected {bracket}, found {token[:40]!r}")

    def number(self, what: str) -> float:
        token = self._take(what)
        try:
            if math.isfinite(value := float(token)):
                return value
        except ValueError:
            pass
        raise self.error(f"expected {what}, found {token[:40]!r}")

    def skip_section(self) -> None:
        """Pass a section up to the next one. In META's free text, brackets need not match."""
        self.expect("(")
        while self._take(")") != ")" or (self.next or "META").upper() not in _SECTIONS:
            pass

    def _take(self, what: str) -> str:
        if (token := self.next) is None:
            raise self.error(f"the file ends where {what} should follow")
        self._line = self._next_line
        self.next, self._next_line = next(self._stream, (None, self._line))
        return token

    @staticmethod
    def _scan(text: str) -> Iterator[tuple[str | None, int]]:
        for number, line in enumerate(io.StringIO(text), 1):
            if not line.lstrip().startswith("?"):
                for match in _TOKEN.finditer(line):
                    if match[0][0] == "#":
                        break
                    yield match[0], number
