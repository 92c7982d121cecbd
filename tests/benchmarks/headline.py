"""The README's ratios on generated instances: TNLLP beside HiGHS, then `@jit`.

It needs no data and no extras. Name networks, as in `n14`, to run only those.
"""

import math
import sys
import time
from statistics import geometric_mean, median

from benchmarks import jit
from metaheur import Seconds, Target, read_problem, solve
from metaheur.clock import CLOCK

NETWORKS = "n14", "n20", "n28", "n49"
HIGHS_LIMIT = 40  # A solve that is cut off counts as this, which understates our lead.
SEEDS = range(5)


def run(name, preset, stop, seed=0):
    """Every run reads its network afresh, so it pays for all precomputation."""
    return solve(read_problem("tnllp", name), preset, stop=stop, seed=seed)


def times(name):
    """HiGHS's result, and our median seconds to find the optimum and to prove it."""
    proofs = [run(name, "ex", Seconds(10), seed) for seed in SEEDS]
    optimum = proofs[0].objective
    assert all((each.status, each.objective) == ("optimal", optimum) for each in proofs)
    highs = run(name, "mip-strong", Seconds(HIGHS_LIMIT))
    slack = 1e-6 * optimum
    assert (highs.bound or 0) - slack <= optimum <= highs.objective + slack
    found = [run(name, "default", Seconds(3) | Target(optimum), seed) for seed in SEEDS]
    finds = [each.seconds_to_best if each.objective == optimum else math.inf for each in found]
    return highs, median(finds), median(each.seconds for each in proofs)


def tnllp(networks):
    print("| Network | HiGHS, s | `default` finds, ms | Ratio | `ex` proves, ms | Ratio |")
    print("|---|--:|--:|--:|--:|--:|")
    ratios = []
    for name in networks:
        highs, find, prove = times(name)
        seconds = min(highs.seconds, HIGHS_LIMIT)
        ratios.append((seconds / find, seconds / prove))
        print(
            f"| {name} | {'' if highs.status == 'optimal' else '> '}{seconds:.2f} "
            f"| {find * 1e3:.1f} | {seconds / find:,.0f} "
            f"| {prove * 1e3:.1f} | {seconds / prove:,.0f} |",
            flush=True,
        )
    find, prove = (geometric_mean(each) if all(each) else 0 for each in zip(*ratios, strict=True))
    print(f"| Geometric mean | | | {find:,.0f} | | {prove:,.0f} |\n", flush=True)


def main():
    began = time.perf_counter()
    tnllp(sys.argv[1:] or NETWORKS)
    if not sys.argv[1:]:
        CLOCK.source = time.process_time
        jit.searches()
        jit.hand()
        jit.compiling()
    print(f"This took {time.perf_counter() - began:.0f} s.")


if __name__ == "__main__":
    main()
