"""Progress bars for terminals and notebooks, and tables for notebooks."""

from __future__ import annotations

import contextvars
import html
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

State = Callable[[], tuple[float | None, str]]
"""The fraction that is done, if that is known, and a line of text."""

_REFRESH_SECONDS = 0.5


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return hasattr(ipython and ipython.get_ipython(), "kernel")


def has_bars() -> bool:
    return in_notebook() or sys.stderr.isatty()


def progress_bar(state: State) -> AbstractContextManager[None]:
    """Show `state` meanwhile, in a notebook's cell or else on stderr if that is a terminal."""
    if not has_bars():
        return nullcontext()
    return _in_cell(state) if in_notebook() else _on_terminal(state)


def as_text(value: object) -> str:
    """HTML in which a notebook finds neither markup nor, between dollar signs, a formula."""
    return html.escape(str(value)).replace("$", "<span>$</span>")


def html_rows(rows: Iterable[tuple[str, str]]) -> str:
    cell = '<{0} style="text-align: left">{1}</{0}>'.format
    lines = (f"<tr>{cell('th', as_text(a))}{cell('td', as_text(b))}</tr>" for a, b in rows)
    return f"<table>{''.join(lines)}</table>"


@contextmanager
def _on_terminal(state: State) -> Iterator[None]:
    from rich.console import Console
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.table import Table

    def render() -> Table:
        done, text = state()
        line = Table.grid(padding=(0, 2))
        line.add_row(ProgressBar(None if done is None else 1.0, done or 0.0, width=20), text)
        return line

    console = Console(stderr=True)
    with Live(get_renderable=render, console=console, transient=True, redirect_stdout=False):
        yield


@contextmanager
def _in_cell(state: State) -> Iterator[None]:
    """A plain HTML bar, which needs no widgets. Quick work shows none."""
    over = threading.Event()
    handle: Any = sys.modules["IPython.display"].DisplayHandle()
    shown = False

    def refresh() -> None:
        nonlocal shown
        while not over.wait(_REFRESH_SECONDS):
            done, text = state()
            value = "" if done is None else f' value="{done:.3f}"'
            bar = f"<progress{value}></progress> {as_text(text)}"
            show = handle.update if shown else handle.display
            show({"text/html": bar, "text/plain": text}, raw=True)
            shown = True

    # The context tells the kernel which cell the thread's output belongs to.
    thread = threading.Thread(target=contextvars.copy_context().run, args=(refresh,), daemon=True)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()
        if shown:
            handle.update({"text/html": "", "text/plain": ""}, raw=True)
