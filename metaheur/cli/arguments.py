"""The arguments that several subcommands share."""

from __future__ import annotations

from typing import Annotated, Any

import typer

from metaheur.config.values import parse_assignment

ProblemName = Annotated[
    str, typer.Argument(metavar="PROBLEM", help="A problem's name, or file.py:Class.")
]
InstanceName = Annotated[
    str, typer.Argument(metavar="INSTANCE", help="A file, or a built-in instance's name.")
]
ReaderOptions = Annotated[
    list[str] | None,
    typer.Option("-p", "--option", metavar="OPTION=VALUE", help="An option of the reader."),
]
Changes = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY.PATH=VALUE", help="Change the config; += adds to a list."),
]


def assignments(texts: list[str] | None, flag: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for text in texts or ():
        key, value = parse_assignment(text, flag)
        if key.endswith("+"):
            value = [*found.get(key, ()), *(value if isinstance(value, list) else [value])]
        found[key] = value
    return found
