from __future__ import annotations

import codecs
import gzip
import json
import re
import tomllib
import zlib
from os import PathLike
from pathlib import Path
from typing import Any

from metaheur.errors import InputError
from metaheur.jsonable import Json

MAX_BYTES = 256 * 2**20
"""The largest file that is read, after unzipping."""

_MAX_JSON_VALUES = 40_000_000
_MAX_JSON_CONTAINERS = 8_000_000
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def read_bytes(path: str | PathLike[str], *, limit: int = MAX_BYTES) -> bytes:
    """A file's content, unzipped if it is gzipped, whatever its name; at most `limit` bytes."""
    chunks, size = [], 0
    try:
        with open(path, "rb") as file:
            stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            while chunk := stream.read(2**20):
                chunks.append(chunk)
                if (size := size + len(chunk)) > limit:
                    raise InputError(f"{path}: holds more than the limit of {limit / 2**20:g} MiB")
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{path}: the gzip data is damaged or cut short ({error})") from error
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from error
    return b"".join(chunks)


def decode_text(data: bytes, where: object, *, encoding: str | None = None) -> str:
    """Text with plain line ends and no byte-order mark; errors name `where`.

    Unless `encoding` is given, it is UTF-8, UTF-16 or UTF-32 as the data shows, else Windows-1252.
    """
    if data.startswith(b"PK\x03\x04"):
        raise InputError(f"{where}: not a text file, but a workbook or another zip archive")
    if encoding is None:
        encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:200]
    if encoding is None and 3 * head.count(0) > len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding:
                raise
            text = data.decode("cp1252")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        message = f"{where}, line {line}: not text in {encoding or 'a usual encoding'}"
        raise InputError(f"{message}; save it as UTF-8") from error
    except LookupError as error:
        raise InputError(f"{where}: unknown encoding {encoding!r}") from error
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{where}: not a text file; line {line} holds a NUL character")
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text


def read_text(path: str | PathLike[str], *, limit: int = MAX_BYTES) -> str:
    """A text file, however it was saved: see `read_bytes` and `decode_text`."""
    return decode_text(read_bytes(path, limit=limit), path)


def read_json(path: str | PathLike[str]) -> Json:
    """A JSON file; an error names the line and the column."""
    return parse_json(read_text(path), path)


def parse_json(text: str, path: str | PathLike[str]) -> Json:
    """Like `read_json`, for the text of a file that has been read already."""
    # Parsed, "[]," takes twenty times its size in the file.
    containers = text.count("{") + text.count("[")
    if containers > _MAX_JSON_CONTAINERS or text.count(",") > _MAX_JSON_VALUES:
        raise InputError(
            f"{path}: holds more than the limit of {_MAX_JSON_CONTAINERS:,} lists and objects "
            f"or {_MAX_JSON_VALUES:,} values"
        )
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        place = f"{path}, line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON: {error.msg}") from error
    except RecursionError as error:
        raise InputError(f"{path}: the JSON is nested too deeply") from error
    except ValueError as error:
        raise InputError(f"{path}: holds a number with too many digits") from error


def read_toml(path: str | PathLike[str]) -> dict[str, Any]:
    text = read_text(path, limit=2**22)
    try:
        return tomllib.loads(text)
    except RecursionError as error:
        raise InputError(f"{path}: the TOML is nested too deeply") from error
    except ValueError as error:
        hint = "; it holds a no-break space" if "\xa0" in text else ""
        if re.search(r"^[^#=\n]*\+=", text, re.MULTILINE):
            hint = '; to add to a list, put + in a quoted key: search."neighbourhoods+" = [...]'
        raise InputError(f"{path}: not valid TOML: {error}{hint}") from error


def stem(path: str | PathLike[str]) -> str:
    """A file's name without `.gz` and its suffix: the usual name of the instance in it.

    >>> stem("data/n100.json.gz")
    'n100'
    """
    return Path(Path(path).name.removesuffix(".gz")).stem
