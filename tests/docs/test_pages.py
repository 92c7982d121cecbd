"""Every command and every Python block of the manual runs."""

import re
import shutil
import time
from pathlib import Path

import pytest

from metaheur.clock import CLOCK
from support.data import ROOT
from support.knapsack import Flip, Knapsack, Pack
from support.manual import DOCS, follow

RUNNABLE = re.compile(r"^(```python|(\$ )?metaheur (solve|study) )", re.M)
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
    if RUNNABLE.search(page.read_text(encoding="utf-8"))
    and not page.name.startswith("new-")  # Those have tests of their own.
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_examples_run(page, monkeypatch):
    if page.parent.name != "tutorials":  # Time limits pass 20 times as fast.
        monkeypatch.setattr(CLOCK, "source", lambda: 20 * time.perf_counter())
    if page.stem in ("constraints", "methods"):  # They run `auto`, which is slow to compile.
        monkeypatch.setenv("METAHEUR_JIT", "0")
    shutil.copy(ROOT / "tests/roar/models/scheduling.py", "model.py")
    Path("instance.txt").write_text("3 1\n1 4\n2 2\n")
    problems = [Knapsack.read(Path("4"))]
    assert follow(page, __name__="__main__", Swap=Flip, Pick=Pack, problems=problems)
