"""Running the `metaheur` command."""

import contextlib
import io
import json
import os
import subprocess
import sys
import time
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


def measured(*arguments):
    """A solve in a process of its own: its result, its wall seconds and its peak megabytes."""
    began = time.perf_counter()
    command = [*COMMAND, *map(str, arguments), "-o", "-"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        output = child.stdout.read()
        usage = os.wait4(child.pid, 0)[2]
    seconds = time.perf_counter() - began
    return json.loads(output), seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
