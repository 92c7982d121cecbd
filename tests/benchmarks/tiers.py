"""Each hand-written tier of max-cut, QAP and TSP beside the general loop on the same marked parts.

Both do the same job from the same start, in turn, and the least processor time of each counts.
"""

import sys
import time

import attrs

from metaheur import Alpha, Descent, Iterations, Run, Uniform, construct, offers, solve
from metaheur.compiled import jit
from metaheur_baselines import SimulatedAnnealing
from metaheur_maxcut import Flip, MaxCut, PlaceNodes
from metaheur_maxcut.instances import spin_glass
from metaheur_qap import QAP, AssignFacilities, Swap
from metaheur_search import TabuSearch
from metaheur_tsp import TSP, NearestNeighbour, OrOpt, TwoOpt
from support.data import DATA, exit_without_data

CASES = {
    "maxcut": (MaxCut, "gset/{}.txt", ["G1", "G22", "G55"], PlaceNodes, [Flip]),
    "qap": (QAP, "qaplib/{}.dat", ["nug30", "tai50b", "sko100a"], AssignFacilities, [Swap]),
    "tsp": (TSP, "tsplib/{}.tsp", ["a280", "pr1002", "pr2392"], NearestNeighbour, [TwoOpt, OrOpt]),
}
SEARCHES = {
    "sweep": lambda part: Descent([part]),
    "tabu": lambda part: TabuSearch([part], patience=1000, tenure=(10, 40)),
}


def without(cls, tier):
    return jit(attrs.frozen(type(cls.__name__, (cls,), {tier: None, "__module__": __name__})))


def seconds(problem, construction, part, tier):
    """For a solution, a cooling or a descent; for an evaluation of a tabu walk."""
    if tier == "anneal":  # As max-cut's `default` cools, over 20 million steps.
        walk = SimulatedAnnealing(construction, [part], rcl=Uniform(), steps=500_000, batch=50_000)
        return solve(problem, walk, stop=Iterations(40)).cpu_seconds
    run, spent, jobs = Run(problem), 0.0, 0
    while spent < 0.1:
        start = None if tier == "fill" else construct(problem, construction, Alpha(0.1), run)
        began, before = time.process_time(), run.evaluations
        if tier == "fill":
            construct(problem, part, Alpha(0.1), run)
        else:
            SEARCHES[tier](part).improve(problem, start, run)
        spent += time.process_time() - began
        jobs += run.evaluations - before if tier == "tabu" else 1
    return spent / jobs


def main():
    exit_without_data()
    print("| part | tier | instances | times faster than the general loop | target |")
    print("|---|---|---|---|---|")
    for name in sys.argv[1:] or CASES:
        kind, path, names, construction, neighbourhoods = CASES[name]
        problems = [kind.read(DATA / path.format(each)) for each in names]
        for cls in (construction, *neighbourhoods):
            for tier in (tier for tier in ("fill", "anneal", *SEARCHES) if offers(cls, tier)):
                more = {"torus40000": MaxCut(*spin_glass(200))} if tier == "anneal" else {}
                parts, ratios = (cls(), without(cls, tier)()), []
                for problem in (*problems, *more.values()):
                    rounds = [
                        [seconds(problem, construction(), part, tier) for part in parts]
                        for _ in range(3)
                    ]
                    own, general = map(min, zip(*rounds, strict=True))
                    ratios.append(f"{general / own:.2f}")
                cells = (
                    cls.__name__,
                    tier,
                    ", ".join([*names, *more]),
                    ", ".join(ratios),
                    "at least 1.5",
                )
                print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
