"""What does not compile, as one short message: the user's line, the cause and the cure."""

from __future__ import annotations

import inspect
import linecache
import re
from typing import Any, NamedTuple

from numba.core import errors, ir

from metaheur.errors import FRAMEWORK, ConfigError

_CURES = (
    (
        r"Cannot unify (.+?) and (.+?) for '([^'.]+)",
        "{2} is {0} on one path and {1} on another; give each type a variable of its own",
    ),
    (
        r"Can't unify return type.*?type '(.+?)'.*?type '(.+?)'",
        "it returns {0} in one place and {1} in another; return one type, or None",
    ),
    (
        r"Unknown attribute '(\w+)' of type Module\(<module '([\w.]+)'",
        "{1}.{0} cannot be compiled; write it as a loop over arrays",
    ),
    (
        r"Use of unsupported NumPy function '([\w.]+)'",
        "{0} cannot be compiled; write it as a loop over arrays",
    ),
    (r"Unknown attribute '(\w+)' of type (.+)", "{1} has no attribute {0} in compiled code"),
    (
        r"(?:Cannot infer the type|imprecise type).*?(?:Dict|dict)",
        "a dict cannot be used here; keep its contents in numpy arrays",
    ),
    (
        r"Cannot infer the type|imprecise type",
        "nothing tells what this empty list holds; use an array, such as np.empty(0, np.int64)",
    ),
    (r"format spec in f-strings", "an f-string cannot format a value; print it as it is"),
    (
        r"failed to unpack (\w+)",
        "one {0} cannot be unpacked; an array has too few dimensions, as np.array([]) may",
    ),
    (r"YIELD_FROM", "yield from cannot be compiled; write a for loop that yields"),
    (r"NameError: name '(\w+)'", "the name {0} is not defined"),
    (
        r"No implementation of function Function\(<(?:[\w-]+ )+?'?(\w+)'?(?: at \w+)?>\).*?"
        r">>> \w+\((.*?)\)\s*\n",
        "{0} of ({1}) cannot be compiled; write it with loops over arrays and numbers",
    ),
)
_TYPES = (
    (r"(?:readonly )?[aA]rray\((\w+), (\d)d?,[^)]*\)", r"a \2-D array of \1"),
    (r"Literal\[(\w+)\]\([^)]*\)", r"\1"),
    (r"unicode_type", "str"),
    (r"UniTuple\((\w+) x (\d+)\)", r"a tuple of \2 \1"),
    (r"#\d+|<iv=[^>]*>|\x1b\[\d*m", ""),
)


class Failure(NamedTuple):
    cause: str
    file: str = ""
    line: int = 0

    @property
    def is_users(self) -> bool:
        own = rf"[\\/]({'|'.join(FRAMEWORK)}|numba)[\\/]"
        inside = own + r"((compiled|engine|interfaces|rcls|core|np|cpython|typed)[\\/].*|\w+\.py)$"
        return bool(self.file) and self.file != "<metaheur>" and not re.search(inside, self.file)

    def error(self) -> ConfigError:
        place = f"{self.file}, line {self.line}: " if self.file not in ("", "<metaheur>") else ""
        source = linecache.getline(self.file, self.line).strip()
        return ConfigError(f"{place}@jit: {self.cause}" + (f"\n    {source:.100}" * bool(source)))


def refusal(cause: str, where: Any = None) -> Exception:
    """An error that type inference may yet get past. `where` is a class or a function."""
    return as_typing_error(Failure(cause, *place_of(where)))


def as_typing_error(failure: Failure) -> Exception:
    """numba keeps only the text of the errors that it meets."""
    error: Exception = errors.TypingError("\f".join(["", *map(str, failure), ""]))
    return error


def last_line(function: Any) -> Any:
    """Where it most likely returns."""
    code = function.__code__
    return ir.Loc(code.co_filename, max(line or 0 for *_, line in code.co_lines()))


def place_of(where: Any) -> tuple[str, int]:
    if hasattr(where, "__code__"):
        return where.__code__.co_filename, where.__code__.co_firstlineno
    if hasattr(where, "filename"):
        return (where.filename, where.line) if where.line else ("", 0)
    try:
        return inspect.getsourcefile(where) or "", inspect.getsourcelines(where)[1]
    except (OSError, TypeError):
        return "", 0


def failure_of(error: Exception, function: Any) -> Failure:
    """The innermost line of the user's that `error`, raised in `function`, can be laid to."""
    text = str(error)
    file, line = max(
        place_of(getattr(error, "loc", None)), place_of(function), key=lambda p: bool(p[0])
    )
    here = re.findall(rf"at ({re.escape(place_of(function)[0])}) \((\d+)\)", text)
    if here and not Failure("", file).is_users:  # It arose within one of numba's own functions.
        file, line = here[-1][0], int(here[-1][1])
    if told := re.search(r"Raised from (.+) \((\d+)\)", text):
        file, line = told[1], int(told[2])
    if told := re.search(r"\f(.*?)\f(.*?)\f(\d+)\f", text, re.S):
        inner, outer = Failure(told[1], told[2], int(told[3])), Failure(told[1], file, line)
        return inner if inner.is_users or (inner.file and not outer.is_users) else outer
    for pattern, replacement in _TYPES:
        text = re.sub(pattern, replacement, text)
    for pattern, cure in _CURES:
        if found := re.search(pattern, text, 0 if "attribute" in pattern else re.S):
            return Failure(cure.format(*found.groups()), file, line)
    lines = [s for s in map(str.strip, text.splitlines()) if s and not s.startswith("Failed in")]
    cause = lines[0][:160] if lines else type(error).__name__
    return Failure(f"{cause}; write it with loops over arrays and numbers", file, line)
