"""The cache of machine code is never stale, and survives damage."""

import os
import subprocess
import sys
import time

import numpy as np
import pytest

from metaheur import Problem, Run
from metaheur.compiled import jit, store
from metaheur.compiled.fingerprints import fingerprint
from metaheur.engine.run import workings

PROGRAM = """
import logging
import settings
from metaheur import Problem, Run
from metaheur.compiled import jit

@jit
class Own(Problem):
    def objective(self, number):
        return settings.scaled(number)

@jit
def value(problem, run):
    return problem.objective(10)

logging.basicConfig(level="INFO", format="compiled%(message).0s")
print(value(problem := Own(), Run(problem)))
"""
SETTINGS = "RATE = {}\ndef scaled(number):\n    return RATE * number\n"


def start(folder):
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(folder / "cache")}
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.Popen(
        [sys.executable, "-B", "own.py"], cwd=folder, env=environment, **options
    )


def test_processes_share_it_and_see_each_edit(tmp_path):
    def answer():
        return start(tmp_path).communicate()[0].split()

    (tmp_path / "own.py").write_text(PROGRAM)
    (tmp_path / "settings.py").write_text(SETTINGS.format(2))
    together = [start(tmp_path) for _ in range(2)]
    assert [process.communicate()[0].split()[-1] for process in together] == ["20", "20"]
    assert answer() == ["20"]
    (file,) = (tmp_path / "cache").rglob("*.*")
    file.write_bytes(file.read_bytes()[:-100])
    assert answer() == ["compiled", "20"]
    (tmp_path / "settings.py").write_text(SETTINGS.format(3))
    assert answer() == ["compiled", "30"]


RATE = 2


def test_an_edit_shows_within_one_process_and_parameters_compile_once(monkeypatch):
    @jit
    class Own(Problem):
        def __init__(self, size, word):
            self.size, self.word = size, word

        def objective(self, _):
            return RATE * self.size + (self.word == "more")

    @jit
    def value(problem, run):
        return problem.objective(0)

    def answer(*parameters):
        problem = Own(*parameters)
        run = Run(problem)
        return value(problem, run), *(
            entry.function for entry in workings(run).bridge._entries.values()
        )

    one, other = answer(5, "less"), answer(7, "more")
    assert (one[0], other[0], one[1]) == (10, 15, other[1])
    monkeypatch.setitem(globals(), "RATE", 3)
    assert answer(5, "less")[0] == 15


SOURCE = """
import types
import numpy as np
other = types.ModuleType("other")
other.LIMIT = 1
lower, TABLE, PAIR = 1, np.array([1, 2]), (1, (2, 3))
class Base:
    RATE = 1
    def shared(self): return 1
def helper(x=1): return x + 1
def make(bound):
    return lambda: bound
closure = make(1)
class Own(Base):
    @property
    def size(self): return 1
    def run(self):
        own = self.RATE, self.size, self.shared()
        return lower, TABLE, PAIR, other.LIMIT, helper(), closure(), own
    def plot(self): return 1
"""
EDITS = [
    *("LIMIT = 1", "PAIR = 1", "array([1", "(1, (2", "RATE = 1", "shared(self): return 1"),
    *("x=1", "x + 1", "make(1", "size(self): return 1"),
]


def key(source):
    exec(source, space := {"__name__": "cell"})
    return fingerprint(space["Own"], members=["run"])


@pytest.mark.parametrize("old", EDITS)
def test_every_kind_of_edit_changes_the_key(old):
    assert key(SOURCE.replace(old, old[:-1] + "7")) != key(SOURCE)


def test_comments_and_code_that_is_not_reached_do_not():
    assert key("# A remark.\n" + SOURCE.replace("plot(self): return 1", "plot(self): 2")) == key(
        SOURCE
    )


def test_pruning_keeps_what_was_used_last(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "MOST_BYTES", 250)
    for name, days in {"a.code": 1, "b.code": 2, "c.code": 3, "d.part": 2, "notes": 900}.items():
        (tmp_path / name).write_bytes(np.zeros(100 * name.endswith("code"), np.uint8))
        os.utime(tmp_path / name, (time.time() - days * 86_400,) * 2)
    store.prune(tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.code", "b.code", "notes"]
