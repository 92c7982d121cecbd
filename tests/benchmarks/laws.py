"""The law kit: planted bugs and their sound twins, all shipped parts, and a new problem's check.

laws.py corpus [SEEDS [NAME...]]
laws.py shipped [PROBLEM...]
laws.py scaffold
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
import tomllib
from collections import Counter
from pathlib import Path

from metaheur.config import registry
from metaheur.testing import LawViolation
from metaheur.testing.cases.attempts import Unfit
from metaheur.testing.suite import general_checks, registered_checks
from support.planted import BUGS, SOUND
from support.shrinking import no_shrinking


def corpus(seeds="10", *names):
    right = Counter()
    for entry in (one for one in BUGS + SOUND if not names or one.name in names):
        began, laws = time.process_time(), Counter()
        for seed in range(int(seeds)):
            try:
                with no_shrinking():
                    entry(seed=seed)
            except LawViolation as violation:
                laws[violation.law] += 1
        kind = "bug" if entry.law else "sound"
        good = laws.total() == (int(seeds) if entry.law else 0)
        right[kind, good] += 1
        seconds = (time.process_time() - began) / int(seeds)
        print(f"{'' if good else 'WRONG':<6}{kind:<6}{entry.name:<32}{seconds:5.1f} s", dict(laws))
    for kind, verb in (("bug", "caught"), ("sound", "passed")):
        total = right[kind, True] + right[kind, False]
        print(f"{kind}: {right[kind, True]} of {total} {verb} on each of {seeds} seeds")


def shipped(*problems):
    verdicts = Counter()
    for problem in problems or ("general", *registry.entries("problems")):
        for check in general_checks() if problem == "general" else registered_checks(problem):
            try:
                report = check()
                verdict, detail = "ok", "; ".join([report.summary(), *report.remarks()])
                verdicts["of those compiled"] += "compiled" in report
            except Unfit as reason:
                verdict, detail = "skipped", reason
            except LawViolation as violation:
                verdict, detail = "FAILED", violation
            verdicts[verdict] += 1
            print(f"{verdict:<8}{problem} {check.label}: {detail}")
    print(dict(verdicts))


def scaffold():
    """The second run finds its machine code in the cache."""
    command = [sys.executable, "-m", "metaheur"]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([*command, "new", "problem", "sample"], cwd=folder, check=True)
        (source,) = Path(folder).glob("*/src")
        _register(source)
        environment = os.environ | {"PYTHONPATH": str(source)}
        for run in ("first", "second"):
            began, before = time.perf_counter(), _children()
            check = [*command, "check", "sample"]
            done = subprocess.run(
                check, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True
            )
            took = f"{time.perf_counter() - began:.1f} s, {_children() - before:.1f} s of CPU"
            print(f"{run} run: {took}; {done.stdout.splitlines()[-1]}")


def _register(source):
    """Make the package's entry points known, as installing it would."""
    groups = tomllib.loads((source.parent / "pyproject.toml").read_text())["project"][
        "entry-points"
    ]
    lines = []
    for group, entries in groups.items():
        lines += [f"[{group}]", *(f"{name} = {value}" for name, value in entries.items())]
    (info := source / "sample-0.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: sample\nVersion: 0\n")
    (info / "entry_points.txt").write_text("\n".join(lines))


def _children():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    parts = {"corpus": corpus, "shipped": shipped, "scaffold": scaffold}
    for name in sys.argv[1:2] or parts:
        parts[name](*sys.argv[2:])
