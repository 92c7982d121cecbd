"""Running the `metaheur` command."""

import contextlib
import io
import sys
from typing import NamedTuple
from unittest import mock

from metaheur.cli.app import main

COMMAND = [sys.executable, "-m", "metaheur"]


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def metaheur(*arguments):
    """Run the command in this process, which saves a start of a second or more."""
    out, err = io.StringIO(), io.StringIO()
    argv = ["metaheur", *map(str, arguments)]
    status = 0
    with (
        mock.patch.object(sys, "argv", argv),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as stop:
            status = stop.code or 0
    return Outcome(status, out.getvalue(), err.getvalue())
