"""`default` and `ex` beside HiGHS on `mip-strong`, each on one core; then the large networks.

Every run reads its network afresh, so it pays for all precomputation. Name `small`, `release` or
`large` to run that part alone. `release` sets today's code beside release 1.0, taken from git.
"""

import sys
import time
from statistics import geometric_mean, median

from metaheur import Seconds, Target, read_problem, solve
from metaheur.clock import CLOCK
from support.command import measured
from support.data import DATA, exit_without_data, optima
from support.release import both_releases

HIGHS_LIMIT = 120  # A solve that is cut off counts as this, which understates our lead.
LARGE = {
    "n100-n4-k7": (20, "the best known, certified within 0.1%"),
    "n200-n4-k7": (120, "within 0.05% of it, certified within 1%"),
    "n500-n4-k7": (300, "below it, in under 2 GB"),
}


def path(name):
    return next((DATA / "tnllp").glob(f"{name}.json*"))


def run(name, preset, stop, seed=0):
    return solve(read_problem("tnllp", path(name)), preset, stop=stop, seed=seed)


def small(known):
    print("| network | HiGHS, s | `default` finds, ms | seeds | ratio | `ex` proves, ms | ratio |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    run("n28-n4-k4", "ex", Seconds(1))  # Loads the kernels.
    finding, proving = [], []
    for name, (value, kind) in known.items():
        if kind != "optimal":
            continue
        highs = run(name, "mip-strong", Seconds(HIGHS_LIMIT))
        found = [run(name, "default", Seconds(3) | Target(value), seed) for seed in range(10)]
        hits = [result.seconds_to_best for result in found if result.objective == value]
        find = median(hits + [float("inf")] * (10 - len(hits)))
        proofs = [run(name, "ex", Seconds(60), seed) for seed in range(5)]
        assert all((result.status, result.objective) == ("optimal", value) for result in proofs)
        prove = median(result.seconds for result in proofs)
        if not name.startswith("n7-"):
            finding.append(highs.seconds / find)
            proving.append(highs.seconds / prove)
        print(
            f"| {name} | {'' if highs.status == 'optimal' else '> '}{highs.seconds:.2f} "
            f"| {find * 1e3:.1f} | {len(hits)}/10 | {highs.seconds / find:,.0f} "
            f"| {prove * 1e3:.1f} | {highs.seconds / prove:,.0f} |",
            flush=True,
        )
    means = f"{geometric_mean(finding):,.0f} | | {geometric_mean(proving):,.0f}"
    print(f"| geometric mean, without n7 | | | | {means} |\n| target | | | 10/10 | 500 | | 30 |\n")


def serve(known):
    """For each line `NAME SEED`, print the processor time to find the optimum, and to prove it."""
    CLOCK.source = time.process_time
    for name, seed in map(str.split, sys.stdin):
        value = known[name][0]
        found = run(name, "default", Seconds(3) | Target(value), int(seed))
        proof = run(name, "ex", Seconds(60), int(seed))
        assert (proof.status, proof.objective) == ("optimal", value) and proof.bound <= value
        print(
            found.seconds_to_best if found.objective == value else "inf", proof.seconds, flush=True
        )


def release(known):
    names = [name for name, (_, kind) in known.items() if kind == "optimal" and name[:3] != "n7-"]
    with both_releases("proofs") as sides:
        if not sides:
            return
        print("| network | 1.0 finds, ms | now | 1.0 proves, ms | now |\n|---|--:|--:|--:|--:|")
        rows = []
        for name in names:
            turns = [[ask(name, seed) for ask in sides] for seed in range(10)]
            rows.append([median(t[side][i] for t in turns) for i in (0, 1) for side in (0, 1)])
            print("|", name, *(f"| {1e3 * seconds:.1f}" for seconds in rows[-1]), "|", flush=True)
    find, prove = (geometric_mean(row[i] / row[i + 1] for row in rows) for i in (0, 2))
    print(f"| times sooner | | {find:.2f} | | {prove:.2f} |\n| target | | 1.2 | | 1 |\n")


def large(known):
    print("| network | limit, s | used | cost | to the best known | certified gap | MB | target |")
    print("|---|--:|--:|--:|--:|--:|--:|---|")
    for name, (seconds, target) in LARGE.items():
        result, _, megabytes = measured("solve", "tnllp", path(name), "--seconds", seconds)
        cost = result["objective"]
        print(
            f"| {name} | {seconds} | {result['seconds']:.1f} | {cost:,.0f} "
            f"| {cost / known[name][0] - 1:+.3%} | {1 - result['bound'] / cost:.4%} "
            f"| {megabytes:,.0f} | {target} |",
            flush=True,
        )


def main():
    exit_without_data()
    for part in (serve, small, release, large):
        if part.__name__ in (sys.argv[1:] or ["small", "release", "large"]):
            part(optima("tnllp"))


if __name__ == "__main__":
    main()
