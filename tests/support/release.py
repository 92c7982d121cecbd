"""Release 1.0, taken from git, beside today's code: a benchmark has them take turns."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from contextlib import contextmanager
from functools import partial

from support.data import ROOT

RELEASE = "7835cba"


@contextmanager
def both_releases(benchmark):
    """For 1.0 and for today, a function from words to the numbers that `benchmark serve` prints.

    None if git lacks the release.
    """
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        print(f"Skipped: this checkout lacks commit {RELEASE}.\n")
        yield None
        return
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        with _server(benchmark, folder) as old, _server(benchmark, ROOT) as new:
            yield partial(_ask, old), partial(_ask, new)


def _server(benchmark, tree):
    folders = [tree, f"{tree}/problems", f"{tree}/plugins", ROOT / "tests"]
    return subprocess.Popen(
        [sys.executable, "-P", "-m", f"benchmarks.{benchmark}", "serve"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, folders))},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def _ask(process, *words):
    print(*words, file=process.stdin, flush=True)
    return [float(word) for word in process.stdout.readline().split()]
