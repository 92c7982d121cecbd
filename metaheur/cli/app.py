"""The command's entry point: its subcommands, its messages and its exit status."""

from __future__ import annotations

import atexit
import faulthandler
import gc
import logging
import os
import signal
import sys
from typing import Annotated

import typer

import metaheur
from metaheur.cli.check import check
from metaheur.cli.convert import convert
from metaheur.cli.listing import list_installed
from metaheur.cli.new import app as new
from metaheur.cli.show import show
from metaheur.cli.solve import solve
from metaheur.cli.study import app as study
from metaheur.cli.verify import verify
from metaheur.errors import MetaheurError

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
app.command()(solve)
app.command("list")(list_installed)
app.command()(show)
app.command()(verify)
app.command()(convert)
app.command()(check)
app.add_typer(new, name="new")
app.add_typer(study, name="study")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"metaheur {metaheur.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Pluggable metaheuristics. Try: metaheur solve tnllp n28"""


class _ToStderr(logging.Handler):
    """Looks `sys.stderr` up each time, since a live progress bar replaces it."""

    def emit(self, record: logging.LogRecord) -> None:
        print(record.getMessage(), file=sys.stderr)


def main() -> None:
    gc.set_threshold(200_000)  # Importing and compiling make many objects, and little garbage.
    atexit.register(gc.freeze)  # Or the last collection walks all of numba, for 0.3 s.
    if sys.__stderr__ and not faulthandler.is_enabled():
        faulthandler.enable(sys.__stderr__)  # Or an index out of range in machine code is silent.
    logger = logging.getLogger("metaheur")
    logger.setLevel(logging.INFO)
    logger.handlers = [_ToStderr()]
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="metaheur")
    except (MetaheurError, MemoryError) as error:
        if os.environ.get("METAHEUR_DEBUG"):
            raise
        cause = "out of memory" if isinstance(error, MemoryError) else error
        print(f"error: {cause}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
