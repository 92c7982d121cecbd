"""A researcher's folder with a problem and parts in files, and study folders made by hand."""

import csv
import json
import time

import tomli_w

from metaheur.study.folder import run_key

MODEL = '''
import os
import signal
import time
from pathlib import Path

import attrs
from scoring import score

from metaheur import Algorithm, Problem
from metaheur.engine.run import workings


@attrs.frozen
class Pick(Problem):
    """Pick one of the numbers in a file, in a folder's numbers.txt, or in the built-in `ten`."""

    numbers: tuple

    @classmethod
    def read(cls, path, *, scale: int = 1, extra: str = ""):
        file = path / "numbers.txt" if path.is_dir() else path
        words = range(1, 11) if str(path) == "ten" else file.read_text().split()
        words = [*words, *(Path(extra).read_text().split() if extra else ())]
        return cls(tuple(scale * int(word) for word in words))

    def objective(self, position):
        return score(self.numbers[position])

    def decode(self, data):
        return data


class PickMost(Pick):
    maximise = True


@attrs.frozen
class Guess(Algorithm):
    """With `trouble`, seed 2 misbehaves for as long as the file `marker` exists."""

    tries: int = 1
    trouble: str = ""
    marker: str = ""

    def run(self, problem, run):
        if self.trouble and workings(run).streams.seed == 2 and os.path.exists(self.marker):
            self.misbehave(Path(self.marker))
        for _ in run.iterate(lambda run: self.guess(problem, run)):
            pass

    def guess(self, problem, run):
        return [run.offer(int(i)) for i in run.rng.integers(len(problem.numbers), size=self.tries)]

    def misbehave(self, marker):
        if self.trouble == "raise":
            raise RuntimeError("no luck")
        if self.trouble == "hang":
            marker.with_suffix(".draft").write_text(str(os.getpid()))
            marker.with_suffix(".draft").rename(marker.with_suffix(".pid"))
            time.sleep(120)
        if self.trouble == "die once":
            marker.unlink()
        os.kill(os.getpid(), signal.SIGKILL)
'''


class Project:
    def __init__(self, path):
        self.path, self.out, self.marker = path, path / "out", path / "marker"
        self.write("model.py", MODEL)
        self.write("scoring.py", "def score(number):\n    return number\n")
        self.write("guess.toml", 'name = "model.py:Guess"\nstop = { iterations = 3 }\n')
        self.write("data/a.txt", " ".join(map(str, range(100, 400))))
        self.write("data/b.txt", " ".join(map(str, range(900, 500, -1))))
        self.write("tables/numbers.txt", " ".join(map(str, range(50, 99))))

    def write(self, name, text):
        (self.path / name).parent.mkdir(parents=True, exist_ok=True)
        (self.path / name).write_text(text)
        return self.path / name

    def study(self, **changes):
        table = {
            "problem": "model.py:Pick",
            "instances": ["data/*.txt"],
            "algorithms": ["guess.toml"],
            "seeds": 3,
        }
        return self.write("study.toml", tomli_w.dumps(table | changes))

    def troubled(self, trouble):
        """An algorithm whose seed 2 misbehaves until the marker is removed."""
        self.marker.touch()
        return {"extends": "guess.toml", "trouble": trouble, "marker": str(self.marker)}

    def stored(self):
        return {file.name: file.read_text() for file in self.out.glob("runs/*.json")}


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def timeless(folder):
    """All that is stored of the runs in runs.csv, but for times."""
    found = []
    for row in rows(folder / "runs.csv"):
        data = json.loads((folder / row["file"]).read_text())
        data["history"] = [step[1:] for step in data["history"]]
        found.append({key: value for key, value in data.items() if "seconds" not in key})
    return found


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.05)


def fabricate(folder, runs, *, maximise=False, known=None, report=None, title="Made up"):
    """A metaheur-study/1 folder, as the manual describes it.

    `runs[instance][algorithm]` lists, by seed, an objective, a dict of a result's fields, or None
    for a run that failed.
    """
    (folder / "runs").mkdir(parents=True)
    names = list(next(iter(runs.values())))
    seeds = list(range(1, 1 + max(len(cell) for row in runs.values() for cell in row.values())))
    manifest = {
        "format": "metaheur-study/1",
        "title": title,
        "problem": "toy",
        "maximise": maximise,
        "instances": [
            {"label": label, "key": label, "options": {}, "known": (known or {}).get(label)}
            for label in runs
        ],
        "algorithms": [
            {"label": n, "key": n, "config": {"name": n}, "seeds": seeds} for n in names
        ],
        "report": report or {},
    }
    (folder / "study.json").write_text(json.dumps(manifest))
    for instance, row in runs.items():
        for algorithm, cell in row.items():
            for seed, given in enumerate(cell, 1):
                if given is None:
                    (folder / "failures").mkdir(exist_ok=True)
                    file = folder / "failures" / f"run.{run_key(instance, algorithm, seed)}.txt"
                    file.write_text("no luck\n")
                    continue
                fields = given if isinstance(given, dict) else {"history": [[0.5, 1, given]]}
                result = {
                    "format": "metaheur-result/1",
                    "seed": seed,
                    "objective": fields["history"][-1][2],
                    "iterations": 10,
                    "seconds": 4.0,
                    "stopped_by": "iterations",
                    "solution": 0,
                }
                file = folder / "runs" / f"run.{run_key(instance, algorithm, seed)}.json"
                file.write_text(json.dumps(result | fields))
    return folder
