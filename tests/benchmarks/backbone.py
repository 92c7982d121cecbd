"""`backbone` with `default` on one core. Name some of the SECTIONS to run those alone.

Times are processor time, HiGHS's too, so that other work on the machine favours neither side.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean, mean, median

import psutil

from metaheur import Iterations, Seconds, Target, read_problem, solve
from metaheur.clock import CLOCK
from support.command import measured
from support.data import DATA, TOOLS, exit_without_data, optima

SECONDS, HIGHS_LIMIT = 10, 60
# The best designs of HiGHS in 60 s, on a model written apart from this project.
REFERENCE = {
    ("n7-n3-k5", "protect=link"): 17_487_148,
    ("germany50-ducts-n1-k2", "protect=link"): 1_682_076,
    ("n14-n4-k4", "protect=node"): 151_175_034,
    ("n7-n3-k5", "protect=node modules=2500:2500,10000:6250"): 14_959_500,
    ("polska-v12-n2-k4", "modules=155:155,622:400"): 3_198_400,
    ("nobel-eu-v14-n1-k4", "protect=link modules=100:100,400:250"): 6_090_230,
}
HARDER = [
    ("n14-n5-k5", "protect=link"),
    ("n14-n4-k4", "protect=node modules=2500:2500,10000:6250"),
]
MODULES = {
    "n14-n4-k4": "2500:2500,10000:6250",
    "n28-n4-k4": "10000:10000,40000:25000",
    "polska-v12-n2-k4": "155:155,622:400",
    "cost266-v16-n4-k7": "10000:10000,40000:25000",
}
LARGE = {
    "n49-n4-k7": "40000:40000,160000:100000",
    "n100-n4-k7": "40000:40000,160000:100000",
    "germany50-ducts-n1-k2": "40:40,160:100",
}


def path(name):
    return next((DATA / "tnllp").glob(f"{name}.json*"))


def run(name, options, config="default", stop=None, seed=0):
    given = dict(word.split("=") for word in options.split())
    problem = read_problem("backbone", path(name), **given)
    return solve(problem, config, stop=stop or Seconds(SECONDS), seed=seed)


def checked(name, options):
    """A run whose result the independent checker accepts."""
    result = run(name, options)
    with tempfile.TemporaryDirectory() as folder:
        result.write(file := Path(folder, "result.json"))
        command = [sys.executable, "-B", TOOLS / "check_backbone.py", path(name), file]
        subprocess.run([*command, *options.split()], check=True, stdout=subprocess.DEVNULL)
    return result


def table(*headings):
    print(f"\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}")


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def reference():
    table("network", "options", "cost", "to the reference (target: +0.5%)", "certified gap")
    for (name, options), value in REFERENCE.items():
        result = checked(name, options)
        cost = result.objective
        row(name, options, f"{cost:,.0f}", f"{cost / value - 1:+.2%}", f"{result.gap:.2%}")


def gap_table(cases):
    table("network", "certified gap, protect=link", "protect=node")
    gaps = []
    for name, options in cases.items():
        gaps.append([checked(name, f"protect={kind} {options}").gap for kind in ("link", "node")])
        row(f"{name} {options}", *(f"{gap:.2%}" for gap in gaps[-1]))
    for summary in (mean, max):
        row(summary.__name__, *(f"{summary(column):.2%}" for column in zip(*gaps, strict=True)))


def gaps():
    """The target for the means is 3%."""
    names = [name for name in optima("tnllp") if name[:3] in ("n14", "n28") or name[1].isalpha()]
    gap_table(dict.fromkeys(names, ""))


def modules():
    gap_table({name: f"modules={sizes}" for name, sizes in MODULES.items()})


def plain():
    table("network, with no option", "seeds that reach TNLLP's optimum", "median s", "slowest")
    for name, (value, _) in optima("tnllp").items():
        if name[:3] in ("n14", "n28"):
            stop = Seconds(SECONDS) | Target(value)
            results = [run(name, "", stop=stop, seed=seed) for seed in range(5)]
            hits = [result.seconds_to_best for result in results if result.objective == value]
            row(name, f"{len(hits)}/5", *(f"{f(hits or [0]):.2f}" for f in (median, max)))


def children_seconds():
    running = (child.cpu_times() for child in psutil.Process().children())
    return sum(os.times()[2:4]) + sum(times.user + times.system for times in running)


def highs():
    """Where HiGHS does not beat the greedy design that `mip` starts from, it counts as 60 s."""
    table("network", "options", "HiGHS's design", "found, s", "`default`, ms", "ratio")
    ratios = []
    for name, options in [*REFERENCE, *HARDER]:
        greedy = run(name, options, "mip", Target(1e30)).objective
        CLOCK.source = children_seconds
        theirs = run(name, options, {"name": "mip", "fold": True}, Seconds(HIGHS_LIMIT))
        CLOCK.source = time.process_time
        found = theirs.objective < greedy
        seconds = theirs.seconds_to_best if found else theirs.seconds
        stop = Seconds(SECONDS) | Target(theirs.objective)
        ours = [run(name, options, stop=stop, seed=seed) for seed in range(3)]
        reach = median(r.seconds_to_best if r.objective <= theirs.objective else 1e9 for r in ours)
        ratios.append(seconds / reach)
        times = f"{'' if found else '> '}{seconds:.2f}", f"{reach * 1e3:.1f}", f"{ratios[-1]:,.0f}"
        row(name, options, f"{theirs.objective:,.0f}", *times)
    row("geometric mean (target: 100)", "", "", "", "", f"{geometric_mean(ratios):,.0f}")


def large():
    """Each in a process of its own, for its memory."""
    table("network, protect=node", "modules", "first design, s", "best, s", "certified gap", "MB")
    for name, sizes in LARGE.items():
        for offer in ("", sizes):
            options = ["-p", "protect=node", *(["-p", f"modules={offer}"] if offer else [])]
            options += ["--set", f"stop={{cpu_seconds={SECONDS}}}"]
            result, _, megabytes = measured("solve", "backbone", path(name), *options)
            times = (f"{result['history_cpu_seconds'][at]:.2f}" for at in (0, -1))
            gap = 1 - result["bound"] / result["objective"]
            row(name, offer, *times, f"{gap:.2%}", f"{megabytes:,.0f}")


SECTIONS = reference, gaps, modules, plain, highs, large


def main():
    exit_without_data()
    CLOCK.source = time.process_time
    run("n7-n3-k5", "protect=link modules=2500:2500", stop=Iterations(1))  # Loads the kernels.
    for section in SECTIONS:
        if section.__name__ in (sys.argv[1:] or [section.__name__]):
            section()


if __name__ == "__main__":
    main()
