"""Reading and writing users' files, for problems' readers: encodings, gzip, limits, atomicity."""

from metaheur.files.reading import (
    MAX_BYTES,
    decode_text,
    parse_json,
    read_bytes,
    read_json,
    read_text,
    stem,
)
from metaheur.files.words import Words
from metaheur.files.writing import write_bytes, write_text

__all__ = [
    "MAX_BYTES",
    "Words",
    "decode_text",
    "parse_json",
    "read_bytes",
    "read_json",
    "read_text",
    "stem",
    "write_bytes",
    "write_text",
]
