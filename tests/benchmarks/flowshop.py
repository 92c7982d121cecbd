"""Flow shop on Taillard's files: the presets, and `alns` beside the ALNS package (Wouda and Lan).

Both loops get the same operator objects, first solution, weights and temperature. The package
calls the operators as plain Python, as its users do, and then as machine code, one call at a time.
"""

import os
import time
from importlib.util import find_spec
from statistics import geometric_mean, mean
from unittest import mock

import attrs
import numpy as np

from metaheur import Run, Seconds, load_algorithm, solve
from metaheur.clock import CLOCK
from metaheur.compiled import jit
from metaheur_flowshop import FlowShop
from support.data import DATA, exit_without_data, optima

SECONDS = 3


@jit
def ruined(problem, construction, ruin, schedule, count, run):
    return ruin.ruin(problem, construction, schedule, count, run)


@jit
def repaired(problem, construction, repair, partial, run):
    return repair.repair(problem, construction, partial, run)


@attrs.frozen
class State:
    schedule: object

    def objective(self):
        return float(self.schedule.heads[-1, -1])


def package(problem, search, start, compiled):
    """The makespan and the iterations a second of the ALNS package."""
    from alns import ALNS, accept, select

    loop, run, parts = ALNS(np.random.default_rng(1)), Run(problem, seed=1), search.construction
    least, most = search.size
    for index, ruin in enumerate(search.ruins):

        def destroy(state, rng, ruin=ruin):
            count = int(rng.integers(least, most + 1))
            return ruined(problem, parts, ruin, state.schedule, count, run)

        loop.add_destroy_operator(destroy, f"ruin {index}")
    for index, repair in enumerate(search.repairs):

        def mend(partial, rng, repair=repair):
            return State(repaired(problem, parts, repair, partial, run))

        loop.add_repair_operator(mend, f"repair {index}")
    counts = len(search.ruins), len(search.repairs)
    wheel = select.SegmentedRouletteWheel(
        [*search.rewards, 0], 1 - search.reaction, search.segment, *counts
    )
    heat = search.acceptance.temperature * problem.objective(start)
    with mock.patch.dict(os.environ, METAHEUR_JIT=str(int(compiled))):
        began = CLOCK.now()
        result = loop.iterate(
            State(start),
            wheel,
            accept.SimulatedAnnealing(heat, heat, 1),
            lambda *_: CLOCK.now() - began >= SECONDS,
        )
        seconds = CLOCK.now() - began
    steps = len(result.statistics.objectives) - 1
    return problem.objective(result.best_state.schedule), steps / seconds


def ours(problem, algorithm, start):
    result = solve(problem, algorithm, stop=Seconds(SECONDS), seed=1, start=start)
    steps = sum(uses for uses, _ in result.operators.values()) / 2  # A ruin and a repair each.
    return result.objective, steps / result.seconds


def instances():
    for name, (best, _) in optima("flowshop").items():
        yield name, FlowShop.read(DATA / "flowshop" / f"{name}.txt"), best


def presets():
    print("| Gap, % | jobs x machines | `neh` | `default` |\n|---|---|--:|--:|")
    rows = []
    for name, problem, best in instances():
        results = solve(problem, "neh"), solve(problem, stop=Seconds(SECONDS), seed=1)
        rows.append([100 * (result.objective / best - 1) for result in results])
        size = "{} x {}".format(*problem.times.shape)
        print(f"| {name} | {size} |", *(f"{gap:.2f} |" for gap in rows[-1]), flush=True)
    print("| mean | |", *(f"{mean(gaps):.2f} |" for gaps in zip(*rows, strict=True)))
    print("\nThe target for `default` is at most 0.8.\n")


def beside_the_package():
    sides = "`alns`", "package, plain", "package, compiled"
    print("| |", *(f"{side}, {what} |" for what in ("steps a second", "gap %") for side in sides))
    print("|---|" + "--:|" * 6)
    rates, gaps = [], []
    for name, problem, best in instances():
        algorithm, start = load_algorithm(problem, "alns"), solve(problem, "neh").solution
        runs = [ours(problem, algorithm, start)]
        runs += [package(problem, algorithm.search, start, compiled) for compiled in (False, True)]
        rates.append([rate for _, rate in runs])
        gaps.append([100 * (makespan / best - 1) for makespan, _ in runs])
        cells = *(f"{rate:,.1f} |" for rate in rates[-1]), *(f"{gap:.2f} |" for gap in gaps[-1])
        print(f"| {name} |", *cells, flush=True)
    print("| mean | | | |", *(f"{mean(each):.2f} |" for each in zip(*gaps, strict=True)), "\n")
    for side in (1, 2):
        ratios = [row[0] / row[side] for row in rates]
        print(
            f"`alns` makes {geometric_mean(ratios):.1f} times the steps of the {sides[side]} "
            f"({min(ratios):.1f} to {max(ratios):.1f})."
        )
    print("The target is 30 times the plain one.")


def main():
    exit_without_data()
    CLOCK.source = time.process_time
    presets()
    if find_spec("alns"):
        beside_the_package()
    else:
        print("Skipped: the comparison needs pip install '.[bench]'.")


if __name__ == "__main__":
    main()
