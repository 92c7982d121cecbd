"""SNDlib's native text format."""

from __future__ import annotations

import math
import re

from metaheur import InputError
from metaheur_networks.extras import Wanted
from metaheur_networks.formats.cities.outline import Listed, Outline, Place
from metaheur_networks.formats.sndlib.details import add_hop_limit, add_link_details, new_outline

_TOKEN = re.compile(r"(?:\s++|[#?][^\n]*+)*+([()]|[^\s()]++)")
_SECTION = re.compile(
    r"(?:^|(?<=\)))[ \t]*+(?:META|NODES|LINKS|DEMANDS|ADMISSIBLE_PATHS)\s*+\(",
    re.IGNORECASE | re.MULTILINE,
)
_DIGITS = re.compile(r"[\d\s.]*\s")
_MAX_BRACKETS = 5_000_000


def parse_text(text: str, where: object, name: str, wanted: Wanted) -> Outline:
    if text.count("(") > _MAX_BRACKETS:
        raise InputError(f"{where}: holds more than the limit of {_MAX_BRACKETS:,} brackets")
    outline, tokens = new_outline(name, where, wanted), _Tokens(text, where)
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
    at = f"{outline.where}, link {(tokens.next or '')[:40]!r}"
    ends = _ends(tokens, "a link or )")
    outline.add_link(*ends, Listed(), tokens)
    whats = "a capacity", "a capacity's cost", "a routing cost", "a set-up cost"
    amounts, numbers = [tokens.number(what) for what in whats], []
    tokens.expect("(")
    if not outline.wanted.sndlib:
        tokens.skip_digits()
    while tokens.next != ")":
        numbers.append(tokens.number("a module's capacity or cost"))
    tokens.expect(")")
    if outline.wanted.sndlib:
        if len(numbers) % 2:
            raise tokens.error("the last module has no cost")
        modules = list(zip(numbers[::2], numbers[1::2], strict=True))
        add_link_details(outline, ends, amounts, modules, at)


def _demand(tokens: _Tokens, outline: Outline) -> None:
    name, ends = tokens.next or "", _ends(tokens, "a demand or )")
    tokens.number("a routing unit")
    outline.add_demand(*ends, volume := tokens.number("a demand's value"), tokens)
    if (tokens.next or "").upper() == "UNLIMITED":
        tokens.word("a hop limit")
        return
    limit = tokens.number("a hop limit or UNLIMITED")
    if volume and outline.wanted.sndlib:
        add_hop_limit(outline, ends, limit, f"{outline.where}, demand {name[:40]!r}")


def _ends(tokens: _Tokens, what: str) -> tuple[str, str]:
    tokens.word(what)
    tokens.expect("(")
    ends = tokens.word("a node"), tokens.word("a node")
    tokens.expect(")")
    return ends


class _Tokens:
    """Words and brackets, with one of look-ahead. As text, it is the place of the last one."""

    def __init__(self, text: str, where: object) -> None:
        self._text, self._where = text, where
        self._move_to(0)

    def __str__(self) -> str:
        line = self._text.count("\n", 0, self._at) + 1
        return f"{self._where}, line {line}"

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
        """Go to the next section. In META's free text, brackets need not match."""
        match = _SECTION.search(self._text, self._at)
        self._move_to(match.start() if match else len(self._text))

    def skip_digits(self) -> None:
        """Pass a run of plain numbers at once."""
        if match := _DIGITS.match(self._text, self._at):
            self._move_to(match.end())

    def _take(self, what: str) -> str:
        if (token := self.next) is None:
            raise self.error(f"the file ends where {what} should follow")
        self._move_to(self._after_next)
        return token

    def _move_to(self, offset: int) -> None:
        match = _TOKEN.match(self._text, offset)
        self._at = offset
        self.next: str | None = match[1] if match else None
        self._after_next = match.end() if match else offset
