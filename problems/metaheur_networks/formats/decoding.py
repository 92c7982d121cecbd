"""Bytes as text, with a word to the user where the encoding is a guess."""

from __future__ import annotations

import re

from metaheur.files import decode_text

_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)")
_GUESS = "text read as Windows-1252; if names look wrong, pass -p encoding=NAME"


def decode(data: bytes, where: object, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and notes. XML's declaration counts only if the data is not Unicode."""
    if encoding or _is_unicode(data):
        return decode_text(data, where, encoding=encoding), []
    if (match := _DECLARED.match(data[:200])) and not match[1].lower().startswith(b"utf"):
        return decode_text(data, where, encoding=match[1].decode()), []
    return decode_text(data, where), [_GUESS]


def _is_unicode(data: bytes) -> bool:
    if data.isascii() or b"\0" in data[:200]:  # Zeros are a sign of UTF-16 and UTF-32.
        return True
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True
