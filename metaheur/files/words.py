from __future__ import annotations

import math
import re

import numpy as np
from numpy.typing import NDArray

from metaheur.errors import InputError

_WORD = re.compile(r"\S+")
_CHUNK = 2**20


class Words:
    """A text as a stream of words, for formats whose numbers wrap freely over lines.

    Every error names `where`, the line and what was expected. Nothing is allocated on a
    header's word alone, so a false size costs no memory.

    >>> words = Words("2\\n1.5 x", "tiny.txt")
    >>> words.numbers(words.integer("the size"), "a cost")
    Traceback (most recent call last):
    metaheur.errors.InputError: tiny.txt, line 2: expected a cost, found 'x'
    """

    def __init__(self, text: str, where: object) -> None:
        self._text = text
        self._where = where
        self._at = 0

    def error(self, message: str) -> InputError:
        """An error at the word read last, to be raised."""
        line = self._text.count("\n", 0, self._at) + 1
        return InputError(f"{self._where}, line {line}: {message}")

    def peek(self) -> str | None:
        """The next word, left unread; None at the end."""
        match = _WORD.search(self._text, self._at)
        return match[0] if match else None

    def word(self, what: str) -> str:
        """The next word, which should be `what`."""
        match = _WORD.search(self._text, self._at)
        if not match:
            raise self.error(f"the file ends where {what} should follow")
        self._at = match.end()
        return match[0]

    def rest_of_line(self) -> str:
        """What is left of the present line, trimmed."""
        end = self._text.find("\n", self._at)
        start, self._at = self._at, len(self._text) if end < 0 else end
        return self._text[start : self._at].strip()

    def number(self, what: str, *, low: float = -math.inf, high: float = math.inf) -> float:
        """The next word as a finite number from `low` to `high`."""
        word = self.word(what)
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise self.error(f"expected {what}, found {word[:40]!r}")
        if not low <= value <= high:
            side, limit = ("least", low) if value < low else ("most", high)
            raise self.error(f"{what} must be at {side} {limit:,.15g}, not {word[:40]}")
        return value

    def integer(self, what: str, *, low: float = -(2**53), high: float = 2**53) -> int:
        """The next word as a whole number from `low` to `high`."""
        value = self.number(what, low=low, high=high)
        if not value.is_integer():
            raise self.error(f"{what} must be a whole number, not {value}")
        return int(value)

    def numbers(
        self, count: int, what: str, *, low: float = -math.inf, high: float = math.inf
    ) -> NDArray[np.float64]:
        """The next `count` words as numbers; `what` names one of them."""
        return self._many(count, what, low, high, whole=False)

    def integers(
        self, count: int, what: str, *, low: float = -(2**53), high: float = 2**53
    ) -> NDArray[np.int64]:
        """The next `count` words as whole numbers; `what` names one of them."""
        return self._many(count, what, low, high, whole=True).astype(np.int64)

    def end(self) -> None:
        """Check that nothing is left."""
        if self.peek() is not None:
            raise self.error(f"unexpected {self.word('')[:40]!r} after the end of the data")

    def _many(
        self, count: int, what: str, low: float, high: float, *, whole: bool
    ) -> NDArray[np.float64]:
        one = self.integer if whole else self.number
        blocks = [np.empty(0)]
        while count > 0:
            window = self._text[self._at : self._at + min(_CHUNK, 32 * count + 64)]
            # The last piece may be cut short, so it is left for the next round.
            *words, rest = window.split(maxsplit=count) or [""]
            try:
                block = np.array(words, dtype=np.float64)
                sound = np.isfinite(block) & (block >= low) & (block <= high)
                if not words or not sound.all() or (whole and (block % 1).any()):
                    raise ValueError
                self._at += len(window[: window.rindex(rest)].rstrip())
            except ValueError:  # Word by word, to find the place.
                block = np.array([one(what, low=low, high=high) for _ in words or [""]], float)
            blocks.append(block)
            count -= len(block)
        return np.concatenate(blocks)
