"""The names under which tables and graphs give each quantity."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from metaheur_networks.extras import Column

Vocabulary = dict[str, tuple[str, ...]]
"""For each quantity its folded headings, the surest first."""

RATE = r"[kmgt](?:bps|bits?(?:/s(?:ec)?)?|b/s)|bps|bits?/s"
DISTANCE = r"km|kilomet(?:re|er)s?|mi|miles?|met(?:re|er)s?"
CURRENCY = r"eur|euros?|usd|dollars?|gbp|chf|pln|jpy|cny|inr|cad|aud|sek|nok|dkk|czk"
_UNIT = re.compile(
    rf"gbps|{DISTANCE}|[km]?(?:{CURRENCY})|[km]|deg(?:rees?)?|decimal|dd|wgs|(?:wgs)?84|units?|in"
    r"|(?:19|20)\d\d|per|day|month|year|erl(?:angs?)?|[kmgtp]b|\d*g"
)
_FILLER = re.compile(
    r"site|node|city|town|location|pop|end|side|point|endpoint|of|the|gps|geo|coord(?:inate)?s?"
    r"|total|peak|average|avg|mean|busy|hour|required|forecast"
)
_IDENTIFIER = ("name", "id", "code", "no", "nr", "number")


def _vocabulary(**words: str) -> Vocabulary:
    return {key: tuple(text.split()) for key, text in words.items()}


_ENDS = _vocabulary(
    source="source from origin src node1 nodea sender ingress start",
    target="target to destination dst dest node2 nodeb nodez receiver egress sink end",
)
_SETUP = "setupcost installationcost installcost buildcost capex"
NODE_VALUES = _vocabulary(
    role="role",
    longitude="longitude lon long lng",
    latitude="latitude lat",
    x="x easting",
    y="y northing",
    cost=f"cost nodecost sitecost fixedcost {_SETUP}",
    population="population inhabitants",
)
LINK_VALUES = _vocabulary(
    length="length distance lengthkm distancekm km linklength routelength fibrelength fiberlength",
    unit_cost="unitcost costperunit variablecost capacitycost costpergbps costgbps",
    fixed_cost=f"fixedcost {_SETUP}",
)
NAMES = _vocabulary(
    id="id nodeid node nodeno",
    name="name",
    town="city label town",
    code="site location place siteid cityid locationid popid code siteno pop",
)
NODES = {**NAMES, **NODE_VALUES, **_vocabulary(type="type kind")}
LINKS = {**_ENDS, **LINK_VALUES, **_vocabulary(cost="cost")}
DEMANDS = _ENDS | _vocabulary(
    volume="volume traffic trafficvolume trafficdemand demandvolume demandvalue value demand "
    "amount bandwidth bw throughput bitrate datarate gbps load flow quantity capacity"
)


class Match(NamedTuple):
    """How a heading gives a quantity. The least is the best."""

    rank: int
    looseness: int
    column: int


def folded(heading: str) -> str:
    """A heading without case, spaces, punctuation and a unit in brackets.

    >>> folded(" Fixed cost (EUR) "), folded("Demand #")
    ('fixedcost', 'demandno')
    """
    return "".join(words_of(heading))


def words_of(heading: str) -> list[str]:
    """The words before any bracket, in lower case. Every unit of bit rate is `gbps`."""
    text = re.split(r"[(\[]", unicodedata.normalize("NFKC", heading[:200]).strip())[0]
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[a-z])(?=[A-Z][a-z])|_", " ", text).casefold()
    text = re.sub(rf"\b({RATE})\b", "gbps", re.sub(r"(?<=.)#|\bn°", " no ", text))
    return re.findall(r"\w+", text)


def names_a_rate(heading: str) -> bool:
    return bool(re.search(rf"(?<![a-z])({RATE})\b", heading[:200].casefold()))


def meaning(heading: str, vocabulary: Vocabulary) -> str | None:
    """What a heading gives.

    >>> [meaning(text, DEMANDS) for text in ("A-end site", "Peak traffic, Mbit/s", "Demand no.")]
    ['source', 'volume', None]
    """
    return next(iter(matches([heading], vocabulary)), None)


def matches(headings: Iterable[str], vocabulary: Vocabulary) -> dict[str, list[Match]]:
    """For each quantity that some heading gives, all that do, the best first."""
    found: dict[str, list[Match]] = {}
    for column, heading in enumerate(headings):
        for looseness, (form, of_an_end) in enumerate(_forms(heading)):
            keys = [
                key
                for key, words in vocabulary.items()
                if form in words and (key in _ENDS or not of_an_end)
            ]
            for key in keys:
                match = Match(vocabulary[key].index(form), looseness, column)
                found.setdefault(key, []).append(match)
            if keys:
                break
    return {key: sorted(some) for key, some in found.items()}


def vocabulary_of(wanted: Iterable[Column]) -> Vocabulary:
    return {column.name: tuple(map(folded, (column.name, *column.also))) for column in wanted}


@lru_cache(maxsize=4096)
def _forms(heading: str) -> tuple[tuple[str, bool], ...]:
    """The heading with ever fewer words, and whether it can then only mean an end."""
    if not any(map(str.isalpha, heading[:200])):
        return ()
    words = words_of(heading)
    forms = [("".join(words), False)]
    priced = re.search(r"cost|price|capex|[€$£¥]", heading[:200].casefold())
    # A cost per kilometre or per unit of traffic is not the cost of a link or a site.
    if priced and re.search(rf"[(\[].*(/|per) ?({DISTANCE})\b", heading[:200].casefold()):
        return ((forms[0][0] + "perkm", False),)
    while len(words) > 1 and _UNIT.fullmatch(words[-1]):
        if priced and re.fullmatch(f"{DISTANCE}|gbps|units?", words[-1]):
            break
        words = words[:-1]
        forms.append(("".join(words), False))
    for of_an_end in (False, True):
        kept = [w for w in words if not (_FILLER.fullmatch(w) or (of_an_end and w in _IDENTIFIER))]
        lettered = kept != words and len(kept) == 1 and kept[0] in ("a", "b", "z", "1", "2")
        ending = not kept and len(words) > 1 and words[0] == "end"  # As in "End node".
        forms.append(("end" if ending else "node" * lettered + "".join(kept), of_an_end))
    if names_a_rate(heading) and not priced and not heading[0].isdigit():
        forms.append(("gbps", False))
    return tuple(forms)
