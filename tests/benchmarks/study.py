"""Studies: the throughput of two workers, and resuming and reporting 10,000 runs."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

import tomli_w

from metaheur import Alpha, Grasp, Seconds, solve
from support.command import COMMAND
from support.toys import Append, Ordering

TOY = {"problem": "support.toys:Ordering", "options": {"size": 5}}
BUILD = {"construction": "Append", "rcl": "alpha"}


def run(file, folder, jobs):
    """The whole command's seconds, and the peak memory of its largest process in MB."""
    command = [*COMMAND, "study", "run", file, "-o", folder, "--jobs", str(jobs)]
    began = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def throughput(home):
    """Runs of fixed work, since runs of fixed time would hide workers that slow each other."""
    count = solve(Ordering.random(5, 1), Grasp(Append(), Alpha()), stop=Seconds(1)).iterations
    study = TOY | {"instances": ["1"], "algorithms": [BUILD], "seeds": 60}
    file = home / "seconds.toml"
    file.write_text(tomli_w.dumps(study | {"stop": {"iterations": count}}))
    whole, rates = [], []
    for jobs in (1, 2):
        whole.append(run(file, home / f"jobs-{jobs}", jobs)[0])
        ends = sorted(path.stat().st_mtime for path in (home / f"jobs-{jobs}").glob("runs/*"))
        rates.append((len(ends) - jobs) / (ends[-1] - ends[jobs - 1]))
    print(f"| 2 workers against 1, runs a second | {rates[1] / rates[0]:.2f} x | at least 1.7 x |")
    print(
        f"| the same with start and report, 60 runs | {whole[0] / whole[1]:.2f} x | |", flush=True
    )


def many_runs(home):
    grid = {"rcl.alpha": [0.1, 0.3, 0.5, 0.7, 0.9]}
    study = TOY | {
        "instances": [str(number) for number in range(100)],
        "algorithms": [BUILD | {"grid": grid}],
        "seeds": 20,
        "stop": {"iterations": 3},
    }
    file = home / "many.toml"
    file.write_text(tomli_w.dumps(study))
    print(f"| 10,000 tiny runs, 2 workers | {run(file, home / 'many', 2)[0]:.0f} s | |")
    for path in sorted((home / "many").glob("runs/*"))[::1000]:
        path.unlink()
    seconds, megabytes = run(file, home / "many", 1)
    assert len((home / "many/runs.csv").read_text().splitlines()) == 1 + 10_000
    print(f"| resuming them with 10 to do, and reporting | {seconds:.1f} s | well under 60 s |")
    print(f"| its peak memory | {megabytes:.0f} MB | under 1,000 MB |")


def main():
    print("| study | measured | target |\n|---|--:|---|")
    with tempfile.TemporaryDirectory() as home:
        throughput(Path(home))
        many_runs(Path(home))


if __name__ == "__main__":
    main()
